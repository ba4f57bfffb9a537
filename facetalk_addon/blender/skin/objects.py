"""The objects of a head that its skin is made of, and their attributes and modifiers."""

from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...face.head.mesh import reference_head
from .. import compat
from ..data import characters, drivers
from . import attribute_names

FLESH, MUSCLES, BAKE = "Flesh", "Muscles", "Bake"
RIGGED = "facetalk_rigged"  # Marks a user's mesh that is bound to the flesh.
_FOLLOWERS = ("skin", "lashes", "teeth", "tongue")
MODIFIER = "FaceTalk"


def under_skin(rig: bpy.types.Object, role: str) -> bpy.types.Object | None:
    found = (t for t in rig.children if t.get(characters.UNDER_SKIN) == role and t.users_collection)
    return next(found, None)


def add_under_skin(rig: bpy.types.Object, role: str, mesh: bpy.types.Mesh) -> bpy.types.Object:
    thing = bpy.data.objects.new(f"{rig.name} {role}", mesh)
    thing.parent, thing[characters.UNDER_SKIN] = rig, role
    thing.hide_viewport = thing.hide_render = True
    for collection in rig.users_collection:
        collection.objects.link(thing)
    return thing


def fix_to_bone(thing: bpy.types.Object, rig: bpy.types.Object, name: str) -> None:
    """Unlike an armature modifier, this costs nothing for each vertex."""
    bone = rig.data.bones[name]
    at_tail = bone.matrix_local.copy()
    at_tail.translation = bone.tail_local
    thing.parent_type, thing.parent_bone = "BONE", name
    thing.matrix_parent_inverse = at_tail.inverted()


def part(rig: bpy.types.Object, name: str) -> bpy.types.Object | None:
    """Told by its size, since the user may have renamed it."""
    wanted = reference_head().parts[name]
    size = (len(wanted.vertices), len(wanted.corners))
    meshes = (t for t in rig.children if t.type == "MESH" and characters.UNDER_SKIN not in t)
    return next((t for t in meshes if (len(t.data.vertices), len(t.data.loops)) == size), None)


def followers(rig: bpy.types.Object) -> dict[bpy.types.Object, str]:
    """The meshes that the flesh or the jaw moves, and the kind of each."""
    ours = {thing: name for name in _FOLLOWERS if (thing := part(rig, name))}
    return ours | {thing: RIGGED for thing in rig.children if RIGGED in thing}


def skins(rig: bpy.types.Object) -> list[bpy.types.Object]:
    return [thing for thing, kind in followers(rig).items() if kind in ("skin", RIGGED)]


def skin(rig: bpy.types.Object) -> bpy.types.Object:
    for found in skins(rig):
        return found
    raise InputError(
        f"The skin of '{rig.name}' is gone, or has other vertices than FaceTalk gave it. Keep to "
        "shape keys, or add a new head."
    )


def modifier_of(thing: bpy.types.Object | None) -> bpy.types.Modifier | None:
    found = (m for m in (thing.modifiers if thing else ()) if m.type == "NODES" and m.node_group)
    return next((m for m in found if m.name.startswith(MODIFIER)), None)


def add_modifier(thing: bpy.types.Object, tree: bpy.types.NodeTree) -> bpy.types.Modifier:
    """Switched off, and first in the stack: the face is posed before the head turns."""
    modifier = thing.modifiers.new(MODIFIER, "NODES")
    modifier.node_group, modifier.show_viewport, modifier.show_render = tree, False, False
    thing.modifiers.move(len(thing.modifiers) - 1, 0)
    return modifier


def drive_inputs(
    modifier: bpy.types.Modifier, rig: bpy.types.Object, drives: tuple[str, ...]
) -> None:
    for name in drives:
        path = compat.input_path(modifier, attribute_names.label(name))
        drivers.drive_level(modifier.id_data, path, rig, name)


def put_attribute(
    mesh: bpy.types.Mesh, name: str, values: NDArray[Any], domain: str = "POINT"
) -> None:
    is_vector, is_whole = values.ndim == 2, values.dtype.kind in "iu"
    kind = "FLOAT_VECTOR" if is_vector else "INT" if is_whole else "FLOAT"
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    flat = values.astype(np.int32 if is_whole else np.float32).ravel()
    attribute.data.foreach_set("vector" if is_vector else "value", flat)


def positions(mesh: bpy.types.Mesh, name: str = "position") -> NDArray[np.float32]:
    points = np.zeros((len(mesh.vertices), 3), np.float32)
    if len(points):
        mesh.attributes[name].data.foreach_get("vector", points.ravel())
    return points
