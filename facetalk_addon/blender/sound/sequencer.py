"""Find, move and remove a line's sound strip and timeline markers."""

from pathlib import Path

import bpy

from ...errors import InputError
from .. import compat
from ..compat import SoundStrip
from ..data.line_store import Line
from ..data.typed import current_scene, has_property

AudioSource = Path | SoundStrip  # A recording to animate: a file, or a strip in the sequencer.

OWNER = "facetalk_line"  # On a strip that FaceTalk added: its line's id.
_ANIMATED_BY = "facetalk_acted"  # On a user's strip: the ids of the lines made from it.
CHANNELS = range(1, 129)


def free_channel(scene: bpy.types.Scene, line: Line, replaced: list[Line]) -> int:
    """Return the line's old channel, or the lowest that is empty, unmuted and unlocked."""
    leaving = {old.id for old in replaced}
    taken = set()
    for strip in compat.all_strips(scene):
        if line.overlaps(range(*compat.strip_span(strip))) and strip.get(OWNER) not in leaving:
            taken.add(strip.channel)
    if editor := scene.sequence_editor:
        taken |= {number for number, c in enumerate(editor.channels) if c.mute or c.lock}
    if taken >= set(CHANNELS):
        raise InputError("No sequencer channel is free under this line. Clear one.")
    previous = [strip.channel for strip in compat.all_strips(scene) if strip.get(OWNER) in leaving]
    return next(channel for channel in (*previous, *CHANNELS) if channel not in taken)


def user_sound_strips(scene: bpy.types.Scene) -> list[SoundStrip]:
    """Return the scene's sound strips that FaceTalk did not add."""
    return [strip for strip in compat.sound_strips(scene) if not has_property(strip, OWNER)]


def belongs_to(strip: SoundStrip, line: Line) -> bool:
    """Return whether the strip was added for the line, or the line was made from it."""
    return line.id in (strip.get(OWNER), *strip.get(_ANIMATED_BY, "").split())


def strip_of(scene: bpy.types.Scene, line: Line) -> SoundStrip | None:
    """Return the line's strip. Among copies, it is the one with its name, or else the first."""
    strips = [strip for strip in compat.sound_strips(scene) if belongs_to(strip, line)]
    return min(strips, key=lambda s: (s.name != line.strip, compat.strip_span(s)), default=None)


def scene_of(character: bpy.types.Object, line: Line | None = None) -> bpy.types.Scene:
    """Return the character's scene that has the line's sound, or else the current one."""
    scenes = sorted(character.users_scene, key=lambda scene: scene != bpy.context.scene)
    heard = [scene for scene in scenes if line and strip_of(scene, line)]
    return [*heard, *scenes, current_scene()][0]


def recording_of(scene: bpy.types.Scene, line: Line) -> AudioSource | None:
    """Return what the line was made from. If its file has gone, the packed copy serves."""
    strip = strip_of(scene, line)
    if line.audio and (Path(line.audio).is_file() or not strip):
        return Path(line.audio)
    return strip if line.audio or line.strip else None


def link_user_strip(scene: bpy.types.Scene, strip: SoundStrip, line: Line) -> None:
    """Note on a strip that the line was made from it. No line will remove it after that."""
    strip.pop(OWNER, None)
    strip[_ANIMATED_BY] = f"{strip.get(_ANIMATED_BY, '')} {line.id}".strip()
    enable_audio_sync(scene)


def enable_audio_sync(scene: bpy.types.Scene) -> None:
    scene.sync_mode, scene.use_audio_scrub = "AUDIO_SYNC", True
    compat.show_strips(scene)


def move(scene: bpy.types.Scene, line: Line, start_frame: int) -> None:
    """Move the line's sound strip and markers to a new start frame."""
    if strip := strip_of(scene, line):
        is_ours = has_property(strip, OWNER)
        start = compat.content_start(strip) if is_ours else compat.audible_span(strip)[0]
        if start != start_frame:  # Or the user has dragged it there already.
            compat.slide_strip(strip, start_frame - (line.start_frame if is_ours else start))
    for marker in _markers(scene, line):
        marker.frame += start_frame - line.start_frame


def mark_words(scene: bpy.types.Scene, line: Line) -> list[tuple[str, int]]:
    """Add a timeline marker at each word, and return their names and frames."""
    made = (scene.timeline_markers.new(text, frame=round(at)) for text, at, _ in line.words if text)
    return [(marker.name, marker.frame) for marker in made]


def _markers(scene: bpy.types.Scene, line: Line) -> list[bpy.types.TimelineMarker]:
    ours = set(line.markers)
    return [m for m in scene.timeline_markers if (m.name, m.frame) in ours and m.camera is None]


def remove(scene: bpy.types.Scene, line: Line) -> None:
    """Remove the line's markers and its own strips. A strip of the user's is only unlinked."""
    for marker in _markers(scene, line):
        scene.timeline_markers.remove(marker)
    for strip in [s for s in compat.sound_strips(scene) if belongs_to(s, line)]:
        if strip.get(OWNER) == line.id:
            remove_strip(scene, strip)
        elif others := strip.pop(_ANIMATED_BY).replace(line.id, "").strip():
            strip[_ANIMATED_BY] = others


def remove_strip(scene: bpy.types.Scene, strip: SoundStrip) -> None:
    sound = strip.sound
    compat.strips(scene, inside=strip.parent_meta()).remove(strip)
    if sound and not sound.users:
        bpy.data.sounds.remove(sound)
