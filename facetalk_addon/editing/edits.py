"""Find the user's edits by comparing a curve with its baseline, and merge them into new keys."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Bools, Floats
from ..motion.fit_keys import Keys
from . import key_arrays
from .key_arrays import EMPTY, FRAME, LEFT_X, OPTIONS, RIGHT_X, VALUE, distance_to_nearest
from .time_warp import TimeWarp

# A baseline has a row for each generated key: frame, value, slope, and its handles' lengths.
BASELINE_COLUMNS = 5
UNWRITTEN = -1.0  # In place of the lengths, for a key that an edit has displaced.
UNKNOWN = 0.0  # In place of the lengths, in an old format that did not store them.
HANDLE_NOISE = 1e-4
SEARCH_FRAMES = 2.5  # How far a deleted key may come back from where it was expected.


@dataclass(frozen=True, eq=False)
class Edits:
    """What the user has done to one line's keys on one F-curve."""

    changed: Floats = field(default_factory=EMPTY.copy)  # Keys that were changed or added, whole.
    # For each generated key that is not as it was: frame, value, and how many frames to keep clear.
    deleted: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    is_deleted: bool = False  # The whole F-curve.
    neighbours: Floats = field(default_factory=EMPTY.copy)  # Untouched keys next to an edit.

    def retime(self, warp: TimeWarp, rise: float = 0) -> "Edits":
        """Return the edits moved in time by `warp`, and in value by `rise`."""
        moved = key_arrays.shift(self.changed, warp.ordered_shift(self.changed[:, FRAME]), rise)
        deleted = self.deleted + (0, rise, 0)
        deleted[:, 0] += warp.shift(deleted[:, 0])
        neighbours = key_arrays.shift(self.neighbours, warp.shift(self.neighbours[:, FRAME]), rise)
        return Edits(moved, deleted, self.is_deleted, neighbours)

    def combine(self, other: "Edits") -> "Edits":
        """Return both sets of edits as one. Of two keys on one frame, this set's stays."""
        both = np.r_[self.changed, other.changed]
        _, first = np.unique(both[:, FRAME], return_index=True)
        deleted = np.r_[self.deleted, other.deleted]
        neighbours = np.r_[self.neighbours, other.neighbours]
        return Edits(both[first], deleted, self.is_deleted or other.is_deleted, neighbours)


def generated_keys(baseline: Floats) -> Keys:
    """Return a baseline's keys, including those that an edit has displaced."""
    return Keys(np.round(baseline[:, 0]).astype(int), baseline[:, 1], baseline[:, 2])


def is_untouched(found: Floats, baseline: Floats, *, stepped: bool) -> Bools:
    """Return, for each key found on a curve, whether it is just as the baseline has it."""
    written = baseline[baseline[:, 3] != UNWRITTEN]
    if not len(written) or not len(found):
        return np.zeros(len(found), bool)
    number = np.searchsorted(written[:, 0], found[:, FRAME] - 0.001).clip(0, len(written) - 1)
    frame, value, slope, left, right = written[number].T
    is_there = np.abs(found[:, FRAME] - frame) < 0.001
    is_there &= np.abs(found[:, VALUE] - value) <= 1e-6 * (1 + np.abs(value))
    same = is_there & (found[:, OPTIONS] == key_arrays.generated_options(stepped)).all(axis=1)
    if stepped:
        return same
    # Inserting a key shortens its neighbours' handles. That is no edit of theirs.
    is_pair = is_there[:-1] & is_there[1:] & (np.diff(number) == 1)
    rounding = 4 * np.spacing(np.abs(frame).astype(np.float32) + 1)
    sides = (LEFT_X, left, np.r_[False, is_pair]), (RIGHT_X, right, np.r_[is_pair, False])
    for column, length, is_comparable in sides:
        run, rise = (found[:, column : column + 2] - found[:, :2]).T
        same &= np.abs(rise - slope * run) <= HANDLE_NOISE + np.abs(slope) * rounding
        is_comparable &= length != UNKNOWN
        same &= ~is_comparable | (np.abs(np.abs(run) - length) <= 0.01 + rounding)
    return same


def find_edits(found: Floats, baseline: Floats, deleted: Floats, *, stepped: bool) -> Edits:
    """Return how a line's keys differ from its baseline, with the earlier deletions added."""
    is_same = is_untouched(found, baseline, stepped=stepped)
    untouched, changed = found[is_same], found[~is_same]
    written = baseline[baseline[:, 3] != UNWRITTEN]
    missing = written[~np.isin(np.round(written[:, 0]), np.round(untouched[:, FRAME]))]
    gaps = distance_to_nearest(missing[:, 0], untouched[:, FRAME])
    deleted = np.r_[deleted, np.c_[missing[:, :2], np.clip(gaps - 0.5, 0.5, SEARCH_FRAMES - 1)]]
    after = np.searchsorted(untouched[:, FRAME], np.r_[deleted[:, 0], changed[:, FRAME]])
    is_beside = np.isin(np.arange(len(untouched)), np.r_[after - 1, after])
    return Edits(changed, deleted, neighbours=untouched[is_beside])


def merge(keys: Keys, edits: Edits, others: Floats, *, stepped: bool) -> tuple[Floats, Floats]:
    """Return new keys with the edits laid over them, and their baseline. They avoid `others`."""
    # Round as Blender will, so that writing again from the baseline gives the very same curve.
    values, slopes = (x.astype(np.float32).astype(float) for x in (keys.values, keys.slopes))
    keys = Keys(keys.frames, values, slopes)
    shown = distance_to_nearest(keys.frames * 1.0, np.r_[edits.changed[:, FRAME], others]) >= 0.5
    shown &= ~_match_deleted(keys, edits.deleted) & (not edits.is_deleted)
    rows = key_arrays.from_keys(keys.only(shown), edits.changed[:, FRAME], stepped=stepped)
    _restore_handles(rows, edits.neighbours)
    lengths = np.full((len(shown), 2), UNWRITTEN)
    lengths[shown] = np.abs(rows[:, [LEFT_X, RIGHT_X]] - rows[:, [FRAME]])
    return np.r_[rows, edits.changed], np.c_[keys.frames, values, slopes, lengths]


def _restore_handles(rows: Floats, neighbours: Floats) -> None:
    """Give keys that come back unchanged beside an edit the handle lengths that they had."""
    for row in neighbours:
        same = (rows[:, FRAME] == row[FRAME]) & np.isclose(rows[:, VALUE], row[VALUE], 0, 1e-6)
        for key in (rows[number] for number in np.flatnonzero(same)):
            for side in LEFT_X, RIGHT_X:
                stretch = (row[side] - row[FRAME]) / (key[side] - key[FRAME])
                key[side : side + 2] = key[:2] + stretch * (key[side : side + 2] - key[:2])


def _match_deleted(keys: Keys, deleted: Floats) -> Bools:
    """Return which new keys stand for deleted ones. A moved word's keys are alike, not equal."""
    matches = np.zeros(len(keys.frames), bool)
    size = (len(deleted) and np.ptp(keys.values)) or 1
    for frame, value, reach in deleted:
        apart = np.abs(keys.frames - frame)
        unlike = apart / SEARCH_FRAMES + 2 * np.abs(keys.values - value) / size
        matches |= apart <= reach
        matches[unlike.argmin()] |= unlike.min() <= 1
    return matches
