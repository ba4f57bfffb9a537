"""Take a line's curves off a character and put others on, leaving the user's own keys alone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import Floats
from ...editing import anchors, edits, key_arrays
from ...editing.edits import BASELINE_COLUMNS, Edits
from ...editing.key_arrays import FRAME
from ...motion.fit_keys import Keys, flat_keys
from ...rigs.controls import Control
from ..data import actions, fcurves
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, Line
from . import locate
from .locate import fcurve_of, owned_by_line


@dataclass(frozen=True, eq=False)
class Draft:
    """A curve as generated keys and the user's edits to them."""

    curve: CurveRecord
    keys: Keys
    edits: Edits
    is_frozen: bool = False  # The user has locked or baked its F-curve.


Drafts = dict[Control, Draft]


def read_drafts(blocks: Datablocks, line: Line, lines: Sequence[Line]) -> Drafts:
    """Its curves as they are now, among all the character's `lines`. Nothing is changed."""
    drafts = {}
    for curve in (curve for curve in line.curves if not curve.is_lost):
        fcurve, deleted = fcurve_of(blocks, line, curve), key_arrays.unpack(curve.deleted, 3)
        baseline = key_arrays.unpack(curve.baseline, BASELINE_COLUMNS)
        made, is_frozen = Edits(deleted=deleted, is_deleted=True), fcurves.is_frozen(fcurve)
        if fcurve is not None:
            rows = fcurves.read(fcurve)
            rows = rows[owned_by_line(rows, line, curve, lines)]
            made = edits.find_edits(rows, baseline, deleted, stepped=curve.stepped)
            curve = replace(curve, outside_frames=tuple(rows[:, FRAME])) if is_frozen else curve
        keys = (
            edits.generated_keys(baseline)
            if len(baseline)
            else flat_keys([line.start_frame], curve.neutral_value)
        )
        drafts[curve.control] = Draft(curve, keys, made, is_frozen)
    return drafts


def remove_keys(blocks: Datablocks, line: Line, lines: Sequence[Line]) -> None:
    """Take off its keys and the edits. The F-curves stay, with their modifiers and colours."""
    for curve in line.curves:
        fcurve = fcurve_of(blocks, line, curve)
        if fcurves.is_frozen(fcurve):
            continue
        if fcurve is not None:
            fcurve = fcurves.ensure(_ensure_channelbag(blocks, line, curve), curve.control)
            rows = fcurves.read(fcurve)
            ours = owned_by_line(rows, line, curve, lines)
            near = key_arrays.distance_to_nearest(
                rows[:, FRAME], np.r_[rows[ours, FRAME], curve.outside_frames]
            )
            ours |= anchors.is_anchor_key(rows) & (near <= anchors.REACH_FRAMES + 1)
            fcurves.write(fcurve, rows[~ours])
        blocks.set(curve.control, curve.pose_value)


def write_draft(
    blocks: Datablocks, line: Line, draft: Draft, others: Sequence[Line]
) -> CurveRecord:
    """A draft with no generated keys is what a removed line leaves."""
    curve, made, is_removed = draft.curve, draft.edits, not len(draft.keys.frames)
    if draft.is_frozen:
        return curve
    fcurve = (
        None
        if made.is_deleted
        else fcurves.ensure(_ensure_channelbag(blocks, line, curve), curve.control)
    )
    rows = key_arrays.EMPTY if fcurve is None else fcurves.read(fcurve)
    rows = rows[~(anchors.is_anchor_key(rows) & _is_inside(rows[:, FRAME], line))]
    # An edit may have been carried onto a key of the next line, or of the user's.
    rows = rows[~(np.isin(rows[:, FRAME], made.changed[:, FRAME]) & key_arrays.is_generated(rows))]
    is_taken = np.isin(made.changed[:, FRAME], rows[:, FRAME])
    made = replace(made, changed=key_arrays.shift(made.changed, 0.5 * is_taken, 0))
    new, baseline = edits.merge(draft.keys, made, rows[:, FRAME], stepped=curve.stepped)
    outside_frames = made.changed[is_removed | ~_is_inside(made.changed[:, FRAME], line), FRAME]
    if fcurve is not None:
        claimed = {} if curve.in_strip else locate.claims(others, curve.control)
        taken = [claim.frames for claim in claimed.values()] + [line.frames] * (not is_removed)
        rest = curve.neutral_value if is_removed else float(draft.keys.values[-1])
        fences = anchors.frames_around(outside_frames, np.r_[rows, new], taken)
        new = np.r_[new, anchors.make_keys(fences, rest, stepped=curve.stepped)]
        theirs = rows[np.isin(rows[:, FRAME], curve.user_frames)]
        if len(theirs) and not is_removed:
            guards = anchors.hold_user_keys(theirs, line.frames)
            new = np.r_[new, guards[~np.isin(guards[:, FRAME], np.r_[rows, new][:, FRAME])]]
        fcurves.write(fcurve, np.r_[rows, new])
    return replace(
        curve,
        baseline=key_arrays.pack(baseline),
        deleted=key_arrays.pack(made.deleted),
        is_deleted=made.is_deleted,
        outside_frames=tuple(outside_frames.astype(np.float32).tolist()),
    )


def tidy_fcurves(blocks: Datablocks, line: Line, curves: Sequence[CurveRecord]) -> None:
    """Tidy the F-curves that a line has been taken off."""
    for curve in curves:
        fcurve = fcurve_of(blocks, line, curve)
        if fcurve is None or fcurves.is_frozen(fcurve):
            continue
        if not fcurve.keyframe_points and not fcurve.modifiers:
            _ensure_channelbag(blocks, line, curve).fcurves.remove(fcurve)
        elif not curve.in_strip and not curve.stepped:
            rows = fcurves.read(fcurve)
            if len(
                ends := anchors.frames_after_removal(
                    rows, line.frames, np.float32(curve.neutral_value).item()
                )
            ):
                fcurves.write(
                    fcurve, np.r_[rows, anchors.make_keys(ends, curve.neutral_value, stepped=False)]
                )


@contextmanager
def mute_group(blocks: Datablocks, lines: Sequence[Line], group: str) -> Iterator[None]:
    """For a while, the character is as if these lines did not move that group."""
    curves = [(line, c) for line in lines for c in line.curves if c.control.group == group]
    found = [(c, f) for line, c in curves if (f := fcurve_of(blocks, line, c)) and not f.mute]
    try:
        for curve, fcurve in found:
            fcurve.mute = True
            blocks.set(curve.control, curve.pose_value)
        yield
    finally:
        for _, fcurve in found:
            fcurve.mute = False


def _ensure_channelbag(blocks: Datablocks, line: Line, curve: CurveRecord) -> Any:
    return actions.ensure_channelbag(blocks[curve.control.owner], line if curve.in_strip else None)


def _is_inside(frames: Floats, line: Line) -> Any:
    return (frames >= line.start_frame) & (frames <= line.end_frame)
