"""Give a rigged character the face shapes that it lacks, on its own meshes."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import ArmatureModifier
from mathutils import Matrix

from ...arrays import Floats, Ints
from ...errors import InputError
from ...face.autorig.deformation import Deformation
from ...face.autorig.rig_plan import EYE_BONES, EYES, MOUTH, RigPlan
from ...face.geometry import lengths, rotate_points, transform_points
from ...face.head.mesh import MeshPart
from ...rigs import to_arkit
from ...rigs.mapping import Link, Mapping
from ..character import mapping_store
from ..data import characters
from ..data.typed import mesh_data
from ..head import add_head
from ..skin.objects import positions, put_attribute, read_array, shape_keys
from . import choose_meshes, prepare_meshes

# How the names of each part's shapes begin. A shape belongs to the first part that matches.
PARTS = {
    "gaze": ("eyeLook",),
    "blinks": ("eye",),
    "brows": ("brow",),
    "smile": ("mouthSmile", "mouthFrown", "mouthDimple", "cheekSquint", "noseSneer"),
    "mouth": ("jaw", "mouth", "tongue", "cheekPuff", "viseme"),
}
_OPENED_BY = {MOUTH: "jawOpen"} | dict.fromkeys(EYES, "eyeBlinkLeft")
_MOVED_M = 2e-5
Shapes = dict[str, Floats]  # The offsets of each shape key.


def is_rigged(character: bpy.types.Object) -> bool:
    """Return whether a character has a head bone or face shapes, which a new rig would lose."""
    links = mapping_store.mapped_rig(character).mapping.links
    return any(link.kind in ("bone", "shape", "property", "pose") for link in links)


def add_shapes(
    character: bpy.types.Object,
    parts: Collection[str] | None = None,
    *,
    landmarks: prepare_meshes.LandmarkSource = None,
) -> tuple[str, ...]:
    """Add the shape keys that a character lacks, and return their names. None is replaced."""
    rig = characters.require_character(character)
    things, mapping = choose_meshes.own_meshes(rig), mapping_store.mapped_rig(rig).mapping
    _check_can_add(rig, things, parts)
    bone = next((k.target for k in mapping.links if (k.source, k.kind) == ("head", "bone")), "")
    taken = {name for thing in things for name in shape_keys(thing)}
    wanted = [name for name in _missing_shapes(mapping, parts) if name not in taken]
    if not wanted:
        return ()
    placed = [(mesh_data(thing), _posed_matrix(thing, rig, bone)) for thing in things]
    openings = [opening for opening, shape in _OPENED_BY.items() if shape in wanted]
    points = prepare_meshes.landmarks_for(placed, rig.name, landmarks)
    plan, deformations = prepare_meshes.prepare(placed, points, openings)
    face, added = prepare_meshes.face_among(deformations), []
    for thing, (_, matrix), moves in zip(things, placed, deformations, strict=True):
        shapes = _with_looks({n: moves.shape(n) for n in wanted}, plan, moves.rest, moves.eye)
        if MOUTH in openings:
            shapes = prepare_meshes.with_visemes(shapes, len(moves.rest))
            shapes = {name: offsets for name, offsets in shapes.items() if name not in taken}
        back = np.linalg.inv(plan.fit.space @ matrix)  # From the head's space to the mesh's.
        _move_to_rest(thing, moves, back)
        added += _add_keys(thing, shapes, back, is_face=moves is face and MOUTH in openings)
        if moves is face:
            for name, part in plan.parts.items():
                added += _add_part(thing, name, _with_shapes(name, part, plan, wanted), back, bone)
    _extend_mapping(rig, added)
    return tuple(dict.fromkeys(added))


def _check_can_add(
    rig: bpy.types.Object, things: Sequence[bpy.types.Object], parts: Collection[str] | None
) -> None:
    if characters.is_own_head(rig):
        raise InputError(f"'{rig.name}' is one of FaceTalk's heads, which have every shape.")
    if unknown := sorted(set(parts or ()) - set(PARTS)):
        raise InputError(f"There is no part '{unknown[0]}'. Choose from {', '.join(PARTS)}.")
    for thing in things:
        choose_meshes.check_object_mode(thing)
        if thing.data.library or thing.data.override_library:
            raise InputError(f"'{thing.name}' is linked. Add the shapes in its own file.")
        if thing.data.users - thing.data.use_fake_user > 1:
            raise InputError(f"'{thing.name}' shares its mesh. Make it single-user first.")
        if any(m.type == "MIRROR" and m.show_viewport for m in thing.modifiers):
            raise InputError(
                f"'{thing.name}' has a Mirror modifier. Apply it first: a wink has one side."
            )


def _missing_shapes(mapping: Mapping, parts: Collection[str] | None) -> Iterator[str]:
    """Yield the ARKit or viseme shapes for `parts`; with None, for whatever the rig lacks."""
    chosen, has = mapping.missing if parts is None else parts, mapping.sources
    is_arkit = parts is None and {"jawOpen", "mouthPucker"} <= has
    for name in prepare_meshes.SHAPE_NAMES:
        part = next(part for part, starts in PARTS.items() if name.startswith(starts))
        is_absent = not {name, name.removesuffix("Left").removesuffix("Right")} & has
        if part in chosen or (is_arkit and is_absent and name in to_arkit.TERMS):
            yield name


def _armatures(thing: bpy.types.Object) -> list[bpy.types.Object]:
    return [m.object for m in thing.modifiers if isinstance(m, ArmatureModifier) and m.object]


def _posed_matrix(thing: bpy.types.Object, rig: bpy.types.Object, bone: str) -> Floats:
    """Return the matrix from a mesh to the world, as the head bone's pose carries it."""
    if not bone or rig not in _armatures(thing):
        return np.array(thing.matrix_world)
    posed = rig.pose.bones[bone]
    to_bone = (rig.matrix_world @ posed.bone.matrix_local).inverted_safe()
    return np.array(rig.matrix_world @ posed.matrix @ to_bone @ thing.matrix_world)


