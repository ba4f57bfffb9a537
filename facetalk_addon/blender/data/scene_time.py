"""A scene's frame rate, and frame numbers."""

import math

import bpy

from ...errors import InputError


def frame_rate(scene: bpy.types.Scene) -> float:
    return scene.render.fps / scene.render.fps_base


def whole_frame(frame: float) -> int:
    """Return a frame number as an int, or refuse one that is not whole."""
    if not math.isfinite(frame) or frame != round(frame):
        raise InputError(f"The start frame is {frame}. Give a whole number.")
    return round(frame)
