"""Anchors: resting keys on both sides of an edit that lies outside any line.

Without them, the edit would hold the face in its pose. They belong to no line and are not the
user's, so they are added and removed as they are needed.
"""

import numpy as np

from ..arrays import Bools, Floats
from ..motion.fit_keys import Keys
from . import key_arrays
from .key_arrays import FRAME, PERIOD, VALUE, is_generated

REACH_FRAMES = 6
_MARKER_PERIOD = 4.125  # Marks an anchor. A Bézier key ignores its elastic period.


def is_anchor_key(rows: Floats) -> Bools:
    return is_generated(rows) & (rows[:, PERIOD] == _MARKER_PERIOD)


def make_keys(frames: Floats, values: Floats | float, *, stepped: bool) -> Floats:
    """Return anchors with these values, on the nearest whole frames."""
    whole, first = np.unique(np.round(frames).astype(int), return_index=True)
    keys = Keys(whole, np.broadcast_to(values, len(frames))[first], np.zeros(len(whole)))
    rows = key_arrays.from_keys(keys, np.r_[whole - 3, whole + 3], stepped=stepped).copy()
    rows[:, PERIOD] = _MARKER_PERIOD
    return rows


def frames_around(edited: Floats, rows: Floats, taken: list[range]) -> Floats:
    """Return the free frames on both sides of each run of edits. Lines occupy the `taken` ones."""
    frames = np.r_[np.floor(edited) - REACH_FRAMES, np.ceil(edited) + REACH_FRAMES]
    is_free = key_arrays.distance_to_nearest(frames, edited) >= REACH_FRAMES
    is_free &= key_arrays.distance_to_nearest(frames, rows[:, FRAME]) >= 1
    for span in taken:
        is_free &= (frames < span[0]) | (frames > span[-1])
    return frames[is_free]


def frames_after_removal(rows: Floats, span: range, rest: float) -> Floats:
    """Return a removed line's ends that need an anchor: a user's key beyond is not at rest."""
    before, after = rows[rows[:, FRAME] < span[0]], rows[rows[:, FRAME] > span[-1]]
    if len(before) + len(after) < len(rows):
        return np.zeros(0)
    rest = np.float32(rest).item()  # As Blender stores it.
    sides = (before[-1:], span[0]), (after[:1], span[-1])
    return np.array([end for k, end in sides if any(~is_generated(k) & (k[:, VALUE] != rest))])


def hold_user_keys(user_keys: Floats, span: range) -> Floats:
    """Return anchors on both sides of a line that show the drawings which the user had keyed."""
    ends = np.array([span[0] - 1.0, span[-1] + 1])
    ends = ends[~np.isin(ends, user_keys[:, FRAME])]
    held = (np.searchsorted(user_keys[:, FRAME], ends, "right") - 1).clip(0)
    return make_keys(ends, user_keys[held, VALUE], stepped=True)
