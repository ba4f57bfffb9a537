"""Which objects FaceTalk can animate."""

import bpy

from ..errors import InputError

_MARK = "facetalk_head"
HEAD_FORMAT = 1


def mark(rig: bpy.types.Object) -> None:
    rig.data[_MARK] = HEAD_FORMAT


def is_character(thing: bpy.types.Object) -> bool:
    return thing.type == "ARMATURE" and _MARK in thing.data


def character_of(thing: bpy.types.Object | None) -> bpy.types.Object | None:
    """The character that this object is, or is a part of."""
    while thing is not None and not is_character(thing):
        thing = thing.parent
    return thing


def in_scene(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    return [thing for thing in scene.objects if is_character(thing)]


def checked(thing: bpy.types.Object) -> bpy.types.Object:
    """The character for this object, if it can take keys."""
    if not isinstance(thing, bpy.types.Object):
        raise InputError(f"The character is {thing!r}. Give an object, such as add_head returns.")
    rig = character_of(thing)
    if rig is None:
        raise InputError(f"'{thing.name}' is not a FaceTalk head. Add one with Add Head.")
    if rig.library:
        raise InputError(
            f"'{rig.name}' is linked from another file. Make a library override of it."
        )
    if rig.animation_data and rig.animation_data.use_tweak_mode:
        raise InputError(f"'{rig.name}' is in the NLA's Tweak Mode. Leave it with Tab.")
    if missing := {"chest", "eye.L", "eye.R"} - set(rig.data.bones.keys()):
        raise InputError(
            f"'{rig.name}' has no bone named '{min(missing)}'. Give it that name back."
        )
    if rig.data[_MARK] > HEAD_FORMAT:
        raise InputError(f"'{rig.name}' was made by a newer FaceTalk. Update the add-on.")
    return rig
