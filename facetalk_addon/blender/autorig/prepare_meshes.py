"""Prepare meshes for a rig: get their landmarks, cut their openings and compute their shapes."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike

import bpy
import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...face.autorig import blend_shapes, find_face, islands, measure_head
from ...face.autorig.deformation import Deformation, bind_mesh
from ...face.autorig.find_face import Landmarks3D
from ...face.autorig.rig_plan import RigPlan, plan_rig
from ...face.geometry import lengths, transform_points
from ...face.head.mesh import MeshPart
from ...face.skin.reference_flesh import lower_teeth_mask
from ...formats.documents.landmarks_json import Landmarks, read_landmarks
from ...rigs import to_arkit
from ..data.paths import resolve_path
from ..skin.objects import put_attribute, read_array, read_vectors
from . import cut_openings
from .read_meshes import PlacedMesh, surface_of

MOST_VERTICES = 1_500_000
_SKULL, _SKULL_M, _TOUCHING_M = np.array([0, -0.05, 0.32]), 0.16, 0.012
SHAPE_NAMES = (*to_arkit.SHAPES, "tongueUp")
_NORMAL = "facetalk_normal"
LandmarkSource = Landmarks | str | PathLike[str] | None


def landmarks_for(placed: Sequence[PlacedMesh], name: str, given: LandmarkSource) -> Landmarks3D:
    """Check that the meshes can be rigged, and return the given landmarks or else detect them."""
    count = sum(len(mesh.vertices) for mesh, _ in placed)
    if not any(len(mesh.polygons) for mesh, _ in placed):
        raise InputError(f"'{name}' has no visible mesh with faces. Choose the mesh of a head.")
    if count > MOST_VERTICES:
        raise InputError(
            f"'{name}' has {count:,} vertices, and FaceTalk rigs at most {MOST_VERTICES:,}. "
            "Decimate it first."
        )
    return _detect_landmarks(placed, name) if given is None else mesh_landmarks(given)


def mesh_landmarks(given: Landmarks | str | PathLike[str]) -> Landmarks3D:
    """Return the points on a mesh from landmarks, or from a file of them."""
    points = (given if isinstance(given, Landmarks) else read_landmarks(resolve_path(given))).mesh
    if not points:
        raise InputError(
            "These landmarks have none for a mesh. Save those of a head, not of photos."
        )
    return {name: np.array(point, float) for name, point in points.items()}


def _detect_landmarks(placed: Sequence[PlacedMesh], name: str) -> Landmarks3D:
    surface = surface_of(placed, painted=True).weld()[0]
    u, _, vt = np.linalg.svd(max(placed, key=lambda each: len(each[0].vertices))[1][:3, :3])
    own_axes = (u @ vt).T * np.linalg.det(u @ vt)  # Of the largest mesh, as a rotation.
    if landmarks := find_face.detect_landmarks(surface, [own_axes]):
        return landmarks
    raise InputError(
        f"FaceTalk finds no face on '{name}'. If it is a head, such as a creature's, place its "
        "landmarks in the Rig a Head panel; saved as a file, they also go to --landmarks."
    )


def belong_to_head(placed: Sequence[PlacedMesh], landmarks: Landmarks3D) -> list[bool]:
    """Return for each mesh whether it is the face, or lies on or in the head."""
    space = measure_head.space_of(landmarks)
    surfaces = [surface_of([mesh]).transform(space) for mesh in placed]
    nose = transform_points(landmarks["nose_tip"], space)
    face = min(surfaces, key=lambda s: lengths(s.points[s.used] - nose).min(initial=np.inf))

    def is_worn(points: Floats) -> bool:
        near = points[lengths(points - _SKULL) < _SKULL_M]
        is_near = len(near) > len(points) / 4
        return bool(is_near and lengths(face.nearest(near)[2] - near).min() < _TOUCHING_M)

    return [each is face or is_worn(each.points) for each in surfaces]


def prepare(
    placed: Sequence[PlacedMesh], landmarks: Landmarks3D, openings: Collection[int]
) -> tuple[RigPlan, list[Deformation]]:
    """Plan the rig and cut the openings into the meshes. Return the plan, and how each deforms."""
    painted = surface_of(placed, painted=True).weld()[0]
    plan = plan_rig(painted, measure_head.measure(painted, landmarks), openings)
    fit, (surface, welded) = plan.fit, surface_of(placed).transform(plan.fit.space).weld()
    is_skin = islands.find_skin(surface, fit.landmarks)
    is_pouch = np.zeros_like(is_skin)
    for opening in plan.emptied:
        is_pouch |= fit.cavity(surface.subset(is_skin), opening)
    to_cut = [n for n in openings if fit.slits[n].is_fused or n in plan.linings]
    for (mesh, matrix), own in zip(placed, _vertex_ranges(placed), strict=True):
        ids = welded[own]
        skin = surface.points[ids][is_skin[ids]]
        here = [n for n in to_cut if (fit.slits[n].distance(skin) < 0.3 * fit.slits[n].width).any()]
        if here:
            with keep_normals(mesh, np.eye(3)):
                cut_openings.cut(mesh, fit.space @ matrix, plan, here, is_skin[ids], is_pouch[ids])
    whole = bind_mesh(surface_of(placed), plan)
    return plan, [whole.subset(own) for own in _vertex_ranges(placed)]


@contextmanager
def keep_normals(mesh: bpy.types.Mesh, turn: Floats) -> Iterator[None]:
    """Keep a smooth mesh's shading while the block cuts it, or transforms it by `turn`."""
    if read_array(mesh.polygons, "use_smooth", kind=bool).mean() < 0.5:
        yield
        return
    normals = read_array(mesh.corner_normals, "vector", 3, np.float32)
    put_attribute(mesh, _NORMAL, normals @ np.linalg.inv(turn), "CORNER")
    yield
    normals = read_vectors(mesh, _NORMAL)
    mesh.attributes.remove(mesh.attributes[_NORMAL])
    # New faces have zeros, which leave their normals to Blender.
    mesh.normals_split_custom_set(normals / np.maximum(lengths(normals), 1e-30)[:, None])


