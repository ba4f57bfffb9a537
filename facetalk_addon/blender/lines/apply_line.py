"""Put one line on a character, or take it off: its keys, sound and markers together."""

import math
import uuid
from collections.abc import Sequence
from dataclasses import replace

import bpy

from ...editing import splice
from ...editing.edits import Edits
from ...errors import warn
from ...formats.documents.mapping_json import to_json
from ...motion.end_early import end_within
from ...motion.fit_keys import flat_keys
from ...motion.performance import Performance
from ...rigs.controls import PARTS
from ...rigs.retarget import own_head
from ...takes import with_takes
from .. import compat
from ..character import mapping_store
from ..data import characters, line_store, overrides
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..head import fap_zones
from ..keys import commit, keep_edits, keyframes, locate, nla_blend
from ..keys.commit import LineChange
from ..keys.generate import generate_keys
from ..keys.placement import KeyPlacement
from ..sound import packed_sound, playback, sequencer
from . import overlaps
from .request import LineRequest

NO_SOUND = "This Blender is built without sound, so the line is silent. Use bpy 4.5 or later."
KEYS_ELSEWHERE = "The old line's keys were moved or are in an NLA strip. Remove them by hand."
BEFORE_ZERO = "Blender plays from frame 0, so the line's start is cut off. Start it later."
NO_NLA = "Part of the line is in an NLA strip, but the NLA is off or a track is solo. Change that."
LIPS_LOCKED = "The lips are locked, so they do not say the new words. Unlock them, and redo."


def check_line(
    scene: bpy.types.Scene, rig: bpy.types.Object, request: LineRequest, performance: Performance
) -> range:
    """Return the frames that the line would take. Refuses what `apply` would, idling aside."""
    blocks, existing = commit.open_lines(rig)
    mapping_store.mapped_rig(blocks.character).check()
    others = [old for old in existing if not old.is_idle or old.id == request.scope.line]
    line, found, _ = _place_line(scene, request, performance, others)
    if not request.strip:
        sequencer.free_channel(scene, line, found.replaced)
    return line.frames


def apply(
    scene: bpy.types.Scene, rig: bpy.types.Object, request: LineRequest, performance: Performance
) -> Line:
    """Key the line, add its sound and markers, and return it. Any refusal comes before a change."""
    blocks, existing = commit.open_lines(rig)
    mapped = mapping_store.mapped_rig(blocks.character)
    blocks, notes = mapped.blocks, mapped.check()
    line, found, room = _place_line(scene, request, performance, existing)
    strip, settings, scope = request.strip, request.settings, request.scope
    leaving = [old for old in found.replaced if is_only_on(blocks.character, old)]
    channel = strip.channel if strip else sequencer.free_channel(scene, line, leaving)

    performance = with_takes(performance, settings, line.takes) if settings else performance
    performance = end_within(performance, room)
    placement = KeyPlacement(blocks, line, existing, found.replaced)
    looks = [(time, request.cast[name]) for time, name in performance.attention if request.cast]
    if not looks and (target := request.listener or scene.camera):
        looks = [(0, target)]
    with fap_zones.add_zones(blocks.character, performance, notes):
        drafts, followers = generate_keys(scene, mapped, placement, performance, looks, notes)
        overrides.check_editable(blocks, (*drafts, *followers))
        kept = {*line.locked, *(set(PARTS) - set(scope.parts))}
        for old in found.replaced:
            before = keyframes.read_drafts(blocks, old, existing)
            drafts = keep_edits.carry_over(old, before, drafts, placement, kept, scope.frames)
            if locate.has_lost_keys(blocks, old):
                notes.append(KEYS_ELSEWHERE)
            if "lips" in line.locked and old.text != line.text:
                notes.append(LIPS_LOCKED)
        changes = [_shorten(blocks, old, existing, line.start_frame - 1) for old in found.shortened]

        has_sound = performance.utterance.audio.samples.any() or (request.file and not line.role)
        overrides.make_editable(blocks, (*drafts, *followers))
        with playback.track_changes(scene, line):
            if strip:
                sequencer.link_user_strip(scene, strip, line)
            elif compat.HAS_SOUND and has_sound:
                packed_sound.place(scene, line, performance, channel, leaving, request.file)
            for old in leaving:
                sequencer.remove(scene, old)
    line = replace(line, markers=sequencer.mark_words(scene, line) if request.markers else [])
    change = LineChange(found.replaced, line, drafts, followers)
    is_usual = mapped.listed in (own_head.MAPPING, own_head.WITH_CHEST)
    used = "" if is_usual else to_json(mapped.listed)
    line = commit.write(blocks, existing, [*changes, change], mapping=used)[-1]
    warn(notes + _result_warnings(blocks, line, keyframes.count_edits(drafts)))
    return line


