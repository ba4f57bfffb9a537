"""Choose the meshes that make up the head that the user means, and find its landmarks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import cast

import bpy
import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...face.autorig.find_face import Landmarks3D
from ...formats.documents.landmarks_json import Landmarks
from ..data import characters
from ..data.typed import has_property, view_layer_of
from ..sound.sequencer import scene_of
from . import prepare_meshes
from .read_meshes import PlacedMesh

ORIGINAL = "facetalk_original"  # Marks a mesh that was hidden for its rigged copy.
# A mesh that encloses the chosen one is its head, and not a room, only within these limits.
_MOST_SIZE_RATIO, _FEWEST_VERTICES = 12, 300


def layer_of(thing: bpy.types.Object) -> bpy.types.ViewLayer:
    return view_layer_of(scene_of(thing))


def check_object_mode(thing: bpy.types.Object) -> None:
    if thing.mode != "OBJECT":
        raise InputError(f"'{thing.name}' is not in Object Mode. Switch to that first.")


def choose_head(name: str | None, file: str) -> bpy.types.Object:
    """Return the named object, or else the most detailed mesh; or the character that has it."""
    scene = bpy.context.scene
    if name is not None and name not in scene.objects:
        raise InputError(f"'{file}' has no object named '{name}'. Check its name.")
    meshes = [t for t in scene.objects if t.type == "MESH" and t.visible_get()]
    if name is None and not meshes:
        raise InputError(f"'{file}' has no mesh. Give a file with a head.")
    thing = scene.objects[name] if name else max(meshes, key=lambda t: len(t.data.vertices))
    return characters.character_of(thing) or thing


def own_meshes(thing: bpy.types.Object) -> list[bpy.types.Object]:
    """Return the visible meshes of an object's character, or of itself and its children."""
    if not isinstance(thing, bpy.types.Object):
        raise InputError(f"The head is {thing!r}, and no object. Give one from bpy.data.objects.")
    layer_of(thing).update()
    parts = characters.parts(characters.character_of(thing) or thing)
    return [t for t in parts if t.type == "MESH" and (t == thing or _is_shown(t))]


def meshes_of(thing: bpy.types.Object) -> list[bpy.types.Object]:
    """Return an object's own meshes, then loose ones that may be its eyes, hair or whole head."""
    own = own_meshes(thing)
    if not own or _has_skeleton(thing):
        return own
    meshes = (t for t in scene_of(thing).objects if t.type == "MESH" and _is_shown(t))
    loose = [t for t in meshes if t not in own and not _has_skeleton(t) and not _is_keyed(t)]
    largest = _MOST_SIZE_RATIO * max(thing.dimensions[:])
    small = (t for t in loose if max(t.dimensions[:]) < largest)
    detailed = (t for t in small if len(t.data.vertices) > _FEWEST_VERTICES)
    around = [t for t in detailed if _contains(characters.world_bounds(t), thing)]
    boxes = np.array([characters.world_bounds(each) for each in own + around])
    head_box = np.array([boxes.min((0, 1)), boxes.max((0, 1))])
    return own + [t for t in loose if _contains(head_box, t)]


def _is_shown(thing: bpy.types.Object) -> bool:
    """Return whether an object is visible, or was until it was rigged."""
    return has_property(thing, ORIGINAL) or thing.visible_get(view_layer=layer_of(thing))


def _has_skeleton(thing: bpy.types.Object) -> bool:
    return getattr(characters.character_of(thing), "type", "") == "ARMATURE"


def _is_keyed(thing: bpy.types.Object) -> bool:
    return bool(thing.animation_data and thing.animation_data.action)


def _contains(box: Floats, thing: bpy.types.Object) -> bool:
    room = 2 * characters.MARGIN * np.ptp(box, axis=0).max()
    low, high = characters.world_bounds(thing)
    return bool((low > box[0] - room).all() and (high < box[1] + room).all())


@contextmanager
def evaluated_copies(things: Sequence[bpy.types.Object]) -> Iterator[list[PlacedMesh]]:
    """Yield copies of the meshes, with modifiers and pose. Those that gain no user are removed."""
    placed = []
    try:
        for thing in things:
            check_object_mode(thing)
            graph = cast(bpy.types.Depsgraph, layer_of(thing).depsgraph)
            mesh = bpy.data.meshes.new_from_object(
                thing.evaluated_get(graph), preserve_all_data_layers=True, depsgraph=graph
            )
            placed.append((mesh, np.array(thing.matrix_world)))
        yield placed
    finally:
        bpy.data.batch_remove([mesh for mesh, _ in placed if not mesh.users])


def find_landmarks(head: bpy.types.Object) -> Landmarks:
    """Detect the landmarks of the face on a mesh, and return them in world space."""
    with evaluated_copies(meshes_of(head)) as placed:
        return as_landmarks(prepare_meshes.landmarks_for(placed, head.name, None))


def as_landmarks(points: Landmarks3D) -> Landmarks:
    return Landmarks({name: (float(x), float(y), float(z)) for name, (x, y, z) in points.items()})
