"""Find and add the objects that make up a head's skin, with their attributes and modifiers."""

from typing import Any, Final, Literal, cast

import bpy
import numpy as np
from bpy.types import FloatAttribute, NodesModifier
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
Domain = Literal["POINT", "EDGE", "CORNER"]


def under_skin(rig: bpy.types.Object, role: str) -> bpy.types.Object | None:
    """Return a head's hidden FLESH, MUSCLES or BAKE object, if it has that one."""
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
    """Parent an object to a bone, which is much cheaper than an armature modifier."""
    bone = rig.data.bones[name]
    at_tail = bone.matrix_local.copy()
    at_tail.translation = bone.tail_local
    thing.parent_type, thing.parent_bone = "BONE", name
    thing.matrix_parent_inverse = at_tail.inverted()


def meshes(rig: bpy.types.Object) -> list[bpy.types.Object]:
    """Return a head's meshes, without those that are hidden under its skin."""
    return [t for t in rig.children if t.type == "MESH" and not t.get(characters.UNDER_SKIN)]


def part(rig: bpy.types.Object, name: str) -> bpy.types.Object | None:
    """Return the head's mesh for a part, found by its size, since the user may have renamed it."""
    wanted = reference_head().parts[name]
    size = (len(wanted.vertices), len(wanted.corners))
    return next((t for t in meshes(rig) if (len(t.data.vertices), len(t.data.loops)) == size), None)


def followers(rig: bpy.types.Object) -> dict[bpy.types.Object, str]:
    """Return the meshes that the flesh or the jaw moves, and the kind of each."""
    ours = {thing: name for name in _FOLLOWERS if (thing := part(rig, name))}
    return ours | {thing: RIGGED for thing in rig.children if thing.get(RIGGED)}


def skins(rig: bpy.types.Object) -> list[bpy.types.Object]:
    return [thing for thing, kind in followers(rig).items() if kind in ("skin", RIGGED)]


def skin(rig: bpy.types.Object) -> bpy.types.Object:
    """Return the mesh of a head's skin, or raise InputError if it has none."""
    if found := skins(rig):
        return found[0]
    raise InputError(
        f"The skin of '{rig.name}' is gone, or has other vertices than FaceTalk gave it. Keep to "
        "shape keys, or add a new head."
    )


def shape_keys(thing: bpy.types.Object) -> dict[str, bpy.types.ShapeKey]:
    return dict(thing.data.shape_keys.key_blocks.items()) if thing.data.shape_keys else {}


def modifier_of(thing: bpy.types.Object | None) -> NodesModifier | None:
    """Return FaceTalk's nodes modifier on an object, if it has one."""
    found = (m for m in (thing.modifiers if thing else ()) if isinstance(m, NodesModifier))
    return next((m for m in found if m.node_group and m.name.startswith(MODIFIER)), None)


def add_modifier(thing: bpy.types.Object, tree: bpy.types.NodeTree) -> NodesModifier:
    """Add a nodes modifier, switched off. It goes first, to pose the face before the head turns."""
    modifier = cast(NodesModifier, thing.modifiers.new(MODIFIER, "NODES"))
    modifier.node_group, modifier.show_viewport, modifier.show_render = tree, False, False
    thing.modifiers.move(len(thing.modifiers) - 1, 0)
    return modifier


def drive_inputs(modifier: NodesModifier, rig: bpy.types.Object, drives: tuple[str, ...]) -> None:
    for name in drives:
        path = compat.input_path(modifier, attribute_names.label(name))
        drivers.drive_level(cast(bpy.types.ID, modifier.id_data), path, rig, name)


def put_attribute(
    mesh: bpy.types.Mesh, name: str, values: NDArray[Any], domain: Domain = "POINT"
) -> None:
    """Write an array into a mesh's attribute, which is added if need be."""
    is_vector, is_whole = values.ndim == 2, values.dtype.kind in "iu"
    kind: Final = "FLOAT_VECTOR" if is_vector else "INT" if is_whole else "FLOAT"
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)
    flat = values.astype(np.int32 if is_whole else np.float32).ravel()
    cast(FloatAttribute, attribute).data.foreach_set("vector" if is_vector else "value", flat)


def read_array(
    items: "bpy.types.bpy_prop_collection[Any]", name: str, width: int = 1, kind: type = np.int32
) -> NDArray[Any]:
    """Read one property of every item in a collection, as an array with a row for each."""
    values: NDArray[Any] = np.zeros((len(items), width), kind)
    items.foreach_get(name, values.ravel())
    return values if width > 1 else values[:, 0]


def read_vectors(mesh: bpy.types.Mesh, name: str) -> NDArray[np.float32]:
    return read_array(cast(FloatAttribute, mesh.attributes[name]).data, "vector", 3, np.float32)


def positions(mesh: bpy.types.Mesh) -> NDArray[np.float32]:
    return read_vectors(mesh, "position") if mesh.vertices else np.zeros((0, 3), np.float32)
