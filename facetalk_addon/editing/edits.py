"""What the user did to a curve is the difference between it and the keys that were generated."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Bools, Floats
from ..motion.fit_keys import Keys
from . import key_arrays
from .key_arrays import FRAME, INTERPOLATION, LEFT, LEFT_X, RIGHT, RIGHT_X, TYPE, VALUE
from .time_warp import TimeWarp

# A ledger has a row for each generated key: its frame, value and slope, and its handles' lengths.
BASELINE_COLUMNS = 5
UNWRITTEN, UNKNOWN = -1.0, 0.0  # In place of the lengths.
HANDLE_NOISE = 1e-4
SEARCH_FRAMES = 2.5  # How far a deleted key may come back from where it was expected.


@dataclass(frozen=True, eq=False)
class Edits:
    """`gone` has a row for each key that was deleted or moved away: frame, value and reach."""

    changed: Floats = field(default_factory=lambda: key_arrays.EMPTY)
    deleted: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    is_deleted: bool = False  # The whole curve.
    neighbours: Floats = field(
        default_factory=lambda: key_arrays.EMPTY
    )  # Untouched keys next to an edit.

    def retime(self, warp: TimeWarp, rise: float = 0) -> "Edits":
        moved = key_arrays.shift(self.changed, warp.ordered_shift(self.changed[:, FRAME]), rise)
        deleted = self.deleted + (0, rise, 0)
        deleted[:, 0] += warp.shift(deleted[:, 0])
        neighbours = key_arrays.shift(self.neighbours, warp.shift(self.neighbours[:, FRAME]), rise)
        return Edits(moved, deleted, self.is_deleted, neighbours)

    def combine(self, other: "Edits") -> "Edits":
        both = np.r_[self.changed, other.changed]
        _, first = np.unique(both[:, FRAME], return_index=True)
        deleted, neighbours = (
            np.r_[self.deleted, other.deleted],
            np.r_[self.neighbours, other.neighbours],
        )
        return Edits(both[first], deleted, self.is_deleted or other.is_deleted, neighbours)


def generated_keys(baseline: Floats) -> Keys:
    return Keys(np.round(baseline[:, 0]).astype(int), baseline[:, 1], baseline[:, 2])


def is_untouched(found: Floats, baseline: Floats, *, stepped: bool) -> Bools:
    """Which of the keys that were found are just as they were written."""
    written = baseline[baseline[:, 3] != UNWRITTEN]
    if not len(written) or not len(found):
        return np.zeros(len(found), bool)
    number = np.searchsorted(written[:, 0], found[:, FRAME] - 0.001).clip(0, len(written) - 1)
    frame, value, slope, left, right = written[number].T
    options = (key_arrays.CONSTANT if stepped else key_arrays.BEZIER, *[key_arrays.ALIGNED] * 2)
    is_there = np.abs(found[:, FRAME] - frame) < 0.001
    is_there &= np.abs(found[:, VALUE] - value) <= 1e-6 * (1 + np.abs(value))
    same = is_there & (found[:, [INTERPOLATION, LEFT, RIGHT]] == options).all(axis=1)
    same &= found[:, TYPE] == key_arrays.GENERATED
    if stepped:
        return same
    # Inserting a key shortens its neighbours' handles. That is no edit of theirs.
    is_pair = is_there[:-1] & is_there[1:] & (np.diff(number) == 1)
    rounding = 4 * np.spacing(np.abs(frame).astype(np.float32) + 1)
    sides = (LEFT_X, left, np.r_[False, is_pair]), (RIGHT_X, right, np.r_[is_pair, False])
    for column, length, is_told in sides:
        run, rise = (found[:, column : column + 2] - found[:, :2]).T
        same &= np.abs(rise - slope * run) <= HANDLE_NOISE + np.abs(slope) * rounding
        is_told &= length != UNKNOWN
        same &= ~is_told | (np.abs(np.abs(run) - length) <= 0.01 + rounding)
    return same


def find_edits(found: Floats, baseline: Floats, deleted: Floats, *, stepped: bool) -> Edits:
    """`found` are the keys in the line's frames. `gone` is what was known to be so before."""
    ours = is_untouched(found, baseline, stepped=stepped)
    written = baseline[baseline[:, 3] != UNWRITTEN]
    missing = written[~np.isin(np.round(written[:, 0]), np.round(found[ours, FRAME]))]
    reach = np.clip(
        key_arrays.distance_to_nearest(missing[:, 0], found[ours, FRAME]) - 0.5,
        0.5,
        SEARCH_FRAMES - 1,
    )
    deleted = np.r_[deleted, np.c_[missing[:, :2], reach]]
    after = np.searchsorted(found[ours, FRAME], np.r_[deleted[:, 0], found[~ours, FRAME]])
    is_beside = np.isin(np.arange(ours.sum()), np.r_[after - 1, after])
    return Edits(found[~ours], deleted, neighbours=found[ours][is_beside])


def merge(keys: Keys, edits: Edits, others: Floats, *, stepped: bool) -> tuple[Floats, Floats]:
    """The points to write, and their ledger. `others` are the frames of keys that stay."""
    # As they will be stored, so that writing them again from the ledger gives the very same curve.
    keys = Keys(
        keys.frames, *(x.astype(np.float32).astype(float) for x in (keys.values, keys.slopes))
    )
    taken = np.r_[edits.changed[:, FRAME], others]
    shown = ~_match_deleted(keys, edits.deleted) & (
        key_arrays.distance_to_nearest(keys.frames * 1.0, taken) >= 0.5
    )
    shown &= not edits.is_deleted
    made = key_arrays.from_keys(keys.only(shown), edits.changed[:, FRAME], stepped=stepped)
    _restore_handles(made, edits.neighbours)
    lengths = np.full((len(shown), 2), UNWRITTEN)
    lengths[shown] = np.abs(made[:, [LEFT_X, RIGHT_X]] - made[:, [FRAME]])
    return np.r_[made, edits.changed], np.c_[keys.frames, keys.values, keys.slopes, lengths]


def _restore_handles(made: Floats, neighbours: Floats) -> None:
    """Where the keys beside an edit come back the same, so does the curve between them."""
    for row in neighbours:
        same = (made[:, FRAME] == row[FRAME]) & np.isclose(made[:, VALUE], row[VALUE], 0, 1e-6)
        for key in (made[number] for number in np.flatnonzero(same)):
            for side in LEFT_X, RIGHT_X:
                stretch = (row[side] - row[FRAME]) / (key[side] - key[FRAME])
                key[side : side + 2] = key[:2] + stretch * (key[side : side + 2] - key[:2])


def _match_deleted(keys: Keys, deleted: Floats) -> Bools:
    """A word that has moved falls differently on the frames, so its keys are alike, not equal."""
    matches = np.zeros(len(keys.frames), bool)
    size = (len(deleted) and np.ptp(keys.values)) or 1
    for frame, value, reach in deleted:
        apart = np.abs(keys.frames - frame)
        unlike = apart / SEARCH_FRAMES + 2 * np.abs(keys.values - value) / size
        matches |= apart <= reach
        matches[unlike.argmin()] |= unlike.min() <= 1
    return matches
