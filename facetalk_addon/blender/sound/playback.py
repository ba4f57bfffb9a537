"""Track the scene's playback settings that lines change, and restore them after the last."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy

from .. import compat
from ..data import characters
from ..data.line_store import Line
from ..data.typed import has_property

FORMAT = 1
_PROPERTY = "facetalk_playback"
_EDITOR = "has_editor"


@contextmanager
def track_changes(scene: bpy.types.Scene, line: Line) -> Iterator[None]:
    """Extend the frame range over the line, and store what that and the block change."""
    before = _settings(scene)
    scene.frame_start = min(scene.frame_start, max(line.start_frame, 0))
    scene.frame_end = max(scene.frame_end, line.end_frame)
    yield
    changed = _stored_changes(scene)
    for name, value in _settings(scene).items():
        if value != before[name]:
            users, ours = changed.get(name, (None, None))
            changed[name] = (users if ours == before[name] else before[name], value)
    if changed:
        scene[_PROPERTY] = json.dumps({"format": FORMAT, "changed": changed})


def restore(scene: bpy.types.Scene) -> None:
    """Put the settings back if the scene has no lines left. What the user has set since stays."""
    if not has_property(scene, _PROPERTY) or any(map(characters.has_lines, scene.objects)):
        return
    now = _settings(scene)
    for name, (users, ours) in _stored_changes(scene).items():
        if name == _EDITOR and not compat.all_strips(scene):
            scene.sequence_editor_clear()
        elif name != _EDITOR and now.get(name) == ours:
            setattr(scene, name, users)
    del scene[_PROPERTY]


def _settings(scene: bpy.types.Scene) -> dict[str, Any]:
    names = "frame_start", "frame_end", "sync_mode", "use_audio_scrub"
    return {name: getattr(scene, name) for name in names} | {_EDITOR: bool(scene.sequence_editor)}


def _stored_changes(scene: bpy.types.Scene) -> dict[str, Any]:
    """Return, for each setting that was changed, the user's value and ours."""
    return json.loads(scene.get(_PROPERTY, "{}")).get("changed", {})
