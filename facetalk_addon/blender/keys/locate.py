"""Find a character's lines in its curves as they are now, whatever the user has done since."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...arrays import Bools, Floats
from ...editing import anchors, edits, key_arrays
from ...editing.edits import BASELINE_COLUMNS
from ...editing.ownership import Claim, assign_keys
from ...rigs.controls import Control
from .. import compat
from ..data import actions, fcurves
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, Line


def locate_lines(blocks: Datablocks, lines: Sequence[Line]) -> list[Line]:
    """With today's names for what was renamed, and with the curves that are lost marked so."""
    paths: dict[str, set[str]] = {}
    for control in (curve.control for line in lines for curve in line.curves):
        paths.setdefault(control.owner, set()).add(compat.current_path(control.path))
    names = blocks.match_renamed(paths)

    def renamed(line: Line, curve: CurveRecord) -> CurveRecord:
        owner, path = curve.control.owner, compat.current_path(curve.control.path)
        control = replace(curve.control, owner=names.get(owner, owner), path=path)
        curve = replace(curve, control=control, is_lost=False)
        return curve if blocks.has(control) else _follow_rename(blocks, line, curve)

    named = (replace(line, curves=tuple(renamed(line, c) for c in line.curves)) for line in lines)
    return [_mark_lost_curves(blocks, line) for line in named]


def fcurve_of(blocks: Datablocks, line: Line, curve: CurveRecord) -> bpy.types.FCurve | None:
    thing = None if curve.is_lost else blocks.get(curve.control.owner)
    holder = thing and actions.find_channelbag(thing, line.id if curve.in_strip else None)
    return fcurves.find(holder, curve.control)


def claims(lines: Sequence[Line], control: Control) -> dict[str, Claim]:
    """On its curve in the owner's own action, by the ids of their lines."""
    return {
        line.id: Claim(line.frames, curve.outside_frames, curve.user_frames)
        for line in lines
        for curve in line.curves
        if curve.control == control and not curve.in_strip and not curve.is_lost
    }


def owned_by_line(rows: Floats, line: Line, curve: CurveRecord, lines: Sequence[Line]) -> Bools:
    """Which keys are the line's: generated ones, and the user's edits."""
    if curve.in_strip:
        return ~anchors.is_anchor_key(rows)
    known = claims(lines, curve.control)
    return assign_keys(rows, list(known.values())) == list(known).index(line.id)


def has_lost_keys(blocks: Datablocks, line: Line) -> bool:
    """Its keys were cleared altogether, or some were pushed down into the NLA."""
    lost = [curve.control for curve in line.curves if curve.is_lost]
    names = {control.owner for control in lost} & blocks.keys()
    pushed = {name: actions.paths_in_user_strips(blocks[name], generated=True) for name in names}
    return 0 < len(lost) == len(line.curves) or any(c.path in pushed.get(c.owner, ()) for c in lost)


def _mark_lost_curves(blocks: Datablocks, line: Line) -> Line:
    """An action with none of the line's keys is another action. What it has is not edits."""
    there = set()
    for curve in (c for c in line.curves if (c.control.owner, c.in_strip) not in there):
        fcurve = fcurve_of(blocks, line, curve)
        rows = key_arrays.EMPTY if fcurve is None else fcurves.read(fcurve)
        is_ours = owned_by_line(rows, line, curve, [line]) & key_arrays.is_generated(rows)
        if is_ours.any() or (fcurve and (curve.in_strip or fcurve.sampled_points)):
            there.add((curve.control.owner, curve.in_strip))
    found = (replace(c, is_lost=(c.control.owner, c.in_strip) not in there) for c in line.curves)
    return replace(line, curves=tuple(found))


def _follow_rename(blocks: Datablocks, line: Line, curve: CurveRecord) -> CurveRecord:
    """Blender changes an F-curve's path when its bone or shape key is renamed."""
    thing, control = blocks.get(curve.control.owner), curve.control
    holder = thing and actions.find_channelbag(thing, line.id if curve.in_strip else None)
    baseline = key_arrays.unpack(curve.baseline, BASELINE_COLUMNS)
    known = {(c.control.owner, c.control.path) for c in line.curves}
    counts = {
        each.data_path: np.sum(
            edits.is_untouched(fcurves.read(each), baseline, stepped=curve.stepped)
        )
        for each in (holder.fcurves if holder else ())
        if each.array_index == control.index
        and (control.owner, each.data_path) not in known
        and each.data_path.rpartition("]")[2] == control.path.rpartition("]")[2]
    }
    path = max(counts, key=lambda path: int(counts[path]), default="")
    if not path or 2 * counts[path] <= len(baseline):
        return curve
    return replace(curve, control=replace(control, path=path))
