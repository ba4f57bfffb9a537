"""Fit cameras and the prior's modes to clues in the photos, by Levenberg-Marquardt."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ....arrays import Floats, Ints
from ...reshape.shape_prior import prior
from ..imaging.cameras import SETTINGS, Camera
from ..imaging.head_crop import PX_PER_M

# One standard deviation of each camera's pitch, yaw and roll, in radians: front, then profile.
_TURNS = ((0.12, 0.2, 1.0), (0.06, 0.06, 1.0))
_NEARNESS = 0.12  # The same for one over their distance in metres,
_NEARNESS_APART = 0.15  # and for how much the two differ in that.
_OUTLIER = 2.5  # Standard deviations, beyond which a clue counts less and less.
_STEPS = 12


@dataclass(frozen=True, eq=False)
class Observations:
    """Each says how far along a direction in the picture a vertex, plus an offset, appears."""

    vertices: Ints
    offsets: Floats
    pixels: Floats
    directions: Floats
    doubts: Floats  # Standard deviations, in metres.

    def points(self, cage: Floats) -> Floats:
        return cage[self.vertices] + self.offsets

    def misses(self, camera: Camera, cage: Floats) -> Floats:
        """In standard deviations."""
        apart = camera.project(self.points(cage)) - self.pixels
        return np.einsum("ij,ij->i", apart, self.directions) / (self.doubts * PX_PER_M)

    def gradients(self, camera: Camera, cage: Floats) -> Floats:
        """How each miss changes as its vertex moves."""
        rows = np.einsum("ijk,ij->ik", camera.gradients(self.points(cage)), self.directions)
        return rows / (self.doubts * PX_PER_M)[:, None]


def clues_at(
    vertices: Ints,
    pixels: Floats,
    doubts: Floats | float,
    *,
    offsets: Floats | None = None,
    normals: Floats | None = None,
    sliding: Floats | float | None = None,
) -> Observations:
    """Two clues for each point. On an outline, the doubt along it is `sliding`."""
    count = len(vertices)
    normals = np.tile([1.0, 0], (count, 1)) if normals is None else normals
    both = [
        np.broadcast_to(each, count) for each in (doubts, doubts if sliding is None else sliding)
    ]
    return Observations(
        np.tile(np.asarray(vertices, int), 2),
        np.zeros((2 * count, 3)) if offsets is None else np.tile(offsets, (2, 1)),
        np.tile(np.reshape(pixels, (count, 2)), (2, 1)),
        np.r_[normals, normals[:, ::-1] * [-1, 1]],
        np.concatenate(both),
    )


def joined(*clues: Observations) -> Observations:
    return Observations(
        *(np.concatenate([getattr(c, f.name) for c in clues]) for f in fields(Observations))
    )


@dataclass(frozen=True, eq=False)
class ShapeConstraints:
    """Linear equations in the amounts of the modes, each with a standard deviation of 1."""

    rows: Floats
    values: Floats

    def beside(self, other: "ShapeConstraints | None") -> "ShapeConstraints":
        if other is None:
            return self
        return ShapeConstraints(np.r_[self.rows, other.rows], np.r_[self.values, other.values])


@dataclass(frozen=True, eq=False)
class Estimate:
    """The front camera comes first."""

    cameras: tuple[Camera, ...]
    usual_nearness: float
    amounts: Floats  # Of each mode, beyond the average; and then of each expression.
    expressions: Floats  # Like modes.
    shared: int  # So many of the first of them are in the profile too: eyes shut in both.
    hints: ShapeConstraints | None = None

    @property
    def cage(self) -> Floats:
        amounts = prior().average + self.amounts[: len(prior().modes)]
        return prior().rest + np.tensordot(amounts, prior().modes, 1)

    def shown(self, view: int) -> Floats:
        """1 for each expression that a photo shows."""
        return 1.0 * (np.arange(len(self.expressions)) < (self.shared if view else np.inf))

    def posed(self, cage: Floats, view: int) -> Floats:
        amounts = self.amounts[len(prior().modes) :] * self.shown(view)
        return cage + np.tensordot(amounts, self.expressions, 1)


def solved(guess: Estimate, clues: Sequence[Observations], *, may_reshape: bool = True) -> Estimate:
    """The likeliest cameras and shape. There is one set of clues for each camera."""
    count = SETTINGS * len(guess.cameras) + may_reshape * len(guess.amounts)
    cost, damping = _cost(guess, clues), 1e-4
    for _ in range(_STEPS):
        rows, misses = _linearized(guess, clues)
        normal, slope = rows[:, :count].T @ rows[:, :count], rows[:, :count].T @ misses
        step = np.zeros(rows.shape[1])
        while damping < 1e4:
            step[:count] = -np.linalg.solve(normal + damping * np.diag(np.diag(normal) + 1), slope)
            if (lower := _cost(tried := _stepped(guess, step), clues)) < cost:
                break
            damping *= 10
        else:
            break
        guess, gain, cost, damping = tried, cost - lower, lower, damping / 10
        if gain < 0.05:
            break
    return guess


def trust(misses: Floats) -> Floats:
    """The weights that turn least squares into Cauchy's loss, which shrugs off wrong clues."""
    return 1 / np.sqrt(1 + (misses / _OUTLIER) ** 2)


