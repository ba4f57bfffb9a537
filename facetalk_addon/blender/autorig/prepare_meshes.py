"""From meshes and landmarks to meshes that can move, and how they will."""

from collections.abc import Collection, Sequence
from dataclasses import replace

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
from ...rigs import to_arkit
from . import custom_normals, cut_openings
from .read_meshes import PlacedMesh, surface_of

MOST_VERTICES = 1_500_000
_SKULL, _SKULL_M, _TOUCHING_M = np.array([0, -0.05, 0.32]), 0.16, 0.012
SHAPE_NAMES = (*to_arkit.SHAPES, "tongueUp")


def check_size(pieces: Sequence[PlacedMesh], name: str) -> None:
    count = sum(len(mesh.vertices) for mesh, _ in pieces)
    if not any(len(mesh.polygons) for mesh, _ in pieces):
        raise InputError(f"'{name}' has no visible mesh with faces. Choose the mesh of a head.")
    if count > MOST_VERTICES:
        raise InputError(
            f"'{name}' has {count:,} vertices, and FaceTalk rigs at most {MOST_VERTICES:,}. "
            "Decimate it first."
        )


def detect_marks(pieces: Sequence[PlacedMesh], name: str) -> Landmarks3D:
    surface = surface_of(pieces, painted=True).weld()[0]
    largest = max(pieces, key=lambda piece: len(piece[0].vertices))[1][:3, :3]
    u, _, vt = np.linalg.svd(largest)
    own = (u @ vt).T * np.linalg.det(u @ vt)
    if marks := find_face.detect_landmarks(surface, [own]):
        return marks
    raise InputError(
        f"FaceTalk finds no face on '{name}'. If it is a head, such as a creature's, place its "
        "landmarks in the Rig a Head panel; saved as a file, they also go to --landmarks."
    )


def belong_to_head(pieces: Sequence[PlacedMesh], marks: Landmarks3D) -> list[bool]:
    """Which are the face, or lie on or in the head. A cup beside it does not."""
    space = measure_head.space_of(marks)
    every = [surface_of([piece]).transform(space) for piece in pieces]
    nose = transform_points(marks["nose_tip"], space)
    face = min(every, key=lambda each: lengths(each.points[each.used] - nose).min(initial=np.inf))

    def is_worn(points: Floats) -> bool:
        near = points[lengths(points - _SKULL) < _SKULL_M]
        is_near = len(near) > len(points) / 4
        return bool(is_near and lengths(face.nearest(near)[2] - near).min() < _TOUCHING_M)

    return [each is face or is_worn(each.points) for each in every]


def plan_for(
    pieces: Sequence[PlacedMesh], marks: Landmarks3D, openings: Collection[int]
) -> RigPlan:
    surface = surface_of(pieces, painted=True).weld()[0]
    return plan_rig(surface, measure_head.measure(surface, marks), openings)


def prepare(
    pieces: Sequence[PlacedMesh], plan: RigPlan, openings: Collection[int]
) -> list[Deformation]:
    """This changes the meshes. Returns the moves of each."""
    fit, (surface, into) = plan.fit, surface_of(pieces).transform(plan.fit.space).weld()
    is_skin = islands.find_skin(surface, fit.landmarks)
    is_pouch = np.zeros_like(is_skin)
    for opening in plan.emptied:
        is_pouch |= fit.cavity(surface.subset(is_skin), opening)
    needy = [n for n in openings if fit.slits[n].is_fused or n in plan.linings]
    for (mesh, matrix), own in zip(pieces, _ranges(pieces), strict=True):
        skin = surface.points[into[own]][is_skin[into[own]]]
        here = [n for n in needy if (fit.slits[n].distance(skin) < 0.3 * fit.slits[n].width).any()]
        if here:
            roles = is_skin[into[own]], is_pouch[into[own]]
            with custom_normals.preserve(mesh, np.eye(3)):
                cut_openings.cut(mesh, fit.space @ matrix, plan, here, *roles)
    moves = bind_mesh(surface_of(pieces), plan)
    return [moves.subset(own) for own in _ranges(pieces)]


def _ranges(pieces: Sequence[PlacedMesh]) -> list[Ints]:
    ends = np.cumsum([len(mesh.vertices) for mesh, _ in pieces])
    return np.split(np.arange(ends[-1]), ends[:-1])


def face_among(every: Sequence[Deformation]) -> Deformation:
    return max(every, key=lambda moves: np.count_nonzero(moves.shape("mouthPucker")))


def with_jaw_shapes(name: str, part: MeshPart, plan: RigPlan) -> MeshPart:
    """Teeth or a tongue, turning on the hinge that the skin does."""
    carried = lower_teeth_mask()[:, None] if name == "teeth" else 1.0
    jaw = {
        k: moves * carried
        for k, moves in blend_shapes.rigid_jaw_shapes(plan.form, part.vertices).items()
    }
    every = with_visemes(part.shapes | jaw, len(part.vertices))
    return replace(part, shapes=shapes_to_keep(every, is_face=False))


def with_visemes(made: dict[str, Floats], count: int) -> dict[str, Floats]:
    """Each is a sum of ARKit shapes, so that the two sets agree."""
    found = dict(made)
    for name, pose in blend_shapes.viseme_poses().items():
        amounts = to_arkit.weights({channel: np.array([x]) for channel, x in pose.items()}, 1)
        terms = (made[shape] * x[0] for shape, x in amounts.items() if shape in made and x[0])
        found[name] = sum(terms, np.zeros((count, 3), np.float32))
    return found


def shapes_to_keep(found: dict[str, Floats], is_face: bool) -> dict[str, Floats]:
    """The face has every name, as engines expect. Other meshes have only those that move them."""
    return {name: offsets for name, offsets in found.items() if is_face or offsets.any()}
