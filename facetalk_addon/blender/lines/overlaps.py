"""What a new line does to the character's others: replace them, hurry them, or be refused."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import bpy

from ...errors import InputError
from .. import compat
from ..data import characters, line_store
from ..data.line_store import Line
from ..sound import sequencer

LAST_FRAME = 1_048_574  # Blender's own limit.


@dataclass(frozen=True)
class Overlaps:
    replaced: list[Line]
    shortened: list[Line]  # Recorded lines whose sound is over, but whose face is still settling.


def frames_available(
    scene: bpy.types.Scene, sound: range, strip: Any, existing: Sequence[Line]
) -> float:
    """Frames from a recording's start to whatever follows it. The face must settle by then."""
    starts = [
        old.start_frame for old in existing if not strip or strip != sequencer.strip_of(scene, old)
    ]
    starts += [compat.audible_span(s)[0] for s in sequencer.user_sound_strips(scene) if strip]
    return min((frame - sound.start for frame in starts if frame >= sound.stop), default=math.inf)


def find_overlaps(
    scene: bpy.types.Scene, line: Line, strip: Any, existing: Sequence[Line], redone: str = ""
) -> Overlaps:
    """A line is said again if it has the same start or strip, or overlaps with the same words."""
    _check_frames(line)
    found = Overlaps([], [])
    has_place = any(old.start_frame == line.start_frame for old in existing)
    for old in existing:
        theirs = sequencer.strip_of(scene, old)
        overlaps = old.start_frame <= line.end_frame and line.start_frame <= old.end_frame
        is_over = theirs and old.start_frame < compat.audible_span(theirs)[1] <= line.start_frame
        is_same = _source(old) == _source(line) and not has_place
        if old.start_frame == line.start_frame or (strip and strip == theirs) or old.id == redone:
            found.replaced.append(old)
        elif not overlaps:
            continue
        elif is_over and (old.audio or old.strip) and not _was_split(old, strip):
            found.shortened.append(old)
        elif _was_split(old, strip) or (not strip and is_same):
            found.replaced.append(old)
        else:
            remedy = (
                f"Start on frame {old.start_frame} to replace that, start after it, or remove it."
            )
            remedy = "Move that line, or remove it." if has_place else remedy
            raise InputError(
                f"This would overlap the line on frames {old.start_frame} to {old.end_frame}. "
                + ("Move the strip, or remove that line." if strip else remedy)
            )
    return found


def dialogue_lines(dialogue: str) -> list[tuple[bpy.types.Object, Line]]:
    rigs = (thing for thing in bpy.data.objects if characters.has_lines(thing))
    lines = ((rig, line) for rig in rigs if not rig.library for line in line_store.lines(rig))
    return [(rig, line) for rig, line in lines if dialogue and line.dialogue == dialogue]


def linked_lines(rig: bpy.types.Object, line: Line) -> list[tuple[bpy.types.Object, Line]]:
    """The line, and the others' in its dialogue. A duplicated character's go their own way."""
    members = dialogue_lines(line.dialogue)
    is_copy = sum(other.id == line.id for _, other in members) > 1
    return [(rig, line), *(pair for pair in members if pair[1].id != line.id and not is_copy)]


def check_clear(line: Line, others: Sequence[Line]) -> None:
    _check_frames(line)
    for old in others:
        if old.start_frame <= line.end_frame and line.start_frame <= old.end_frame:
            raise InputError(
                f"This would overlap the line on frames {old.start_frame} to {old.end_frame}. "
                "Choose another frame, or move that line first."
            )


def _check_frames(line: Line) -> None:
    if max(-line.start_frame, line.end_frame) > LAST_FRAME:
        raise InputError(f"Blender has no frames beyond {LAST_FRAME}. Start the line nearer to 1.")


def _source(line: Line) -> str:
    return line.audio or line.strip or line.text


def _was_split(old: Line, strip: Any) -> bool:
    """The halves of a split strip both remember the line that was made from the whole."""
    return (
        bool(strip)
        and sequencer.belongs_to(strip, old)
        and old.end_frame > compat.audible_span(strip)[1] - 1
    )
