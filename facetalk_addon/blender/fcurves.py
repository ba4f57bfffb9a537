"""Read and write an F-curve's keys in bulk."""

import base64
from typing import Any

import bpy
import numpy as np

from ..arrays import Bools, Floats
from ..motion.curves import Keys


def points(curve: bpy.types.FCurve) -> Floats:
    """A row for each key: its frame and value, its handles' heights, and its interpolation."""
    key, left, right = (_get(curve, name) for name in ("co", "handle_left", "handle_right"))
    return np.c_[key, left[:, 1], right[:, 1], _get(curve, "interpolation", 1, np.int32)]


def generated(curve: bpy.types.FCurve) -> Bools:
    """Which keys FaceTalk made, whether or not they were changed afterwards."""
    return _get(curve, "type", 1, np.int32)[:, 0] == _number("type")


def packed(rows: Floats) -> str:
    return base64.b64encode(rows.astype("<f4").tobytes()).decode()


def among(rows: Floats, stored: str) -> Bools:
    """Which keys are just as they were when `stored` was packed."""
    before = np.frombuffer(base64.b64decode(stored), "<f4").reshape(-1, rows.shape[1])
    if not len(before):
        return np.zeros(len(rows), bool)
    nearest = np.searchsorted(before[:, 0], rows[:, 0] - 0.01).clip(0, len(before) - 1)
    return (np.abs(before[nearest] - rows) < 1e-4).all(axis=1)


def remove(curve: bpy.types.FCurve, unwanted: Bools) -> None:
    keys = curve.keyframe_points
    if unwanted.all():
        keys.clear()
        return
    for index in np.flatnonzero(unwanted)[::-1].tolist():
        keys.remove(keys[index], fast=True)
    curve.update()


def add(curve: bpy.types.FCurve, keys: Keys) -> None:
    """The keys that are there already stay as they are."""
    count = len(keys.frames)
    spans = np.diff(keys.frames, prepend=keys.frames[0] - 1, append=keys.frames[-1] + 1) / 3
    at, along = np.c_[keys.frames, keys.values], np.c_[np.ones(count), keys.slopes]
    curve.keyframe_points.add(count)
    for name in _OPTIONS:
        _set_last(curve, name, np.full((count, 1), _number(name), np.int32))
    _set_last(curve, "co", at.astype(np.float32))
    _set_last(curve, "handle_left", (at - along * spans[:-1, None]).astype(np.float32))
    _set_last(curve, "handle_right", (at + along * spans[1:, None]).astype(np.float32))
    for name in "select_control_point", "select_left_handle", "select_right_handle":
        _set_last(curve, name, np.zeros((count, 1), bool))
    curve.update()


_OPTIONS = {
    "interpolation": "BEZIER",
    "handle_left_type": "ALIGNED",
    "handle_right_type": "ALIGNED",
    "type": "GENERATED",
}


def _number(name: str) -> int:
    return bpy.types.Keyframe.bl_rna.properties[name].enum_items[_OPTIONS[name]].value


def _get(curve: bpy.types.FCurve, name: str, width: int = 2, kind: Any = np.float32) -> Any:
    values = np.zeros((len(curve.keyframe_points), width), kind)
    curve.keyframe_points.foreach_get(name, values.ravel())
    return values


def _set_last(curve: bpy.types.FCurve, name: str, new: Any) -> None:
    values = _get(curve, name, new.shape[1], new.dtype)
    values[-len(new) :] = new
    curve.keyframe_points.foreach_set(name, values.ravel())