def _stepped(guess: Estimate, step: Floats) -> Estimate:
    cameras = tuple(c.adjusted(step[SETTINGS * i :]) for i, c in enumerate(guess.cameras))
    return replace(guess, cameras=cameras, amounts=guess.amounts + step[SETTINGS * len(cameras) :])


def _surprises(guess: Estimate) -> Floats:
    """How unusual the cameras and the shape are, in standard deviations."""
    nearness = np.array([camera.nearness for camera in guess.cameras])
    turns = [camera.turn / usual for camera, usual in zip(guess.cameras, _TURNS, strict=False)]
    distances = (nearness - guess.usual_nearness) / _NEARNESS, np.diff(nearness) / _NEARNESS_APART
    return np.concatenate([*turns, *distances, guess.amounts])


def _cost(guess: Estimate, clues: Sequence[Observations]) -> float:
    cage, total = guess.cage, np.sum(_surprises(guess) ** 2)
    for view, (camera, each) in enumerate(zip(guess.cameras, clues, strict=True)):
        misses = each.misses(camera, guess.posed(cage, view))
        total += _OUTLIER**2 * np.log1p((misses / _OUTLIER) ** 2).sum()
    if guess.hints:
        total += np.sum((guess.hints.rows @ guess.amounts - guess.hints.values) ** 2)
    return float(total)


def _linearized(
    guess: Estimate, clues: Sequence[Observations], nudge: float = 1e-6
) -> tuple[Floats, Floats]:
    cage, first = guess.cage, SETTINGS * len(guess.cameras)
    nudges, surprises = nudge * np.eye(first + len(guess.amounts)), _surprises(guess)
    usual = np.eye(len(surprises), len(nudges), len(nudges) - len(surprises))
    for i in range(first):
        usual[:, i] = (_surprises(_stepped(guess, nudges[i])) - surprises) / nudge
    blocks, all_misses = [usual], [surprises]
    for view, (camera, each) in enumerate(zip(guess.cameras, clues, strict=True)):
        posed = guess.posed(cage, view)
        misses, rows = each.misses(camera, posed), np.zeros((len(each.doubts), len(nudges)))
        for i in range(SETTINGS):
            moved = each.misses(camera.adjusted(nudges[i]), posed)
            rows[:, SETTINGS * view + i] = (moved - misses) / nudge
        modes = np.r_[
            prior().modes[:, each.vertices],
            guess.expressions[:, each.vertices] * guess.shown(view)[:, None, None],
        ]
        rows[:, first:] = np.einsum("mij,ij->im", modes, each.gradients(camera, posed))
        blocks.append(rows * trust(misses)[:, None])
        all_misses.append(misses * trust(misses))
    if guess.hints:
        blocks.append(np.pad(guess.hints.rows, ((0, 0), (first, 0))))
        all_misses.append(guess.hints.rows @ guess.amounts - guess.hints.values)
    return np.concatenate(blocks), np.concatenate(all_misses)