def remove(
    scene: bpy.types.Scene, rig: bpy.types.Object, line: Line, *, discard_edits: bool = False
) -> None:
    """Remove one character's line. The keys that the user changed or added stay, unless told."""
    blocks, existing, old = commit.open_line(rig, line)
    notes = [KEYS_ELSEWHERE] if locate.has_lost_keys(blocks, old) else []
    left = {
        control: replace(draft, keys=flat_keys([], 0), edits=Edits(draft.edits.changed))
        for control, draft in keyframes.read_drafts(blocks, old, existing).items()
        if len(draft.edits.changed) and not discard_edits
    }
    if is_only_on(blocks.character, old):
        sequencer.remove(scene, old)
    commit.write(blocks, existing, [LineChange([old], old, left, is_removed=True)])
    playback.restore(scene)
    warn(notes)


def is_only_on(rig: bpy.types.Object, line: Line) -> bool:
    """Return whether no other character has this line. A duplicate shares it, and its sound."""
    rigs = (t for t in bpy.data.objects if t != rig and characters.has_lines(t) and not t.library)
    return all(other.id != line.id for thing in rigs for other in line_store.lines(thing))


def _place_line(
    scene: bpy.types.Scene, request: LineRequest, performance: Performance, existing: list[Line]
) -> tuple[Line, overlaps.Overlaps, float]:
    """Return the new line with no curves yet, the lines in its way, and its frames of room."""
    start, strip = request.start_frame, request.strip
    length = math.ceil(performance.utterance.audio.duration * performance.fps)
    sound = range(*compat.audible_span(strip)) if strip else range(start, start + length)
    room = overlaps.frames_available(scene, sound, strip, existing) if request.audio else math.inf
    line = _new_line(request, end_within(performance, room), sound.start)
    found = overlaps.find_overlaps(scene, line, strip, existing, request.scope.line)
    return _inherit(line, found.replaced[0], request) if found.replaced else line, found, room


def _new_line(request: LineRequest, performance: Performance, start: int) -> Line:
    """Return a line for the performance, with its words' frames but no curves yet."""

    def frame(seconds: float) -> float:
        return round(start + float(seconds) * performance.fps, 3)

    # A listener's edits go with the speaker's words.
    conversation = performance.company
    words = (conversation.whole if conversation else performance.utterance).words
    return Line(
        uuid.uuid4().hex[:12],
        request.text if request.text.strip() else performance.heard or "",
        start,
        start + performance.frame_count - 1,
        audio=str(request.file.absolute()) if request.file else "",
        strip=request.strip.name if request.strip else "",
        settings=request.settings,
        listener=request.listener.name if request.listener else "",
        words=tuple((timed.word.text, frame(timed.start), frame(timed.end)) for timed in words),
        nla=bool(request.nla),
        is_heard=not request.text.strip(),
        role=request.role,
        dialogue=request.dialogue,
    )


def _inherit(line: Line, old: Line, request: LineRequest) -> Line:
    """Return the line with the locks, takes and NLA choice of the one that it replaces."""
    takes, scope = old.takes, request.scope
    if line.settings and line.seed != old.seed:  # A new take, but for the parts that stay.
        stay = (part for part in PARTS if part in old.locked or part not in scope.parts)
        takes = {part: takes.get(part, old.seed) for part in stay}
    takes, nla = takes | (scope.takes or {}), old.nla if request.nla is None else request.nla
    earlier = (*old.earlier, old.id) if scope.line else ()
    return replace(line, locked=old.locked, takes=takes, nla=nla, earlier=earlier)


def _shorten(blocks: Datablocks, old: Line, lines: Sequence[Line], end: int) -> LineChange:
    """Return the change that brings a line to rest by an earlier frame."""
    drafts = keyframes.read_drafts(blocks, old, lines).items()
    cut = {c: replace(d, keys=splice.end_early(d.keys, old.start_frame, end)) for c, d in drafts}
    return LineChange([old], replace(old, end_frame=end), cut)


def _result_warnings(blocks: Datablocks, line: Line, edits: int) -> list[str]:
    layered = {curve.control.owner for curve in line.curves if curve.in_strip}
    keys = "1 key" if edits == 1 else f"{edits} keys"
    troubles = {
        f"Kept {keys} that you changed or added. Discard Edits starts afresh.": edits,
        NO_SOUND: not compat.HAS_SOUND,
        BEFORE_ZERO: line.start_frame < 0,
        NO_NLA: any(nla_blend.strips_are_muted(blocks[name]) for name in layered if name in blocks),
    }
    return [note for note, holds in troubles.items() if holds]
