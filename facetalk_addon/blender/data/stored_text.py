"""Text that is saved with a character.

Blender does not save a custom property that is added to a library override. For those, the scene
keeps the text, beside a pointer to the object.
"""

import uuid
from typing import Any

import bpy

from .typed import current_scene, has_property

LINES, MAPPING = "facetalk_lines", "facetalk_mapping"
_OVERRIDES = "facetalk_overrides"


def get(thing: bpy.types.Object, name: str) -> str:
    """Return the text stored on an object under this name, or ""."""
    entry = _entry(thing) if thing.override_library else None
    return entry[name] if entry and name in entry else thing.get(name, "")


def put(thing: bpy.types.Object, name: str, text: str) -> None:
    """Store text on an object under this name. Empty text removes it."""
    if not thing.override_library:
        thing.pop(name, None)
        if text:
            thing[name] = text
        return
    entry = _entry(thing)
    if entry is None:
        scene = next((s for s in thing.users_scene if not s.library), current_scene())
        if not has_property(scene, _OVERRIDES):
            scene[_OVERRIDES] = {}
        scene[_OVERRIDES][key := uuid.uuid4().hex[:12]] = {"character": thing}
        entry = scene[_OVERRIDES][key]
    entry[name] = text
    if not text and not has_property(thing, name):  # Else "" must hide the library's text.
        del entry[name]
    _prune()


def _entry(thing: bpy.types.Object) -> Any:
    """Return the group of properties that a scene keeps for this override, or None."""
    entries = (entry for scene in bpy.data.scenes for entry in scene.get(_OVERRIDES, {}).values())
    return next((entry for entry in entries if entry.get("character") == thing), None)


def _prune() -> None:
    """Remove the entries that hold no text, or whose object has gone."""
    for scene in (s for s in bpy.data.scenes if has_property(s, _OVERRIDES) and not s.library):
        for key, entry in list(scene[_OVERRIDES].items()):
            if len(entry) == 1 or not entry.get("character"):
                del scene[_OVERRIDES][key]
        if not scene[_OVERRIDES]:
            del scene[_OVERRIDES]
