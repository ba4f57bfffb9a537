"""A line on the timeline: its sound strip, and its markers."""

from pathlib import Path
from typing import Any

import bpy

from ...errors import InputError
from .. import compat
from ..data.line_store import Line

OWNER = "facetalk_line"
_ANIMATED_BY = (
    "facetalk_acted"  # On a user's strip: the ids of the lines made from it. Names can change.
)
CHANNELS = range(1, 129)


def free_channel(scene: bpy.types.Scene, line: Line, replaced: list[Line]) -> int:
    """The one that it had, or the lowest that is empty under it and neither muted nor locked."""
    leaving = {old.id for old in replaced}
    taken = set()
    for strip in compat.all_strips(scene):
        start, stop = compat.strip_span(strip)
        if start <= line.end_frame and stop > line.start_frame and strip.get(OWNER) not in leaving:
            taken.add(strip.channel)
    if editor := scene.sequence_editor:
        taken |= {number for number, c in enumerate(editor.channels) if c.mute or c.lock}
    if taken >= set(CHANNELS):
        raise InputError("No sequencer channel is free under this line. Clear one.")
    were = [strip.channel for strip in compat.all_strips(scene) if strip.get(OWNER) in leaving]
    return next(channel for channel in (*were, *CHANNELS) if channel not in taken)


def user_sound_strips(scene: bpy.types.Scene) -> list[Any]:
    return [s for s in compat.all_strips(scene) if s.type == "SOUND" and OWNER not in s]


def belongs_to(strip: Any, line: Line) -> bool:
    return line.id in (strip.get(OWNER), *strip.get(_ANIMATED_BY, "").split())


def strip_of(scene: bpy.types.Scene, line: Line) -> Any:
    """Or None. Among copies of it, the one that has its name or else the first."""
    strips = [strip for strip in compat.all_strips(scene) if belongs_to(strip, line)]
    return min(strips, key=lambda s: (s.name != line.strip, compat.strip_span(s)), default=None)


def scene_of(character: bpy.types.Object, line: Line | None = None) -> bpy.types.Scene:
    """Of its scenes, the one that has the line's sound; or else the current one."""
    scenes = sorted(character.users_scene, key=lambda scene: scene != bpy.context.scene)
    heard = [scene for scene in scenes if line and strip_of(scene, line)]
    return [*heard, *scenes, bpy.context.scene][0]


def recording_of(scene: bpy.types.Scene, line: Line) -> Any:
    """A path, a strip or None. If the line's file has gone, its packed copy serves."""
    strip = strip_of(scene, line)
    if line.audio and (Path(line.audio).is_file() or not strip):
        return Path(line.audio)
    return strip if line.audio or line.strip else None


def link_user_strip(scene: bpy.types.Scene, strip: Any, line: Line) -> None:
    """From now on the strip is the user's, even if FaceTalk added it: no line will remove it."""
    if OWNER in strip:
        del strip[OWNER]
    strip[_ANIMATED_BY] = f"{strip.get(_ANIMATED_BY, '')} {line.id}".strip()
    enable_audio_sync(scene)


def enable_audio_sync(scene: bpy.types.Scene) -> None:
    scene.sync_mode, scene.use_audio_scrub = "AUDIO_SYNC", True
    compat.show_strips(scene)


def move(scene: bpy.types.Scene, line: Line, start_frame: int) -> None:
    """Its sound and its markers."""
    if strip := strip_of(scene, line):
        start = compat.audible_span(strip)[0] if OWNER not in strip else compat.content_start(strip)
        if start != start_frame:  # Or the user has dragged it there already.
            compat.slide_strip(strip, start_frame - (line.start_frame if OWNER in strip else start))
    for marker in _markers(scene, line):
        marker.frame += start_frame - line.start_frame


def mark_words(scene: bpy.types.Scene, line: Line) -> list[tuple[str, int]]:
    made = (scene.timeline_markers.new(text, frame=round(at)) for text, at, _ in line.words if text)
    return [(marker.name, marker.frame) for marker in made]


def _markers(scene: bpy.types.Scene, line: Line) -> list[bpy.types.TimelineMarker]:
    ours = set(line.markers)
    return [m for m in scene.timeline_markers if (m.name, m.frame) in ours and m.camera is None]


def remove(scene: bpy.types.Scene, line: Line) -> None:
    for marker in _markers(scene, line):
        scene.timeline_markers.remove(marker)
    for strip in [s for s in compat.all_strips(scene) if belongs_to(s, line)]:
        if strip.get(OWNER) != line.id:
            strip[_ANIMATED_BY] = strip[_ANIMATED_BY].replace(line.id, "").strip()
            if not strip[_ANIMATED_BY]:
                del strip[_ANIMATED_BY]
        else:
            remove_strip(scene, strip)


def remove_strip(scene: bpy.types.Scene, strip: Any) -> None:
    sound = strip.sound
    compat.strips(scene, inside=strip.parent_meta()).remove(strip)
    if sound and not sound.users:
        bpy.data.sounds.remove(sound)
