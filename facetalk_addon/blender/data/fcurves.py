"""Read and write an F-curve's keys in bulk."""

from functools import cache

import bpy
import numpy as np

from ...arrays import Floats
from ...editing.key_arrays import COLUMNS, EMPTY, FRAME
from ...rigs.controls import Control
from ..compat import Channelbag, active_channelbag
from .datablocks import Datablocks

_DTYPES = {"FLOAT": np.float32, "ENUM": np.int32, "BOOLEAN": np.bool_}


def find(bag: Channelbag | None, control: Control) -> bpy.types.FCurve | None:
    return bag.fcurves.find(control.path, index=control.index) if bag else None


def find_active(blocks: Datablocks, control: Control) -> bpy.types.FCurve | None:
    """Return the control's F-curve in its owner's active action."""
    return find(active_channelbag(blocks[control.owner]), control)


def by_control(bag: Channelbag | None, owner: str) -> dict[Control, bpy.types.FCurve]:
    curves = bag.fcurves if bag else ()
    return {Control(curve.data_path, curve.array_index, owner=owner): curve for curve in curves}


def ensure(bag: Channelbag, control: Control) -> bpy.types.FCurve:
    if (curve := find(bag, control)) is None:
        curve = bag.fcurves.new(control.path, index=control.index)
        curve.group = bag.groups.get(control.group) or bag.groups.new(control.group)
    return curve


def is_frozen(curve: bpy.types.FCurve | None) -> bool:
    """Return whether the user has locked the F-curve, or baked it to samples."""
    if curve is None:
        return False
    return bool(curve.lock or curve.sampled_points or (curve.group and curve.group.lock))


def read(curve: bpy.types.FCurve | None) -> Floats:
    """Return the F-curve's keys, a row for each, in the columns of editing/key_arrays.py."""
    if curve is None:
        return EMPTY
    return np.concatenate([_read_columns(curve, name) for name in COLUMNS], axis=1, dtype=float)


def fingerprint(curve: bpy.types.FCurve) -> bytes:
    """Return bytes that change with the F-curve's keys, but not with which are selected."""
    names = "co", "handle_left", "handle_right", "interpolation"
    return b"".join(_read_columns(curve, name).tobytes() for name in names)


def write(curve: bpy.types.FCurve, rows: Floats) -> None:
    """Replace all of the F-curve's keys with these rows."""
    rows = rows[np.argsort(rows[:, FRAME], kind="stable")]
    curve.keyframe_points.clear()
    curve.keyframe_points.add(len(rows))
    groups = np.split(rows, np.cumsum(list(COLUMNS.values()))[:-1], axis=1)
    for name, values in zip(COLUMNS, groups, strict=True):
        curve.keyframe_points.foreach_set(name, values.astype(_dtype(name)).ravel())
    curve.update()


def _read_columns(curve: bpy.types.FCurve, name: str) -> Floats:
    values: Floats = np.zeros((len(curve.keyframe_points), COLUMNS[name]), _dtype(name))
    curve.keyframe_points.foreach_get(name, values.ravel())
    return values


@cache
def _dtype(name: str) -> type:
    return _DTYPES[bpy.types.Keyframe.bl_rna.properties[name].type]
