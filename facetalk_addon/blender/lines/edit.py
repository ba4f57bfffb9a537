"""Change a line that is there: redo it or a part, move it, lock a part, or discard the edits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import bpy

from ...editing.edits import Edits
from ...errors import InputError, warn
from ...motion.performance import Performance
from ...pipeline import perform
from ...rigs.controls import PARTS
from ...settings import Settings
from ..data import characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..data.scene_time import frame_rate, whole_frame
from ..keys import commit, keep_edits, keyframes, locate
from ..keys.commit import LineChange
from ..keys.placement import KeyPlacement
from ..sound import decode_audio, playback, sequencer
from ..sound.sequencer import scene_of
from . import apply_line, overlaps, speak
from .request import LineRequest, RedoScope

Parts = str | Iterable[str]


@dataclass(frozen=True)
class Redo:
    """What to perform, which may take long; and then how much of it to key."""

    line: Line
    text: str
    settings: Settings
    scope: RedoScope

    def audio(self, scene: bpy.types.Scene) -> Any:
        audio, name = sequencer.recording_of(scene, self.line), self.line.strip
        if name and not audio:
            raise InputError(f"The strip '{name}' has gone. Add it again, and animate that.")
        return audio

    def apply(self, scene: bpy.types.Scene, rig: bpy.types.Object, acted: Performance) -> Line:
        line = line_store.require_line(rig, self.line)
        request = LineRequest(
            self.text,
            line.start_frame,
            scene.objects.get(line.listener),
            markers=bool(line.markers),
            audio=self.audio(scene),
            settings=self.settings,
            scope=replace(self.scope, line=line.id),
        )
        return speak.key_line(scene, rig, request, acted)


def redo_line(
    character: bpy.types.Object,
    line: Line,
    text: str | None = None,
    settings: Settings | None = None,
    *,
    parts: Parts = PARTS,
    frames: Sequence[int] | None = None,
    new_take: bool = False,
    scene: bpy.types.Scene | None = None,
) -> Line:
    """Generate the line again, with its own text and settings unless others are given.

    Only the `parts` change, and only from the first to the last of the `frames`. Edits stay.
    """
    rig = characters.require_character(character)
    redo = plan_redo(
        line_store.require_line(rig, line), text, settings, parts, frames, new_take=new_take
    )
    scene = scene or scene_of(rig, redo.line)
    audio = decode_audio.decode(scene, redo.audio(scene))
    acted = perform(redo.text, redo.settings, audio=audio, fps=frame_rate(scene))
    return redo.apply(scene, rig, acted)


def plan_redo(
    line: Line,
    text: str | None = None,
    settings: Settings | None = None,
    parts: Parts = PARTS,
    frames: Sequence[int] | None = None,
    *,
    new_take: bool = False,
) -> Redo:
    settings = settings or line.settings
    if settings is None:
        raise InputError("This line is older than lines' own settings. Speak it once more first.")
    free = tuple(part for part in _parse_parts(parts) if part not in line.locked)
    if not free:
        raise InputError("There is nothing to redo. Choose a part that is not locked.")
    span = range(whole_frame(frames[0]), whole_frame(frames[-1]) + 1) if frames else None
    if span is not None and (not span or span[0] > line.end_frame or span[-1] < line.start_frame):
        raise InputError(f"Give frames within the line, {line.start_frame} to {line.end_frame}.")
    seed = max([settings.seed, *line.takes.values()]) + 1
    takes = dict.fromkeys(free, seed) if new_take else {}
    if new_take and span is None and len(free) + len(line.locked) == len(PARTS):
        settings, takes = replace(settings, seed=seed), {}
    own = "" if line.is_heard else line.text
    return Redo(line, own if text is None else text, settings, RedoScope("", free, span, takes))


def move_line(
    character: bpy.types.Object,
    line: Line,
    start_frame: float,
    *,
    scene: bpy.types.Scene | None = None,
) -> Line:
    """Its keys, edits, sound and markers move together, and so does the rest of its dialogue."""
    blocks, _, old = _open_line(character, line)
    scene = scene or scene_of(blocks.character, old)
    by = whole_frame(start_frame) - old.start_frame
    moves = [
        _prepare_move(scene, *each, by) for each in overlaps.linked_lines(blocks.character, old)
    ]
    new, *_ = [move() for move in moves]
    warn([apply_line.BEFORE_ZERO] * (new.start_frame < 0))
    return new


def _prepare_move(
    scene: bpy.types.Scene, rig: bpy.types.Object, line: Line, by: int
) -> Callable[[], Line]:
    """This checks the move, and what it returns makes it."""
    blocks, existing, old = _open_line(rig, line)
    new = replace(
        old,
        start_frame=old.start_frame + by,
        end_frame=old.end_frame + by,
        markers=[(name, frame + by) for name, frame in old.markers],
        words=tuple((text, start + by, end + by) for text, start, end in old.words),
    )
    overlaps.check_clear(new, [other for other in existing if other.id != old.id])
    before = keyframes.read_drafts(blocks, old, existing)
    if locate.has_lost_keys(blocks, old) or any(draft.is_frozen for draft in before.values()):
        raise InputError("Some of the line's curves are locked or gone. Unlock them, or redo it.")
    drafts = keep_edits.carry_over(
        old, before, {}, KeyPlacement(blocks, new, existing, [old]), PARTS, None
    )

    def move() -> Line:
        with playback.track_changes(scene, new):
            if apply_line.is_only_on(blocks.character, old):
                sequencer.move(scene, old, new.start_frame)
        return commit.write(blocks, existing, [LineChange([old], new, drafts)])[0]

    return move


def lock_parts(character: bpy.types.Object, line: Line, parts: Parts) -> Line:
    """These parts keep their keys when the line is generated again. All others are unlocked."""
    rig = characters.require_character(character)
    old = line_store.require_line(rig, line)
    new = replace(old, locked=_parse_parts(parts))
    line_store.store(rig, [new if each.id == old.id else each for each in line_store.lines(rig)])
    return new


def discard_edits(character: bpy.types.Object, line: Line, parts: Parts = PARTS) -> Line:
    """Bring back the keys as they were generated, but for locked parts."""
    blocks, existing, old = _open_line(character, line)
    chosen = set(_parse_parts(parts)) - set(old.locked)
    drafts = {
        control: replace(draft, edits=Edits()) if control.part in chosen else draft
        for control, draft in keyframes.read_drafts(blocks, old, existing).items()
    }
    return commit.write(blocks, existing, [LineChange([old], old, drafts)])[0]


def count_edits(character: bpy.types.Object, line: Line) -> int:
    """The keys that the user has changed or added."""
    blocks = Datablocks(character)
    existing = locate.locate_lines(blocks, line_store.lines(character))
    drafts = keyframes.read_drafts(blocks, line_store.find(existing, line) or line, existing)
    return sum(len(draft.edits.changed) for draft in drafts.values())


def _open_line(character: bpy.types.Object, line: Line) -> tuple[Datablocks, list[Line], Line]:
    blocks, existing = commit.open_lines(character)
    wanted = line_store.require_line(blocks.character, line).id
    return blocks, existing, next(each for each in existing if each.id == wanted)


def _parse_parts(parts: Parts) -> tuple[str, ...]:
    asked = {parts} if isinstance(parts, str) else set(parts)
    if strange := asked - set(PARTS):
        raise InputError(f"'{min(strange)}' is no part of a line. Use {', '.join(PARTS)}.")
    return tuple(part for part in PARTS if part in asked)
