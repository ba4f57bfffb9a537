"""Give a rigged character the face shapes that it lacks, on its own meshes."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import bpy
import numpy as np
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
from ..head import add_head
from ..skin.objects import positions, put_attribute
from . import choose_meshes, prepare_meshes
from .read_meshes import PlacedMesh, read_array

# How the names of each part's shapes begin. The first that fits has it.
PARTS = {
    "gaze": ("eyeLook",),
    "blinks": ("eye",),
    "brows": ("brow",),
    "smile": ("mouthSmile", "mouthFrown", "mouthDimple", "cheekSquint", "noseSneer"),
    "mouth": ("jaw", "mouth", "tongue", "cheekPuff", "viseme"),
}
_MOVED_M = 2e-5


def is_rigged(character: bpy.types.Object) -> bool:
    """Whether it has a head bone or face shapes, which a new rig would lose."""
    links = mapping_store.mapped_rig(character).mapping.links
    return any(link.kind in ("bone", "shape", "property", "pose") for link in links)


def add_shapes(
    character: bpy.types.Object,
    parts: Collection[str] | None = None,
    *,
    landmarks: choose_meshes.LandmarkSource = None,
) -> tuple[str, ...]:
    """Returns the names of the new shape keys. None that it has is changed or replaced."""
    rig = characters.require_character(character)
    things, mapping = choose_meshes.own_meshes(rig), mapping_store.mapped_rig(rig).mapping
    _check(rig, things, parts)
    bone = next((k.target for k in mapping.links if (k.source, k.kind) == ("head", "bone")), "")
    taken = {key.name for t in things if t.data.shape_keys for key in t.data.shape_keys.key_blocks}
    wanted = [name for name in _missing_shapes(mapping, parts) if name not in taken]
    if not wanted:
        return ()
    pieces = [(thing.data, _posed_matrix(thing, rig, bone)) for thing in things]
    openings = [MOUTH] * ("jawOpen" in wanted) + [*EYES] * ("eyeBlinkLeft" in wanted)
    plan = prepare_meshes.plan_for(
        pieces, choose_meshes.marks_for(pieces, rig.name, landmarks), openings
    )
    every = prepare_meshes.prepare(pieces, plan, openings)
    face, added = prepare_meshes.face_among(every), []
    for thing, piece, moves in zip(things, pieces, every, strict=True):
        made = {name: moves.shape(name) for name in prepare_meshes.SHAPE_NAMES if name in wanted}
        made = _with_looks(made, plan, moves.rest, moves.eye)
        if MOUTH in openings:
            made = {
                k: v
                for k, v in prepare_meshes.with_visemes(made, len(moves.rest)).items()
                if k not in taken
            }
        back = np.linalg.inv(plan.fit.space @ piece[1])
        _move_to_rest(piece, moves, back)
        added += _add_keys(
            thing, prepare_meshes.shapes_to_keep(made, moves is face and MOUTH in openings), back
        )
        if moves is face:
            for name, part in plan.parts.items():
                added += _add_part(thing, name, _with_shapes(name, part, plan, wanted), back, bone)
    _extend_mapping(rig, added)
    return tuple(dict.fromkeys(added))


def _check(
    rig: bpy.types.Object, things: Sequence[bpy.types.Object], parts: Collection[str] | None
) -> None:
    if characters.is_own_head(rig):
        raise InputError(f"'{rig.name}' is one of FaceTalk's heads, which have every shape.")
    if unknown := sorted(set(parts or ()) - set(PARTS)):
        raise InputError(f"There is no part '{unknown[0]}'. Choose from {', '.join(PARTS)}.")
    for thing in things:
        choose_meshes.check_mode(thing)
        if thing.data.library or thing.data.override_library:
            raise InputError(f"'{thing.name}' is linked. Add the shapes in its own file.")
        if thing.data.users - thing.data.use_fake_user > 1:
            raise InputError(f"'{thing.name}' shares its mesh. Make it single-user first.")
        if any(m.type == "MIRROR" and m.show_viewport for m in thing.modifiers):
            raise InputError(
                f"'{thing.name}' has a Mirror modifier. Apply it first: a wink has one side."
            )


def _missing_shapes(mapping: Mapping, parts: Collection[str] | None) -> list[str]:
    """All of each part that it cannot act; and, if it speaks by ARKit's shapes, the odd one."""
    chosen, has = mapping.missing if parts is None else parts, mapping.sources
    is_arkit = parts is None and {"jawOpen", "mouthPucker"} <= has

    def is_odd(name: str) -> bool:
        return (
            name in to_arkit.TERMS
            and not {name, name.removesuffix("Left").removesuffix("Right")} & has
        )

    def part_of(name: str) -> str:
        return next(part for part, starts in PARTS.items() if name.startswith(starts))

    return [
        n for n in prepare_meshes.SHAPE_NAMES if part_of(n) in chosen or (is_arkit and is_odd(n))
    ]


