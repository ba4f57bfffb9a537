"""Read and write an F-curve's keys in bulk."""

from functools import cache
from typing import Any

import bpy
import numpy as np

from ...arrays import Floats
from ...editing.key_arrays import COLUMNS, FRAME
from ...rigs.controls import Control

_DTYPES = {"FLOAT": np.float32, "ENUM": np.int32, "BOOLEAN": np.bool_}


def find(holder: Any, control: Control) -> bpy.types.FCurve | None:
    return holder.fcurves.find(control.path, index=control.index) if holder else None


def ensure(holder: Any, control: Control) -> bpy.types.FCurve:
    if (curve := find(holder, control)) is None:
        curve = holder.fcurves.new(control.path, index=control.index)
        curve.group = holder.groups.get(control.group) or holder.groups.new(control.group)
    return curve


def is_frozen(curve: bpy.types.FCurve | None) -> bool:
    """Locked, or baked to samples."""
    if curve is None:
        return False
    return bool(curve.lock or curve.sampled_points or (curve.group and curve.group.lock))


def read(curve: bpy.types.FCurve) -> Floats:
    columns = []
    for name, width in COLUMNS.items():
        columns.append(np.zeros((len(curve.keyframe_points), width), _dtype(name)))
        curve.keyframe_points.foreach_get(name, columns[-1].ravel())
    return np.concatenate(columns, axis=1, dtype=float)


def fingerprint(curve: bpy.types.FCurve) -> bytes:
    """Changes with its keys, and not with which of them are selected."""
    parts = []
    for name in ("co", "handle_left", "handle_right", "interpolation"):
        parts.append(np.zeros(len(curve.keyframe_points) * COLUMNS[name], _dtype(name)))
        curve.keyframe_points.foreach_get(name, parts[-1])
    return b"".join(part.tobytes() for part in parts)


def write(curve: bpy.types.FCurve, points: Floats) -> None:
    """These take the place of all its keys."""
    points = points[np.argsort(points[:, FRAME], kind="stable")]
    curve.keyframe_points.clear()
    curve.keyframe_points.add(len(points))
    groups = np.split(points, np.cumsum(list(COLUMNS.values()))[:-1], axis=1)
    for name, values in zip(COLUMNS, groups, strict=True):
        curve.keyframe_points.foreach_set(name, values.astype(_dtype(name)).ravel())
    curve.update()


@cache
def _dtype(name: str) -> Any:
    return _DTYPES[bpy.types.Keyframe.bl_rna.properties[name].type]
