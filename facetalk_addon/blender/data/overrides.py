"""Let a linked character take keys, through library overrides."""

from collections.abc import Iterable
from typing import Any

import bpy

from ...errors import InputError
from ...rigs.controls import Control
from .datablocks import Datablocks


def override_character(character: bpy.types.Object, scene: bpy.types.Scene) -> bpy.types.Object:
    """An override of a linked character, or of the collection that this object instances."""
    linked = character.instance_collection or next(
        (c for c in character.users_collection if c.library), character
    )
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
    for name in {control.owner for control in controls}:
        thing, part = blocks[name], _object_of(blocks, name)
        if thing.library and (part is None or part.library or part.data == thing):
            raise InputError(
                f"'{name.partition(':')[2]}' is linked from another file. "
                "Make a library override of it."
            )
        if name.startswith("keys:") and not thing.library and _shares_mesh(blocks, part):
            raise InputError(
                f"'{part.name}' shares its mesh with another character, who would speak too. "
                "Use Object > Relations > Make Single User."
            )


def make_editable(blocks: Datablocks, controls: Iterable[Control]) -> None:
    """Blender overrides a character's objects, but leaves their meshes and shape keys linked."""
    for name in {"", *(control.owner for control in controls)}:
        part = _object_of(blocks, name)
        if blocks[name].library:
            part.data = part.data.override_create()
            blocks[name] = part.data.shape_keys
        for thing in blocks[name], part, part and part.data if name.startswith("keys:") else None:
            if thing and thing.override_library:
                thing.override_library.is_system_override = False


def _object_of(blocks: Datablocks, name: str) -> Any:
    kind, _, rest = name.partition(":")
    return next((t for t in blocks.parts if t.name == rest and kind != "material"), None)


def _shares_mesh(blocks: Datablocks, part: bpy.types.Object) -> bool:
    others = (t for scene in part.users_scene for t in scene.objects if t.data == part.data)
    return part.data.users > 1 and any(thing not in blocks.parts for thing in others)
