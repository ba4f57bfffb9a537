"""Which meshes make up the head that the user means, and its landmarks."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

import bpy
import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...face.autorig.find_face import Landmarks3D
from ...formats.documents.landmarks_json import Landmarks, read_landmarks
from ..data import characters
from ..sound.sequencer import scene_of
from . import prepare_meshes
from .read_meshes import PlacedMesh

ORIGINAL = "facetalk_original"  # Marks a mesh that was hidden for its rigged copy.
_MOST_LARGER, _FEWEST = 12, 300  # Of a head against its parts, and of its vertices: not a room.
LandmarkSource = Landmarks | str | PathLike[str] | None


def layer_of(thing: bpy.types.Object) -> bpy.types.ViewLayer:
    scene = scene_of(thing)
    return bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]


def check_mode(thing: bpy.types.Object) -> None:
    if thing.mode != "OBJECT":
        raise InputError(f"'{thing.name}' is not in Object Mode. Switch to that first.")


def choose_head(name: str | None, file: str) -> bpy.types.Object:
    """The object with that name; or else the most detailed mesh, or the character that has it."""
    scene = bpy.context.scene
    if name is not None and name not in scene.objects:
        raise InputError(f"'{file}' has no object named '{name}'. Check its name.")
    meshes = [t for t in scene.objects if t.type == "MESH" and t.visible_get()]
    if name is None and not meshes:
        raise InputError(f"'{file}' has no mesh. Give a file with a head.")
    thing = scene.objects[name] if name else max(meshes, key=lambda t: len(t.data.vertices))
    return characters.character_of(thing) or thing


def own_meshes(thing: bpy.types.Object) -> list[bpy.types.Object]:
    """Those of its character, or itself and what hangs from it."""
    if not isinstance(thing, bpy.types.Object):
        raise InputError(f"The head is {thing!r}, and no object. Give one from bpy.data.objects.")
    layer_of(thing).update()
    parts = characters.parts(characters.character_of(thing) or thing)
    return [t for t in parts if t.type == "MESH" and (t == thing or _is_shown(t))]


def meshes_of(thing: bpy.types.Object) -> list[bpy.types.Object]:
    """Its own first; then loose meshes that may be its eyes or hair, or the head that it is in."""
    own = own_meshes(thing)
    if not own or _has_skeleton(thing):
        return own
    meshes = (t for t in scene_of(thing).objects if t.type == "MESH" and _is_shown(t))
    loose = [t for t in meshes if t not in own and not _has_skeleton(t) and not _is_keyed(t)]
    around = [
        t
        for t in loose
        if _contains(characters.world_bounds(t), thing)
        and max(t.dimensions) < _MOST_LARGER * max(thing.dimensions)
        and len(t.data.vertices) > _FEWEST
    ]
    boxes = np.array([characters.world_bounds(each) for each in own + around])
    return own + [
        t for t in loose if _contains(np.array([boxes.min((0, 1)), boxes.max((0, 1))]), t)
    ]


def _is_shown(thing: bpy.types.Object) -> bool:
    """Or was, until it was rigged."""
    return bool(ORIGINAL in thing or thing.visible_get(view_layer=layer_of(thing)))


def _has_skeleton(thing: bpy.types.Object) -> bool:
    return getattr(characters.character_of(thing), "type", "") == "ARMATURE"


def _is_keyed(thing: bpy.types.Object) -> bool:
    return bool(thing.animation_data and thing.animation_data.action)


def _contains(box: Floats, thing: bpy.types.Object) -> bool:
    room, (low, high) = (
        2 * characters.MARGIN * np.ptp(box, axis=0).max(),
        characters.world_bounds(thing),
    )
    return bool((low > box[0] - room).all() and (high < box[1] + room).all())


@contextmanager
def evaluated_copies(things: Sequence[bpy.types.Object]) -> Iterator[list[PlacedMesh]]:
    """Copies of their meshes, with modifiers and pose. Those that gain no user are removed."""
    pieces = []
    try:
        for thing in things:
            check_mode(thing)
            graph = layer_of(thing).depsgraph
            mesh = bpy.data.meshes.new_from_object(
                thing.evaluated_get(graph), preserve_all_data_layers=True, depsgraph=graph
            )
            pieces.append((mesh, np.array(thing.matrix_world)))
        yield pieces
    finally:
        bpy.data.batch_remove([mesh for mesh, _ in pieces if not mesh.users])


def marks_for(pieces: Sequence[PlacedMesh], name: str, given: LandmarkSource) -> Landmarks3D:
    prepare_meshes.check_size(pieces, name)
    return prepare_meshes.detect_marks(pieces, name) if given is None else marks_of(given)


def marks_of(given: Landmarks | str | PathLike[str]) -> Landmarks3D:
    if not isinstance(given, Landmarks):
        given = read_landmarks(Path(bpy.path.abspath(os.fspath(given))))
    if not given.mesh:
        raise InputError(
            "These landmarks have none for a mesh. Save those of a head, not of photos."
        )
    return {name: np.array(point, float) for name, point in given.mesh.items()}


def find_landmarks(head: bpy.types.Object) -> Landmarks:
    """In the world's space."""
    with evaluated_copies(meshes_of(head)) as pieces:
        return as_landmarks(marks_for(pieces, head.name, None))


def as_landmarks(marks: Landmarks3D) -> Landmarks:
    return Landmarks({name: (float(x), float(y), float(z)) for name, (x, y, z) in marks.items()})
