"""Decide whether a new line replaces the character's others, shortens them, or is refused."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import bpy

from ...errors import InputError
from .. import compat
from ..compat import SoundStrip
from ..data import characters, line_store
from ..data.line_store import Line
from ..sound import sequencer

LAST_FRAME = 1_048_574  # Blender's own limit.


@dataclass(frozen=True)
class Overlaps:
    """The existing lines that must make way for a new one."""

    replaced: list[Line]
    shortened: list[Line]  # Recorded lines whose sound is over, but whose face is still settling.


def frames_available(
    scene: bpy.types.Scene, sound: range, strip: SoundStrip | None, existing: Sequence[Line]
) -> float:
    """Return the frames from a recording's start to the next line or strip, or infinity."""
    others = (old for old in existing if not strip or strip != sequencer.strip_of(scene, old))
    starts = [old.start_frame for old in others]
    starts += [compat.audible_span(s)[0] for s in sequencer.user_sound_strips(scene) if strip]
    return min((frame - sound.start for frame in starts if frame >= sound.stop), default=math.inf)


def find_overlaps(
    scene: bpy.types.Scene, line: Line, strip: SoundStrip | None, existing: list[Line], redone: str
) -> Overlaps:
    """Return the lines that a new one replaces or shortens, and refuse any other overlap.

    It replaces a line with the same start or strip, or one with the same words that it overlaps.
    """
    _check_frames(line)
    found = Overlaps([], [])
    has_place = any(old.start_frame == line.start_frame for old in existing)
    for old in existing:
        sound = sequencer.strip_of(scene, old)
        is_over = sound and old.start_frame < compat.audible_span(sound)[1] <= line.start_frame
        is_same = _source(old) == _source(line) and not has_place
        if old.start_frame == line.start_frame or (strip and strip == sound) or old.id == redone:
            found.replaced.append(old)
        elif not old.overlaps(line.frames):
            continue
        elif is_over and (old.audio or old.strip) and not _was_split(old, strip):
            found.shortened.append(old)
        elif _was_split(old, strip) or (not strip and is_same):
            found.replaced.append(old)
        elif strip:
            raise _overlap_error(old, "Move the strip, or remove that line.")
        elif has_place:
            raise _overlap_error(old, "Move that line, or remove it.")
        else:
            start = f"Start on frame {old.start_frame} to replace that"
            raise _overlap_error(old, f"{start}, start after it, or remove it.")
    return found


def dialogue_lines(dialogue: str) -> list[tuple[bpy.types.Object, Line]]:
    """Return each character that has a line in this dialogue, with that line."""
    rigs = (thing for thing in bpy.data.objects if characters.has_lines(thing))
    lines = ((rig, line) for rig in rigs if not rig.library for line in line_store.lines(rig))
    return [(rig, line) for rig, line in lines if dialogue and line.dialogue == dialogue]


def linked_lines(rig: bpy.types.Object, line: Line) -> list[tuple[bpy.types.Object, Line]]:
    """Return the line and the rest of its dialogue. A duplicated character's stands alone."""
    members = dialogue_lines(line.dialogue)
    is_copy = sum(other.id == line.id for _, other in members) > 1
    return [(rig, line), *(pair for pair in members if pair[1].id != line.id and not is_copy)]


def check_clear(line: Line, others: Sequence[Line]) -> None:
    """Refuse a line that overlaps any of the others."""
    _check_frames(line)
    if old := next((old for old in others if old.overlaps(line.frames)), None):
        raise _overlap_error(old, "Choose another frame, or move that line first.")


def _overlap_error(old: Line, remedy: str) -> InputError:
    frames = f"{old.start_frame} to {old.end_frame}"
    return InputError(f"This would overlap the line on frames {frames}. {remedy}")


def _check_frames(line: Line) -> None:
    if max(-line.start_frame, line.end_frame) > LAST_FRAME:
        raise InputError(f"Blender has no frames beyond {LAST_FRAME}. Start the line nearer to 1.")


def _source(line: Line) -> str:
    return line.audio or line.strip or line.text


def _was_split(old: Line, strip: SoundStrip | None) -> bool:
    """Return whether the strip is a piece of a longer one, from which the line was made."""
    if strip is None or not sequencer.belongs_to(strip, old):
        return False
    return old.end_frame >= compat.audible_span(strip)[1]
