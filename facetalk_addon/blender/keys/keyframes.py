"""Read, remove and write a line's keys, leaving the user's own keys alone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Bools, Floats
from ...editing import anchors, edits, key_arrays
from ...editing.edits import BASELINE_COLUMNS, Edits
from ...editing.key_arrays import FRAME
from ...motion.fit_keys import Keys, flat_keys
from ...rigs.controls import Control
from ..compat import Channelbag
from ..data import actions, fcurves, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, Line
from . import locate
from .locate import fcurve_of, owned_by_line


@dataclass(frozen=True, eq=False)
class Draft:
    """One curve of a line, held apart as its generated keys and the user's edits to them."""

    curve: CurveRecord
    keys: Keys
    edits: Edits
    is_frozen: bool = False  # The user has locked or baked its F-curve.


Drafts = dict[Control, Draft]


def read_drafts(blocks: Datablocks, line: Line, lines: Sequence[Line]) -> Drafts:
    """Return the line's curves, each split into keys and edits. `lines` are all the character's."""
    drafts = {}
    for curve in (curve for curve in line.curves if not curve.is_lost):
        fcurve, deleted = fcurve_of(blocks, line, curve), key_arrays.unpack(curve.deleted, 3)
        baseline = key_arrays.unpack(curve.baseline, BASELINE_COLUMNS)
        found, is_frozen = Edits(deleted=deleted, is_deleted=True), fcurves.is_frozen(fcurve)
        if fcurve is not None:
            rows = fcurves.read(fcurve)
            rows = rows[owned_by_line(rows, line, curve, lines)]
            found = edits.find_edits(rows, baseline, deleted, stepped=curve.stepped)
            curve = replace(curve, outside_frames=tuple(rows[:, FRAME])) if is_frozen else curve
        resting = flat_keys([line.start_frame], curve.neutral_value)
        keys = edits.generated_keys(baseline) if len(baseline) else resting
        drafts[curve.control] = Draft(curve, keys, found, is_frozen)
    return drafts


def current_drafts(blocks: Datablocks, line: Line) -> tuple[Line, Drafts]:
    """Return a line as it is now, with its drafts, for a caller that will change nothing."""
    lines = locate.locate_lines(blocks)
    line = line_store.find(lines, line) or line
    return line, read_drafts(blocks, line, lines)


def count_edits(drafts: Drafts) -> int:
    """Return how many keys the user has changed or added."""
    return sum(len(draft.edits.changed) for draft in drafts.values())


def remove_keys(blocks: Datablocks, line: Line, lines: Sequence[Line]) -> None:
    """Remove the line's keys and edits. The F-curves stay, with their modifiers and colours."""
    for curve in line.curves:
        fcurve = fcurve_of(blocks, line, curve)
        if fcurves.is_frozen(fcurve):
            continue
        if fcurve is not None:
            fcurve = fcurves.ensure(_ensure_channelbag(blocks, line, curve), curve.control)
            rows = fcurves.read(fcurve)
            ours = owned_by_line(rows, line, curve, lines)
            our_frames = np.r_[rows[ours, FRAME], curve.outside_frames]
            near = key_arrays.distance_to_nearest(rows[:, FRAME], our_frames)
            ours |= anchors.is_anchor_key(rows) & (near <= anchors.REACH_FRAMES + 1)
            fcurves.write(fcurve, rows[~ours])
        blocks.set(curve.control, curve.pose_value)


def write_draft(blocks: Datablocks, line: Line, draft: Draft, others: list[Line]) -> CurveRecord:
    """Write a draft's keys and edits to its F-curve, and return the record to store.

    A draft with no generated keys holds the edits that a removed line leaves behind.
    """
    curve, changed, is_removed = draft.curve, draft.edits.changed, not len(draft.keys.frames)
    if draft.is_frozen:
        return curve
    fcurve = None
    if not draft.edits.is_deleted:
        fcurve = fcurves.ensure(_ensure_channelbag(blocks, line, curve), curve.control)
    rows = fcurves.read(fcurve)
    rows = rows[~(anchors.is_anchor_key(rows) & _is_inside(rows[:, FRAME], line))]
    # An edit may have been carried onto a key of the next line, or of the user's.
    rows = rows[~(np.isin(rows[:, FRAME], changed[:, FRAME]) & key_arrays.is_generated(rows))]
    changed = key_arrays.shift(changed, 0.5 * np.isin(changed[:, FRAME], rows[:, FRAME]), 0)
    carried = replace(draft.edits, changed=changed)
    new, baseline = edits.merge(draft.keys, carried, rows[:, FRAME], stepped=curve.stepped)
    outside = changed[is_removed | ~_is_inside(changed[:, FRAME], line), FRAME]
    if fcurve is not None:
        claims = {} if curve.in_strip else locate.claims(others, curve.control)
        taken = [claim.frames for claim in claims.values()] + ([] if is_removed else [line.frames])
        rest = curve.neutral_value if is_removed else float(draft.keys.values[-1])
        user_keys, rows = rows[np.isin(rows[:, FRAME], curve.user_frames)], np.r_[rows, new]
        around = anchors.frames_around(outside, rows, taken)
        rows = np.r_[rows, anchors.make_keys(around, rest, stepped=curve.stepped)]
        if len(user_keys) and not is_removed:
            holds = anchors.hold_user_keys(user_keys, line.frames)
            rows = np.r_[rows, holds[~np.isin(holds[:, FRAME], rows[:, FRAME])]]
        fcurves.write(fcurve, rows)
    return replace(
        curve,
        baseline=key_arrays.pack(baseline),
        deleted=key_arrays.pack(carried.deleted),
        is_deleted=carried.is_deleted,
        outside_frames=tuple(outside.astype(np.float32).tolist()),
    )


def tidy_fcurves(blocks: Datablocks, line: Line) -> None:
    """Remove the F-curves that an old line has left empty, and anchor the user's keys on others."""
    for curve in line.curves:
        fcurve = fcurve_of(blocks, line, curve)
        if fcurve is None or fcurves.is_frozen(fcurve):
            continue
        if not fcurve.keyframe_points and not fcurve.modifiers:
            _ensure_channelbag(blocks, line, curve).fcurves.remove(fcurve)
        elif not curve.in_strip and not curve.stepped:
            rows, rest = fcurves.read(fcurve), curve.neutral_value
            if len(ends := anchors.frames_after_removal(rows, line.frames, rest)):
                fcurves.write(fcurve, np.r_[rows, anchors.make_keys(ends, rest, stepped=False)])


@contextmanager
def mute_head(blocks: Datablocks, lines: Sequence[Line]) -> Iterator[None]:
    """Mute these lines' head motion during the block, so that the user's own pose shows."""
    curves = [(line, c) for line in lines for c in line.curves if c.control.group == "Head"]
    found = [(c, f) for line, c in curves if (f := fcurve_of(blocks, line, c)) and not f.mute]
    try:
        for curve, fcurve in found:
            fcurve.mute = True
            blocks.set(curve.control, curve.pose_value)
        yield
    finally:
        for _, fcurve in found:
            fcurve.mute = False


def _ensure_channelbag(blocks: Datablocks, line: Line, curve: CurveRecord) -> Channelbag:
    return actions.ensure_channelbag(blocks[curve.control.owner], line if curve.in_strip else None)


def _is_inside(frames: Floats, line: Line) -> Bools:
    return (frames >= line.start_frame) & (frames <= line.end_frame)