def _vertex_ranges(placed: Sequence[PlacedMesh]) -> list[Ints]:
    ends = np.cumsum([len(mesh.vertices) for mesh, _ in placed])
    return np.split(np.arange(ends[-1]), ends[:-1])


def face_among(deformations: Sequence[Deformation]) -> Deformation:
    """Return the deformation of the mesh that has the lips."""
    return max(deformations, key=lambda moves: np.count_nonzero(moves.shape("mouthPucker")))


def with_jaw_shapes(name: str, part: MeshPart, plan: RigPlan) -> MeshPart:
    """Return teeth or a tongue with shapes that turn it on the same hinge as the skin."""
    carried = lower_teeth_mask()[:, None] if name == "teeth" else 1.0
    rigid = blend_shapes.rigid_jaw_shapes(plan.form, part.vertices)
    shapes = part.shapes | {shape: offsets * carried for shape, offsets in rigid.items()}
    return replace(part, shapes=shapes_to_keep(with_visemes(shapes, len(part.vertices))))


def with_visemes(shapes: dict[str, Floats], count: int) -> dict[str, Floats]:
    """Return the shapes with visemes added, each a sum of ARKit shapes so that the sets agree."""
    found = dict(shapes)
    for name, pose in blend_shapes.viseme_poses().items():
        amounts = to_arkit.weights({channel: np.array([x]) for channel, x in pose.items()}, 1)
        terms = (shapes[shape] * x[0] for shape, x in amounts.items() if shape in shapes and x[0])
        found[name] = sum(terms, np.zeros((count, 3), np.float32))
    return found


def shapes_to_keep(shapes: dict[str, Floats], is_face: bool = False) -> dict[str, Floats]:
    """Return the shapes that move a mesh. The face keeps all, as game engines expect."""
    return {name: offsets for name, offsets in shapes.items() if is_face or offsets.any()}
