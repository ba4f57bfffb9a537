"""Keys outside any line that bring a curve to rest, or one stray edit would freeze the face.

They belong to no line and are not the user's, so they come and go as they are needed.
"""

import numpy as np

from ..arrays import Bools, Floats
from ..motion.fit_keys import Keys
from . import key_arrays
from .key_arrays import FRAME, PERIOD, TYPE, VALUE

REACH_FRAMES = 6
_MARKER_PERIOD = 4.125  # Their elastic period, which means nothing to a Bézier key.


def is_anchor_key(rows: Floats) -> Bools:
    return key_arrays.is_generated(rows) & (rows[:, PERIOD] == _MARKER_PERIOD)


def make_keys(frames: Floats, values: Floats | float, *, stepped: bool) -> Floats:
    whole, first = np.unique(np.round(frames).astype(int), return_index=True)
    keys = Keys(whole, np.broadcast_to(values, len(frames))[first], np.zeros(len(whole)))
    rows = key_arrays.from_keys(keys, np.r_[whole - 3, whole + 3], stepped=stepped).copy()
    rows[:, PERIOD] = _MARKER_PERIOD
    return rows


def frames_around(outside_frames: Floats, rows: Floats, taken: list[range]) -> Floats:
    """Their frames, on both sides of each run of strays. `taken` are the frames of lines."""
    frames = np.r_[np.floor(outside_frames) - REACH_FRAMES, np.ceil(outside_frames) + REACH_FRAMES]
    is_free = key_arrays.distance_to_nearest(frames, outside_frames) >= REACH_FRAMES
    is_free &= key_arrays.distance_to_nearest(frames, rows[:, FRAME]) >= 1
    for span in taken:
        is_free &= (frames < span[0]) | (frames > span[-1])
    return frames[is_free]


def frames_after_removal(rows: Floats, span: range, rest: float) -> Floats:
    """A line has left. Keys that the user set beside it started from its rest, and still must."""
    before, after = rows[rows[:, FRAME] < span[0]][-1:], rows[rows[:, FRAME] > span[-1]][:1]
    sides = ((before, span[0]), (after, span[-1]))
    if ((rows[:, FRAME] >= span[0]) & (rows[:, FRAME] <= span[-1])).any():
        return np.zeros(0)
    is_theirs = (
        ((n[:, TYPE] != key_arrays.GENERATED) & (n[:, VALUE] != rest)).any() for n, _ in sides
    )
    return np.array([end for (_, end), wanted in zip(sides, is_theirs, strict=True) if wanted])


def hold_user_keys(theirs: Floats, span: range) -> Floats:
    """Around a line, drawings that the user has keyed show as they did."""
    ends = np.array([span[0] - 1.0, span[-1] + 1])
    ends = ends[~np.isin(ends, theirs[:, FRAME])]
    held = (np.searchsorted(theirs[:, FRAME], ends, "right") - 1).clip(0)
    return make_keys(ends, theirs[held, VALUE], stepped=True)