def _with_looks(shapes: Shapes, plan: RigPlan, points: Floats, eye: Ints) -> Shapes:
    """Return the shapes, with the eyeballs' turn added to the eyeLook ones in place of bones."""
    found, pivots = dict(shapes), {bone.name: np.array(bone.head) for bone in plan.bones}
    for name, look in ((name, look) for name, look in to_arkit.LOOKS.items() if name in shapes):
        number = int(look.side == "Right")
        axis, radians = (0, -look.full_rad) if look.angle == "pitch" else (2, look.full_rad)
        turn = rotate_points(points, pivots[EYE_BONES[number]], axis, radians) - points
        found[name] = shapes[name] + turn * (eye == EYES[number])[:, None]
    return found


def _move_to_rest(thing: bpy.types.Object, moves: Deformation, back: Floats) -> None:
    """Open a mesh's eyes or shut its lips, in the basis and in every shape key."""
    mesh = mesh_data(thing)
    rest = positions(mesh)
    shift = transform_points(moves.rest, back) - rest
    shift *= (lengths(shift @ np.linalg.inv(back)[:3, :3].T) > _MOVED_M)[:, None]
    if shift.any():
        for key in shape_keys(thing).values():
            points = read_array(key.data, "co", 3, np.float32) + shift
            key.data.foreach_set("co", points.astype(np.float32).ravel())
        put_attribute(mesh, "position", rest + shift)
        mesh.update()


def _add_keys(thing: bpy.types.Object, shapes: Shapes, back: Floats, is_face: bool) -> list[str]:
    kept = prepare_meshes.shapes_to_keep(shapes, is_face)
    local = {name: offsets @ back[:3, :3].T for name, offsets in kept.items()}
    return [key.name for key in add_head.add_keys(thing, local)]


def _with_shapes(name: str, part: MeshPart, plan: RigPlan, wanted: list[str]) -> MeshPart:
    """Return new eyeballs, teeth or a tongue with the shapes that move them."""
    if name != "eyes":
        return prepare_meshes.with_jaw_shapes(name, part, plan)
    still = {look: 0 * part.vertices for look in to_arkit.LOOKS if look in wanted}
    eye = sum(n * (part.weights[bone] > 0) for n, bone in zip(EYES, EYE_BONES, strict=True))
    return replace(part, shapes=_with_looks(still, plan, part.vertices, np.asarray(eye)))


def _add_part(
    face: bpy.types.Object, name: str, part: MeshPart, back: Floats, bone: str
) -> list[str]:
    """Add a part under the face's mesh, or on its head bone. Return the names of its keys."""
    local = replace(part, vertices=transform_points(part.vertices, back))
    thing = add_head.add_part_object(face, name, local)
    skeleton = next(iter(_armatures(face)), None)
    if skeleton and bone:
        add_head.skin_to_bones(thing, skeleton, {bone: np.ones(len(part.vertices))})
        thing.parent, thing.matrix_parent_inverse = skeleton, Matrix()
        thing.matrix_basis = skeleton.matrix_world.inverted_safe() @ face.matrix_world
    return _add_keys(thing, part.shapes, back, is_face=False)


def _extend_mapping(rig: bpy.types.Object, added: list[str]) -> None:
    """Link the new shapes in a stored mapping, since that is not recognized afresh."""
    if stored := mapping_store.stored_mapping(rig):
        driven = (n for n in dict.fromkeys(added) if n in (*to_arkit.TERMS, *to_arkit.LOOKS))
        links = (Link(name, "shape", name) for name in driven if name not in stored.sources)
        mapping_store.set_mapping(rig, replace(stored, links=(*stored.links, *links)))
