"""Fit sparse Bézier keys, on whole frames, to curves that have a value on every frame.

Keys are added where the fit is worst until it is close everywhere, and then each is tried without.
All curves are fitted at once, end to end in one array, so the cost of a pass is a few array sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints

# Removing a key changes two spans on either side, so every fourth key can be tried in one pass.
_STRIDE = 4


@dataclass(frozen=True, eq=False)
class Keys:
    """One curve's Bézier keys. Slopes are per frame; handles reach a third of the way along."""

    frames: Ints
    values: Floats
    slopes: Floats

    def only(self, wanted: Bools) -> "Keys":
        return Keys(self.frames[wanted], self.values[wanted], self.slopes[wanted])

    def at(self, frames: Ints) -> tuple[Floats, Floats]:
        """Return the curve's values and slopes on these frames. Beyond its keys it is flat."""
        last = len(self.frames) - 1
        a = (np.searchsorted(self.frames, frames, "right") - 1).clip(0, last)
        b = np.minimum(a + 1, last)
        span = np.maximum(self.frames[b] - self.frames[a], 1)
        is_inside = (frames >= self.frames[0]) & (a < b)
        t = (frames - self.frames[a]) / span * is_inside
        rise = self.values[b] - self.values[a]
        out, into = self.slopes[a] * span, self.slopes[b] * span
        cubic, square = out + into - 2 * rise, 3 * rise - 2 * out - into
        values = ((cubic * t + square) * t + out) * t + self.values[a]
        return values, ((3 * cubic * t + 2 * square) * t + out) / span * is_inside


def join_keys(*parts: Keys) -> Keys:
    """Merge keys in order of time. Of two on one frame, the one given first stays."""
    columns = zip(*((part.frames, part.values, part.slopes) for part in parts), strict=True)
    frames, values, slopes = map(np.concatenate, columns)
    frames, first = np.unique(frames, return_index=True)
    return Keys(frames, values[first], slopes[first])


def flat_keys(frames: Sequence[int], value: float) -> Keys:
    return Keys(np.array(frames, int), np.full(len(frames), value), np.zeros(len(frames)))


def stepped_keys(values: Floats) -> Keys:
    """Return a key wherever the value changes, and one at each end."""
    frames = np.unique(np.r_[0, np.flatnonzero(np.diff(values)) + 1, len(values) - 1])
    return Keys(frames, values[frames], np.zeros(len(frames)))


def fit(curves: Sequence[Floats], tolerances: Sequence[Floats]) -> list[Keys]:
    """Return keys that follow each curve, of two frames or more, within its tolerances.

    Between two keys, the fitted curve never overshoots their values.
    """
    if not curves:
        return []
    values, allowed = np.concatenate(curves), np.concatenate(tolerances)
    starts = np.cumsum([0, *map(len, curves)])
    ends = np.zeros(len(values), bool)
    ends[starts[:-1]] = ends[starts[1:] - 1] = True
    gradient = np.where(ends, 0, np.gradient(values))
    fitter = _KeyFitter(values, gradient, allowed)
    keyed = fitter.remove_keys(fitter.add_keys(ends | fitter.turning_points()), ends)
    frames = np.flatnonzero(keyed)
    slopes = fitter.slopes(frames)
    cuts = np.searchsorted(frames, starts)
    return [
        Keys(frames[a:b] - start, values[frames[a:b]], slopes[a:b])
        for start, a, b in zip(starts, cuts, cuts[1:], strict=False)
    ]


@dataclass(frozen=True, eq=False)
class _KeyFitter:
    values: Floats  # All the curves, end to end.
    gradient: Floats
    allowed: Floats  # The tolerance on each frame.

    def turning_points(self) -> Bools:
        """Flag the peaks, troughs and ends of holds, where an animator would put keys."""
        steps = np.diff(self.values)
        direction = np.sign(np.where(np.abs(steps) < 0.02 * self.allowed[1:], 0, steps))
        return np.r_[False, direction[1:] != direction[:-1], False]

    def slopes(self, frames: Ints) -> Floats:
        """Return key slopes that never overshoot (Fritsch and Carlson, 1980), flat at extremes."""
        secants = np.r_[0, np.diff(self.values[frames]) / np.diff(frames), 0]
        before, after = secants[:-1], secants[1:]
        steepest = 3 * np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
        return np.sign(after) * np.clip(np.sign(after) * self.gradient[frames], 0, steepest)

    def errors(self, frames: Ints) -> Floats:
        """Return each frame's error with these keys, as a share of its tolerance."""
        lengths = np.diff(frames)
        keys, slopes = self.values[frames], self.slopes(frames)
        rise, out, into = np.diff(keys), slopes[:-1] * lengths, slopes[1:] * lengths
        t = (np.arange(frames[-1]) - np.repeat(frames[:-1], lengths)) / np.repeat(lengths, lengths)
        fitted = np.zeros(len(t))
        for coefficient in out + into - 2 * rise, 3 * rise - 2 * out - into, out, keys[:-1]:
            fitted = fitted * t + np.repeat(coefficient, lengths)
        return np.abs(fitted - self.values[:-1]) / self.allowed[:-1]

    def add_keys(self, keyed: Bools) -> Bools:
        """Key the worst frame between each two keys, until every frame is within tolerance."""
        while True:
            frames = np.flatnonzero(keyed)
            errors = self.errors(frames)
            worst = np.repeat(np.maximum.reduceat(errors, frames[:-1]), np.diff(frames))
            wanted = np.flatnonzero((errors > 1) & (errors == worst))
            if not len(wanted):
                return keyed
            _, first_in_span = np.unique(np.searchsorted(frames, wanted), return_index=True)
            keyed[wanted[first_in_span]] = True

    def remove_keys(self, keyed: Bools, fixed: Bools) -> Bools:
        """Remove each key that is not `fixed` and that the fit can do without."""
        for attempt in range(3 * _STRIDE):
            frames = np.flatnonzero(keyed)
            tried = np.arange(1 + attempt % _STRIDE, len(frames) - 1, _STRIDE)
            tried = tried[~fixed[frames[tried]]]
            too_far = np.r_[0, np.cumsum(self.errors(np.delete(frames, tried)) > 1)]
            first, last = frames.take([tried - 2, tried + 2], mode="clip")
            keyed[frames[tried[too_far[first] == too_far[last]]]] = False
        return keyed
