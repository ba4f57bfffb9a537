"""Let a linked character take keys, through library overrides."""

from collections.abc import Iterable
from typing import cast

import bpy

from ...errors import InputError
from ...rigs.controls import Control
from . import characters
from .datablocks import Datablocks


def override_character(character: bpy.types.Object, scene: bpy.types.Scene) -> bpy.types.Object:
    """Make and return an override of a linked character, or of the collection that it instances."""
    collections = (c for c in character.users_collection if c.library)
    linked: bpy.types.ID = character.instance_collection or next(collections, character)
    before = set(bpy.data.objects)
    instance = character if character.instance_collection else None
    linked.override_hierarchy_create(
        scene, scene.view_layers[0], reference=instance, do_fully_editable=True
    )
    made = [thing for thing in bpy.data.objects if thing not in before]
    if instance:
        for thing in (thing for thing in made if thing.parent is None):
            thing.matrix_basis = instance.matrix_world @ thing.matrix_basis
        bpy.data.objects.remove(instance)
    elif linked in scene.collection.children[:]:
        scene.collection.children.unlink(linked)
    return max(made, key=lambda thing: (thing.type == "ARMATURE", len(thing.children_recursive)))


def check_editable(blocks: Datablocks, controls: Iterable[Control]) -> None:
    """Refuse controls whose data is linked, or is a mesh that another character shares."""
    for name in {control.owner for control in controls}:
        thing, part = blocks[name], _object_of(blocks, name)
        if thing.library and (part is None or part.library or part.data == thing):
            raise characters.linked_error(name.partition(":")[2])
        if name.startswith("keys:") and part and not thing.library and _shares_mesh(blocks, part):
            raise InputError(
                f"'{part.name}' shares its mesh with another character, who would speak too. "
                "Use Object > Relations > Make Single User."
            )


def make_editable(blocks: Datablocks, controls: Iterable[Control]) -> None:
    """Override the meshes and shape keys of these controls, which Blender leaves linked."""
    for name in {"", *(control.owner for control in controls)}:
        part = _object_of(blocks, name)
        if blocks[name].library:
            part.data = part.data.override_create()
            blocks[name] = cast(bpy.types.Key, part.data.shape_keys)
        for thing in blocks[name], part, part and part.data if name.startswith("keys:") else None:
            if thing and thing.override_library:
                thing.override_library.is_system_override = False


def _object_of(blocks: Datablocks, name: str) -> bpy.types.Object | None:
    """Return the object that an owner name such as "keys:Face" refers to, if any."""
    kind, _, rest = name.partition(":")
    return next((t for t in blocks.parts if t.name == rest and kind != "material"), None)


def _shares_mesh(blocks: Datablocks, part: bpy.types.Object) -> bool:
    others = (t for scene in part.users_scene for t in scene.objects if t.data == part.data)
    return part.data.users > 1 and any(thing not in blocks.parts for thing in others)
