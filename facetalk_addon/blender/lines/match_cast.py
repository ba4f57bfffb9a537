"""Decide which of a scene's characters plays each person in a dialogue."""

import re
from collections.abc import Collection, Sequence

import bpy

from ...errors import InputError
from ...settings import Settings
from ..data import characters, line_store

CastCharacters = dict[str, bpy.types.Object]


def match_characters(
    scene: bpy.types.Scene, names: Sequence[str], settings: Settings
) -> CastCharacters:
    """Return a character for those who have one: by settings, by earlier role, or by name."""
    chosen = {name: settings.role(name).character for name in names}
    cast = {name: _character_named(scene, to) for name, to in chosen.items() if to}
    if len(set(cast.values())) < len(cast):
        raise InputError("One character is cast as two people. Give each a character of their own.")
    free = [rig for rig in characters.in_scene(scene) if rig not in cast.values()]
    for fits in _has_played, _is_named, _is_nearly_named:
        for name in (name for name in names if name not in cast):
            found = [rig for rig in free if fits(rig, name)]
            # A character's metarig, or its copy, has a longer name.
            if rig := min(found, key=lambda rig: (len(rig.name), rig.name), default=None):
                cast[name] = free.pop(free.index(rig))
    return {name: cast[name] for name in names if name in cast}


def check_complete(scene: bpy.types.Scene, names: Sequence[str], cast: Collection[str]) -> None:
    """Refuse a cast in which someone has no character."""
    if missing := [name for name in names if name not in cast]:
        known = ", ".join(rig.name for rig in characters.in_scene(scene)[:8]) or "none"
        raise InputError(
            f"No character is named {' or '.join(missing)}; the scene has {known}. Rename one, "
            f'give --cast "{missing[0]}: character=NAME", or pick one --speaker.'
        )


def _character_named(scene: bpy.types.Scene, name: str) -> bpy.types.Object:
    if name not in scene.objects:
        raise InputError(f"The scene has no object named '{name}' to cast. Check its name.")
    return characters.require_character(scene.objects[name], to_read=True)


def _has_played(rig: bpy.types.Object, name: str) -> bool:
    return any(line.role.casefold() == name.casefold() for line in line_store.lines(rig))


def _is_named(rig: bpy.types.Object, name: str) -> bool:
    return "".join(_words(rig.name)) == "".join(_words(name))


def _is_nearly_named(rig: bpy.types.Object, name: str) -> bool:
    """Return whether the name is in the rig's, or its collection's, parent's or child's."""
    labels = (rig, *rig.users_collection, *filter(None, [rig.parent]), *rig.children)
    return any(set(_words(name)) <= set(_words(each.name)) for each in labels)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