def _posed_matrix(thing: bpy.types.Object, rig: bpy.types.Object, bone: str) -> Floats:
    """Into the world, as the head's bone carries it."""
    if not bone or not any(m.type == "ARMATURE" and m.object == rig for m in thing.modifiers):
        return np.array(thing.matrix_world)
    posed = rig.pose.bones[bone]
    carried = (
        rig.matrix_world
        @ posed.matrix
        @ (rig.matrix_world @ posed.bone.matrix_local).inverted_safe()
    )
    return np.array(carried @ thing.matrix_world)


def _with_looks(
    made: dict[str, Floats], plan: RigPlan, points: Floats, eye: Ints
) -> dict[str, Floats]:
    """With no bones to turn them, eyeballs turn by the shapes."""
    found, pivots = dict(made), {bone.name: np.array(bone.head) for bone in plan.bones}
    for name, look in ((name, look) for name, look in to_arkit.LOOKS.items() if name in made):
        number = int(look.side == "Right")
        axis, radians = (0, -look.full_rad) if look.angle == "pitch" else (2, look.full_rad)
        turn = rotate_points(points, pivots[EYE_BONES[number]], axis, radians) - points
        found[name] = made[name] + turn * (eye == EYES[number])[:, None]
    return found


def _move_to_rest(piece: PlacedMesh, moves: Deformation, back: Floats) -> None:
    """Open its eyes or shut its lips, in the basis and in every key."""
    mesh, rest = piece[0], positions(piece[0])
    shift = transform_points(moves.rest, back) - rest
    shift *= (lengths(shift @ np.linalg.inv(back)[:3, :3].T) > _MOVED_M)[:, None]
    if shift.any():
        for key in mesh.shape_keys.key_blocks if mesh.shape_keys else ():
            points = read_array(key.data, "co", 3, np.float32) + shift
            key.data.foreach_set("co", points.astype(np.float32).ravel())
        put_attribute(mesh, "position", rest + shift)
        mesh.update()


def _add_keys(thing: bpy.types.Object, shapes: dict[str, Floats], back: Floats) -> list[str]:
    keys = add_head.add_keys(
        thing, {name: moves @ back[:3, :3].T for name, moves in shapes.items()}
    )
    return [key.name for key in keys]


def _with_shapes(name: str, part: MeshPart, plan: RigPlan, wanted: list[str]) -> MeshPart:
    if name != "eyes":
        return prepare_meshes.with_jaw_shapes(name, part, plan)
    still = {look: 0 * part.vertices for look in to_arkit.LOOKS if look in wanted}
    eye = sum(n * (part.weights[bone] > 0) for n, bone in zip(EYES, EYE_BONES, strict=True))
    return replace(part, shapes=_with_looks(still, plan, part.vertices, np.asarray(eye)))


def _add_part(
    face: bpy.types.Object, name: str, part: MeshPart, back: Floats, bone: str
) -> list[str]:
    """It hangs from the face's mesh, and on the head's bone if that does."""
    thing = add_head.add_part_object(
        face, name, replace(part, vertices=transform_points(part.vertices, back))
    )
    skeleton = next((m.object for m in face.modifiers if m.type == "ARMATURE" and m.object), None)
    if skeleton and bone:
        add_head.skin_to_bones(thing, skeleton, {bone: np.ones(len(part.vertices))})
        thing.parent, thing.matrix_parent_inverse = skeleton, Matrix()
        thing.matrix_basis = skeleton.matrix_world.inverted_safe() @ face.matrix_world
    return _add_keys(thing, prepare_meshes.shapes_to_keep(part.shapes, is_face=False), back)


def _extend_mapping(rig: bpy.types.Object, added: list[str]) -> None:
    """A mapping that the user has corrected is no longer recognized afresh."""
    if stored := mapping_store.stored_mapping(rig):
        driven = (
            name for name in dict.fromkeys(added) if name in (*to_arkit.TERMS, *to_arkit.LOOKS)
        )
        links = (Link(name, "shape", name) for name in driven if name not in stored.sources)
        mapping_store.set_mapping(rig, replace(stored, links=(*stored.links, *links)))
