"""Bounded least squares for the muscles of many frames at once, through the shapes' products."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from .. import to_arkit
from ..to_arkit import Term
from .high_level_faps import NAMES
from .point_moves import SHAPES, shape_weights

_TERMS = to_arkit.TERMS | {
    name: (Term(1, (name,), (k.blink,)),) for name, k in to_arkit.LOOKS.items()
}
_STEPS = 30
_SETTLED = 1e-3  # A step that changes no muscle by more ends the search.
_FIRST_DAMPING = 1.0
_BATCH = 1000  # Frames. Their derivatives take 15 kB each.


@dataclass(frozen=True, eq=False)
class Problem:
    """A weighted least-squares problem. All but `effects` and `costs` have a row for each frame."""

    effects: Floats  # Of each shape on each measure.
    costs: Floats  # Of each muscle's squared distance from `usual`.
    wanted: Floats
    weights: Floats  # What each measure's error is multiplied by.
    usual: Floats
    least: Floats
    most: Floats
    looks: Floats

    def only(self, rows: Ints) -> "Problem":
        """Return the problem for some of the frames."""
        of_frames = (self.wanted, self.weights, self.usual, self.least, self.most, self.looks)
        return Problem(self.effects, self.costs, *(each[rows] for each in of_frames))

    def levels(self, muscles: Floats) -> dict[str, Floats]:
        return dict(zip((*NAMES, *to_arkit.LOOKS), (*muscles.T, *self.looks.T), strict=True))

    def residuals(self, muscles: Floats) -> Floats:
        return (shape_weights(self.levels(muscles)) @ self.effects - self.wanted) * self.weights

    def loss(self, muscles: Floats) -> Floats:
        return (self.residuals(muscles) ** 2).sum(axis=1) + (muscles - self.usual) ** 2 @ self.costs


def solve(problem: Problem, start: Floats) -> Floats:
    """Return the contractions at the minimum nearest to `start`, by Levenberg-Marquardt."""
    muscles = np.clip(start, problem.least, problem.most)
    for first in range(0, len(muscles), _BATCH):
        rows = np.arange(first, min(first + _BATCH, len(muscles)))
        muscles[rows] = _descend(problem.only(rows), muscles[rows])
    return muscles


def _descend(whole: Problem, muscles: Floats) -> Floats:
    rows, damping = np.arange(len(muscles)), np.full(len(muscles), _FIRST_DAMPING)
    for _ in range(_STEPS):
        problem, now = whole.only(rows), muscles[rows]
        tried = np.clip(now + _step(problem, now, damping[rows]), problem.least, problem.most)
        is_better = problem.loss(tried) < problem.loss(now)
        muscles[rows[is_better]] = tried[is_better]
        damping[rows] *= np.where(is_better, 0.3, 8)
        rows = rows[np.abs(tried - now).max(axis=1) > _SETTLED]
        if not len(rows):
            break
    return muscles


def _step(problem: Problem, muscles: Floats, damping: Floats) -> Floats:
    """Return one damped Gauss-Newton step for each frame."""
    slopes = _shape_derivatives(problem.levels(muscles)) @ problem.effects
    slopes *= problem.weights[:, None]
    downhill = -np.einsum("fmn,fn->fm", slopes, problem.residuals(muscles))
    downhill -= problem.costs * (muscles - problem.usual)
    curvature = slopes @ slopes.transpose(0, 2, 1)
    diagonal = np.eye(len(NAMES)) * (problem.costs + damping[:, None])[:, None]
    step, is_free = downhill, np.ones(muscles.shape, bool)
    for _ in range(2):  # A muscle at its limit stays there if the slope, or the step, leads beyond.
        is_free &= np.where(step > 0, muscles < problem.most, muscles > problem.least)
        among_free = curvature * (is_free[:, None] & is_free[..., None]) + diagonal
        step = np.linalg.solve(among_free, (downhill * is_free)[..., None])[..., 0]
    return step


def _shape_derivatives(levels: dict[str, Floats]) -> Floats:
    """Return the derivative of each shape's weight by each muscle, on each frame."""
    slopes = np.zeros((len(NAMES), len(SHAPES), len(levels[NAMES[0]])))
    totals = np.zeros(slopes.shape[1:])
    for column, shape in enumerate(SHAPES):
        for term in _TERMS[shape]:
            factors = {n: levels[n] for n in term.of} | {n: 1 - levels[n] for n in term.unless}
            totals[column] += term.gain * math.prod(factors.values())
            for name in (name for name in factors if name in NAMES):
                others = math.prod(x for other, x in factors.items() if other != name)
                sign = 1 if name in term.of else -1
                slopes[NAMES.index(name), column] += sign * term.gain * others
    slopes[:, totals > 1] = 0  # There the shape is clipped.
    return np.ascontiguousarray(slopes.transpose(2, 0, 1))
