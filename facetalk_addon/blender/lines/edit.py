"""Change an existing line: redo it or a part, move it, lock a part, or discard its edits."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import bpy

from ...editing.edits import Edits
from ...errors import InputError, warn
from ...motion.performance import Performance
from ...rigs.controls import PARTS, LinePart
from ...settings import Settings
from ..data import characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..data.scene_time import whole_frame
from ..keys import commit, keep_edits, keyframes, locate
from ..keys.commit import LineChange
from ..keys.placement import KeyPlacement
from ..sound import playback, sequencer
from ..sound.sequencer import AudioSource, scene_of
from . import apply_line, overlaps, speak
from .request import LineRequest, RedoScope

Parts = str | Iterable[str]


@dataclass(frozen=True)
class Redo:
    """A planned redo: what to perform, which may take long, and how much of it to key."""

    line: Line
    text: str
    settings: Settings
    scope: RedoScope

    def audio(self, scene: bpy.types.Scene) -> AudioSource | None:
        """Return the line's recording, if it has one. Refuses a line whose strip has gone."""
        audio, name = sequencer.recording_of(scene, self.line), self.line.strip
        if name and not audio:
            raise InputError(f"The strip '{name}' has gone. Add it again, and animate that.")
        return audio

    def apply(self, scene: bpy.types.Scene, rig: bpy.types.Object, acted: Performance) -> Line:
        """Key the new performance in place of the line, and return the new line."""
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
    line = line_store.require_line(rig, line)
    redo = plan_redo(line, text, settings, parts, frames, new_take=new_take)
    scene = scene or scene_of(rig, line)
    performance = speak.perform_in_scene(scene, redo.text, redo.settings, redo.audio(scene))
    return redo.apply(scene, rig, performance)


def plan_redo(
    line: Line,
    text: str | None = None,
    settings: Settings | None = None,
    parts: Parts = PARTS,
    frames: Sequence[int] | None = None,
    *,
    new_take: bool = False,
) -> Redo:
    """Check a redo's arguments, as for `redo_line`, and choose its seeds."""
    settings = settings or line.settings
    if settings is None:
        raise InputError("This line is older than lines' own settings. Speak it once more first.")
    free = tuple(part for part in _parse_parts(parts) if part not in line.locked)
    if not free:
        raise InputError("There is nothing to redo. Choose a part that is not locked.")
    span = range(whole_frame(frames[0]), whole_frame(frames[-1]) + 1) if frames else None
    if span is not None and not (span and line.overlaps(span)):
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
    """Move a line's keys, edits, sound and markers, and the rest of its dialogue, if any."""
    blocks, _, old = commit.open_line(character, line)
    scene = scene or scene_of(blocks.character, old)
    by = whole_frame(start_frame) - old.start_frame
    linked = overlaps.linked_lines(blocks.character, old)
    moves = [_prepare_move(scene, rig, each, by) for rig, each in linked]
    new, *_ = [move() for move in moves]
    if new.start_frame < 0:
        warn([apply_line.BEFORE_ZERO])
    return new


def _prepare_move(
    scene: bpy.types.Scene, rig: bpy.types.Object, line: Line, by: int
) -> Callable[[], Line]:
    """Check that a line can move by this many frames, and return a function that moves it."""
    blocks, existing, old = commit.open_line(rig, line)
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
    drafts = keep_edits.carry_over(old, before, {}, KeyPlacement(blocks, new, existing, [old]))

    def move() -> Line:
        with playback.track_changes(scene, new):
            if apply_line.is_only_on(blocks.character, old):
                sequencer.move(scene, old, new.start_frame)
        return commit.write(blocks, existing, [LineChange([old], new, drafts)])[0]

    return move


def lock_parts(character: bpy.types.Object, line: Line, parts: Parts) -> Line:
    """Lock these parts, so that a redo keeps their keys, and unlock all the others."""
    rig = characters.require_character(character)
    old = line_store.require_line(rig, line)
    new = replace(old, locked=_parse_parts(parts))
    line_store.store(rig, [new if each.id == old.id else each for each in line_store.lines(rig)])
    return new


def discard_edits(character: bpy.types.Object, line: Line, parts: Parts = PARTS) -> Line:
    """Bring back the keys of these parts as they were generated. Locked parts stay."""
    blocks, existing, old = commit.open_line(character, line)
    chosen = set(_parse_parts(parts)) - set(old.locked)
    drafts = {
        control: replace(draft, edits=Edits()) if control.part in chosen else draft
        for control, draft in keyframes.read_drafts(blocks, old, existing).items()
    }
    return commit.write(blocks, existing, [LineChange([old], old, drafts)])[0]


def count_edits(character: bpy.types.Object, line: Line) -> int:
    """Return how many of the line's keys the user has changed or added."""
    return keyframes.count_edits(keyframes.current_drafts(Datablocks(character), line)[1])


def _parse_parts(parts: Parts) -> tuple[LinePart, ...]:
    asked = {parts} if isinstance(parts, str) else set(parts)
    if unknown := asked - set(PARTS):
        raise InputError(f"'{min(unknown)}' is no part of a line. Use {', '.join(PARTS)}.")
    return tuple(part for part in PARTS if part in asked)
