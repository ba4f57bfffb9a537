"""Find a character's lines in its F-curves, whatever the user has renamed or removed since."""

from collections.abc import Sequence
from dataclasses import replace

import bpy

from ...arrays import Bools, Floats
from ...editing import anchors, key_arrays
from ...editing.edits import BASELINE_COLUMNS, is_untouched
from ...editing.ownership import Claim, assign_keys
from ...rigs.controls import Control
from .. import compat
from ..data import actions, fcurves, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, Line


def locate_lines(blocks: Datablocks) -> list[Line]:
    """Return the character's lines, with renamed controls followed and lost curves marked."""
    lines = line_store.lines(blocks.character)
    controls = (curve.control for line in lines for curve in line.curves)
    names = blocks.match_renamed((c.owner, compat.current_path(c.path)) for c in controls)

    def renamed(line: Line, curve: CurveRecord) -> CurveRecord:
        owner, path = curve.control.owner, compat.current_path(curve.control.path)
        control = replace(curve.control, owner=names.get(owner, owner), path=path)
        curve = replace(curve, control=control, is_lost=False)
        return curve if blocks.has(control) else _follow_rename(blocks, line, curve)

    named = (replace(line, curves=tuple(renamed(line, c) for c in line.curves)) for line in lines)
    return [_mark_lost_curves(blocks, line) for line in named]


def fcurve_of(blocks: Datablocks, line: Line, curve: CurveRecord) -> bpy.types.FCurve | None:
    return None if curve.is_lost else fcurves.find(_channelbag(blocks, line, curve), curve.control)


def claims(lines: Sequence[Line], control: Control) -> dict[str, Claim]:
    """Return, by line id, the frames that each line owns on a control's active F-curve."""
    return {
        line.id: Claim(line.frames, curve.outside_frames, curve.user_frames)
        for line in lines
        for curve in line.curves
        if curve.control == control and not curve.in_strip and not curve.is_lost
    }


def owned_by_line(rows: Floats, line: Line, curve: CurveRecord, lines: Sequence[Line]) -> Bools:
    """Return which of a curve's keys are the line's, as generated keys or as edits."""
    if curve.in_strip:
        return ~anchors.is_anchor_key(rows)
    known = claims(lines, curve.control)
    return assign_keys(rows, list(known.values())) == list(known).index(line.id)


def has_lost_keys(blocks: Datablocks, line: Line) -> bool:
    """Return whether the line's keys were all cleared, or some were pushed down into the NLA."""
    lost = [curve.control for curve in line.curves if curve.is_lost]
    names = {control.owner for control in lost} & blocks.keys()
    pushed = {name: actions.paths_in_user_strips(blocks[name], generated=True) for name in names}
    return 0 < len(lost) == len(line.curves) or any(c.path in pushed.get(c.owner, ()) for c in lost)


def _mark_lost_curves(blocks: Datablocks, line: Line) -> Line:
    """Mark the curves whose action has none of the line's keys, so its keys pass for no edits."""
    found = set()
    for curve in (c for c in line.curves if (c.control.owner, c.in_strip) not in found):
        rows = fcurves.read(fcurve := fcurve_of(blocks, line, curve))
        is_ours = owned_by_line(rows, line, curve, [line]) & key_arrays.is_generated(rows)
        if is_ours.any() or (fcurve and (curve.in_strip or fcurve.sampled_points)):
            found.add((curve.control.owner, curve.in_strip))
    marked = (replace(c, is_lost=(c.control.owner, c.in_strip) not in found) for c in line.curves)
    return replace(line, curves=tuple(marked))


def _channelbag(blocks: Datablocks, line: Line, curve: CurveRecord) -> compat.Channelbag | None:
    thing = blocks.get(curve.control.owner)
    return actions.find_channelbag(thing, line.id if curve.in_strip else None) if thing else None


def _follow_rename(blocks: Datablocks, line: Line, curve: CurveRecord) -> CurveRecord:
    """Return the record under its bone's or shape key's new name, found by the curve's keys."""
    bag, control = _channelbag(blocks, line, curve), curve.control
    baseline = key_arrays.unpack(curve.baseline, BASELINE_COLUMNS)
    known = {(c.control.owner, c.control.path) for c in line.curves}
    counts = {
        each.data_path: is_untouched(fcurves.read(each), baseline, stepped=curve.stepped).sum()
        for each in (bag.fcurves if bag else ())
        if each.array_index == control.index
        and (control.owner, each.data_path) not in known
        and each.data_path.rpartition("]")[2] == control.path.rpartition("]")[2]
    }
    path = max(counts, key=counts.__getitem__, default="")
    if not path or 2 * counts[path] <= len(baseline):
        return curve
    return replace(curve, control=replace(control, path=path))
