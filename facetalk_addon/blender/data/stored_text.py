"""Text that is saved with a character.

Blender does not save a custom property that is added to a library override. For those, the scene
keeps the text, beside a pointer to the object.
"""

import uuid
from typing import Any

import bpy

LINES, MAPPING = "facetalk_lines", "facetalk_mapping"
_OVERRIDES = "facetalk_overrides"


def get(thing: bpy.types.Object, name: str) -> str:
    entry = _entry(thing) if thing.override_library else None
    return entry[name] if entry and name in entry else thing.get(name, "")


def put(thing: bpy.types.Object, name: str, text: str) -> None:
    """Empty text is not stored."""
    if not thing.override_library:
        thing.pop(name, None)
        if text:
            thing[name] = text
        return
    entry = _entry(thing)
    if entry is None:
        scene = next((s for s in thing.users_scene if not s.library), bpy.context.scene)
        if _OVERRIDES not in scene:
            scene[_OVERRIDES] = {}
        scene[_OVERRIDES][key := uuid.uuid4().hex[:12]] = {"character": thing}
        entry = scene[_OVERRIDES][key]
    entry[name] = text
    if not text and name not in thing:  # Otherwise it hides what the library has.
        del entry[name]
    _prune()


def _entry(thing: bpy.types.Object) -> Any:
    entries = (entry for scene in bpy.data.scenes for entry in scene.get(_OVERRIDES, {}).values())
    return next((entry for entry in entries if entry.get("character") == thing), None)


def _prune() -> None:
    for scene in (scene for scene in bpy.data.scenes if _OVERRIDES in scene and not scene.library):
        for key, entry in list(scene[_OVERRIDES].items()):
            if len(entry) == 1 or not entry.get("character"):
                del scene[_OVERRIDES][key]
        if not scene[_OVERRIDES]:
            del scene[_OVERRIDES]
