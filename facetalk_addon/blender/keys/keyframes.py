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


def read_drafts(owners: Datablocks, line: Line, lines: Sequence[Line]) -> Drafts:
    """Its curves as they are now, among all the character's `lines`. Nothing is changed."""
    drafts = {}
    for curve in (curve for curve in line.curves if not curve.is_lost):
        fcurve, gone = fcurve_of(owners, line, curve), key_arrays.unpack(curve.gone, 3)
        ledger = key_arrays.unpack(curve.ledger, BASELINE_COLUMNS)
        made, is_frozen = Edits(gone=gone, is_deleted=True), fcurves.is_frozen(fcurve)
        if fcurve is not None:
            rows = fcurves.read(fcurve)
            rows = rows[owned_by_line(rows, line, curve, lines)]
            made = edits.find_edits(rows, ledger, gone, stepped=curve.stepped)
            curve = replace(curve, strays=tuple(rows[:, FRAME])) if is_frozen else curve
        keys = (
            edits.generated_keys(ledger)
            if len(ledger)
            else flat_keys([line.start_frame], curve.origin)
        )
        drafts[curve.control] = Draft(curve, keys, made, is_frozen)
    return drafts


def remove_keys(owners: Datablocks, line: Line, lines: Sequence[Line]) -> None:
    """Take off its keys and the edits. The F-curves stay, with their modifiers and colours."""
    for curve in line.curves:
        fcurve = fcurve_of(owners, line, curve)
        if fcurves.is_frozen(fcurve):
            continue
        if fcurve is not None:
            fcurve = fcurves.ensure(_ensure_channelbag(owners, line, curve), curve.control)
            rows = fcurves.read(fcurve)
            ours = owned_by_line(rows, line, curve, lines)
            near = key_arrays.distance_to_nearest(
                rows[:, FRAME], np.r_[rows[ours, FRAME], curve.strays]
            )
            ours |= anchors.is_anchor_key(rows) & (near <= anchors.REACH_FRAMES + 1)
            fcurves.write(fcurve, rows[~ours])
        owners.set(curve.control, curve.pose)


def write_draft(
    owners: Datablocks, line: Line, draft: Draft, others: Sequence[Line]
) -> CurveRecord:
    """A draft with no generated keys is what a removed line leaves."""
    curve, made, is_gone = draft.curve, draft.edits, not len(draft.keys.frames)
    if draft.is_frozen:
        return curve
    fcurve = (
        None
        if made.is_deleted
        else fcurves.ensure(_ensure_channelbag(owners, line, curve), curve.control)
    )
    rows = key_arrays.EMPTY if fcurve is None else fcurves.read(fcurve)
    rows = rows[~(anchors.is_anchor_key(rows) & _is_inside(rows[:, FRAME], line))]
    # An edit may have been carried onto a key of the next line, or of the user's.
    rows = rows[~(np.isin(rows[:, FRAME], made.points[:, FRAME]) & key_arrays.is_generated(rows))]
    is_taken = np.isin(made.points[:, FRAME], rows[:, FRAME])
    made = replace(made, points=key_arrays.shift(made.points, 0.5 * is_taken, 0))
    new, ledger = edits.merge(draft.keys, made, rows[:, FRAME], stepped=curve.stepped)
    strays = made.points[is_gone | ~_is_inside(made.points[:, FRAME], line), FRAME]
    if fcurve is not None:
        claimed = {} if curve.in_strip else locate.claims(others, curve.control)
        taken = [claim.frames for claim in claimed.values()] + [line.frames] * (not is_gone)
        rest = curve.origin if is_gone else float(draft.keys.values[-1])
        fences = anchors.frames_around(strays, np.r_[rows, new], taken)
        new = np.r_[new, anchors.make_keys(fences, rest, stepped=curve.stepped)]
        theirs = rows[np.isin(rows[:, FRAME], curve.theirs)]
        if len(theirs) and not is_gone:
            guards = anchors.hold_user_keys(theirs, line.frames)
            new = np.r_[new, guards[~np.isin(guards[:, FRAME], np.r_[rows, new][:, FRAME])]]
        fcurves.write(fcurve, np.r_[rows, new])
    return replace(
        curve,
        ledger=key_arrays.pack(ledger),
        gone=key_arrays.pack(made.gone),
        is_deleted=made.is_deleted,
        strays=tuple(strays.astype(np.float32).tolist()),
    )


def tidy_fcurves(owners: Datablocks, line: Line, curves: Sequence[CurveRecord]) -> None:
    """Tidy the F-curves that a line has been taken off."""
    for curve in curves:
        fcurve = fcurve_of(owners, line, curve)
        if fcurve is None or fcurves.is_frozen(fcurve):
            continue
        if not fcurve.keyframe_points and not fcurve.modifiers:
            _ensure_channelbag(owners, line, curve).fcurves.remove(fcurve)
        elif not curve.in_strip and not curve.stepped:
            rows = fcurves.read(fcurve)
            if len(
                ends := anchors.frames_after_removal(
                    rows, line.frames, np.float32(curve.origin).item()
                )
            ):
                fcurves.write(
                    fcurve, np.r_[rows, anchors.make_keys(ends, curve.origin, stepped=False)]
                )


@contextmanager
def mute_group(owners: Datablocks, lines: Sequence[Line], group: str) -> Iterator[None]:
    """For a while, the character is as if these lines did not move that group."""
    curves = [(line, c) for line in lines for c in line.curves if c.control.group == group]
    found = [(c, f) for line, c in curves if (f := fcurve_of(owners, line, c)) and not f.mute]
    try:
        for curve, fcurve in found:
            fcurve.mute = True
            owners.set(curve.control, curve.pose)
        yield
    finally:
        for _, fcurve in found:
            fcurve.mute = False


def _ensure_channelbag(owners: Datablocks, line: Line, curve: CurveRecord) -> Any:
    return actions.ensure_channelbag(owners[curve.control.owner], line if curve.in_strip else None)


def _is_inside(frames: Floats, line: Line) -> Any:
    return (frames >= line.start_frame) & (frames <= line.end_frame)
