"""Live Link Face's clock: HH:MM:SS:FF.fff, where FF.fff counts frames at an unstated rate."""

import math
import re

import numpy as np

from ...arrays import Floats
from ...errors import InputError

RATES = (24000 / 1001, 24, 25, 30000 / 1001, 30, 48, 50, 60000 / 1001, 60, 120)
DAY_S = 24 * 3600
_TIMECODE = re.compile(r"(\d{1,6}):(\d\d?):(\d\d?)[:;](\d{1,4}(?:[.,]\d+)?)")


def timecode(frame: int, fps: float) -> str:
    """Return a frame's timecode by the clock. At 29.97 fps, its frames field has a fraction."""
    seconds = math.floor(frame / fps + 1e-9)
    within = max(frame - seconds * fps, 0)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}:{within:06.3f}"


def parse_timecode(field: str, where: str) -> tuple[float, float]:
    """Return a timecode's whole seconds, and the frames after them."""
    match = _TIMECODE.fullmatch(field.strip())
    if match is None:
        raise InputError(
            f"{where}: '{field[:20]}' is no timecode such as 13:15:01:14.704. "
            "In a spreadsheet, keep that column as text."
        )
    seconds = int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3])
    return seconds, float(match[4].replace(",", "."))


def row_times(seconds: Floats, frames: Floats, fps: float) -> Floats:
    """Return each row's seconds since the first row. A take may run past midnight."""
    seconds = seconds + DAY_S * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -DAY_S / 2)
    return seconds - seconds[0] + (frames - frames[0]) / _infer_rate(seconds, frames, fps)


def _infer_rate(seconds: Floats, frames: Floats, fps: float) -> float:
    """Return the frame rate of the timecodes, from how far the count drops as a second ends."""
    ticks, steps = np.diff(seconds), np.diff(frames)
    within = steps[(ticks == 0) & (steps > 0)]
    if not (ticks == 1).any() or not len(within):
        return next((rate for rate in (fps, 30, 60, 120) if rate > frames.max()), frames.max() + 1)
    rate = float(np.median(np.percentile(within, 40, method="lower") - steps[ticks == 1]))
    nearest = min(RATES, key=lambda usual: abs(usual - rate))
    if abs(nearest - rate) > 0.01:  # A phone's clock jitters.
        nearest = round(rate) if abs(round(rate) - rate) < 0.2 else rate
    return max(nearest, frames.max(), 1)
