"""An F-curve's keys as an array: a row for each, with all that Blender stores of it."""

import base64

import numpy as np

from ..arrays import Bools, Floats
from ..motion.fit_keys import Keys

# Blender's name for each group of columns, and how many there are.
COLUMNS = {
    "co": 2, "handle_left": 2, "handle_right": 2,
    "interpolation": 1, "handle_left_type": 1, "handle_right_type": 1, "type": 1,
    "easing": 1, "back": 1, "amplitude": 1, "period": 1,
    "select_control_point": 1, "select_left_handle": 1, "select_right_handle": 1,
}  # fmt: skip
FRAME, VALUE, LEFT_X, LEFT_Y, RIGHT_X, RIGHT_Y = range(6)
OPTIONS, TYPE, PERIOD = slice(6, 10), 9, 13  # OPTIONS is from "interpolation" to "type".
CONSTANT, BEZIER, ALIGNED, GENERATED = 0, 2, 3, 5  # As every .blend numbers them.
EMPTY = np.zeros((0, sum(COLUMNS.values())))
_BLENDER_DEFAULTS = (0, 1.70158, 0.8, 4.1, 0, 0, 0)  # From "easing" on.


def generated_options(stepped: bool) -> tuple[int, ...]:
    """Return the OPTIONS columns of a key as FaceTalk writes it."""
    return CONSTANT if stepped else BEZIER, ALIGNED, ALIGNED, GENERATED


def from_keys(keys: Keys, others: Floats, *, stepped: bool) -> Floats:
    """Return rows for generated keys. Handles reach a third of the way to a key or `others`."""
    if not len(keys.frames):
        return EMPTY
    frames = np.unique(np.r_[keys.frames, others])
    gaps = np.diff(frames, prepend=frames[0] - 1, append=frames[-1] + 1) / 3
    place = np.searchsorted(frames, keys.frames)
    at, along = np.c_[keys.frames, keys.values], np.c_[np.ones(len(place)), keys.slopes]
    options = (*generated_options(stepped), *_BLENDER_DEFAULTS)
    left, right = at - along * gaps[place, None], at + along * gaps[place + 1, None]
    return np.c_[at, left, right, np.tile(options, (len(place), 1))]


def is_generated(rows: Floats) -> Bools:
    """Return which keys have the type Generated, whether or not they were changed afterward."""
    return rows[:, TYPE] == GENERATED


def distance_to_nearest(frames: Floats, others: Floats) -> Floats:
    others = np.r_[-np.inf, np.sort(others), np.inf]
    after = np.searchsorted(others, frames)
    return np.minimum(others[after] - frames, frames - others[after - 1])


def shift(rows: Floats, frames: Floats, value: float) -> Floats:
    """Return the keys and their handles, each moved by its number of `frames` and by `value`."""
    moved = rows.copy()
    moved[:, [FRAME, LEFT_X, RIGHT_X]] += frames[:, None]
    moved[:, [VALUE, LEFT_Y, RIGHT_Y]] += value
    return moved


def stretch(rows: Floats, factor: float) -> Floats:
    """Return the keys with their times scaled about frame 1."""
    moved, times = rows.copy(), [FRAME, LEFT_X, RIGHT_X]
    moved[:, times] = (rows[:, times] - 1) * factor + 1
    return moved


def pack(table: Floats) -> str:
    """Return a table as base64 text of 32-bit floats, which JSON can hold."""
    return base64.b64encode(table.astype("<f4").tobytes()).decode()


def unpack(text: str, columns: int) -> Floats:
    return np.frombuffer(base64.b64decode(text), "<f4").reshape(-1, columns).astype(float)
