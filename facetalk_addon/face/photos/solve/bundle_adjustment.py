"""Fit the cameras and the prior's modes to observations in the photos, by Levenberg-Marquardt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats, Ints
from ...reshape.shape_prior import prior
from ..imaging.cameras import PARAMETERS, Camera
from ..imaging.head_crop import PX_PER_M

# One standard deviation of each camera's pitch, yaw and roll, in radians: front, then profile.
_TURNS = ((0.12, 0.2, 1.0), (0.06, 0.06, 1.0))
_NEARNESS = 0.12  # The same for one over their distance in metres,
_NEARNESS_APART = 0.15  # and for how much the two differ in that.
_OUTLIER = 2.5  # Standard deviations, beyond which an observation counts less and less.
_STEPS, _NUDGE = 12, 1e-6  # The most iterations, and the step of the finite differences.


@dataclass(frozen=True, eq=False)
class Observations:
    """Measurements of where a vertex, plus an offset, appears along a direction in a view."""

    vertices: Ints
    offsets: Floats
    pixels: Floats
    directions: Floats
    sigmas: Floats  # Standard deviations, in metres.

    def points(self, cage: Floats) -> Floats:
        return cage[self.vertices] + self.offsets

    def residuals(self, camera: Camera, cage: Floats) -> Floats:
        """Return each observation's reprojection error, in standard deviations."""
        apart = camera.project(self.points(cage)) - self.pixels
        return np.einsum("ij,ij->i", apart, self.directions) / (self.sigmas * PX_PER_M)

    def jacobian(self, camera: Camera, cage: Floats) -> Floats:
        """Return how each residual changes as its vertex moves."""
        rows = np.einsum("ijk,ij->ik", camera.jacobian(self.points(cage)), self.directions)
        return rows / (self.sigmas * PX_PER_M)[:, None]


def observe_vertices(
    vertices: Ints,
    pixels: Floats,
    sigmas: Floats | float,
    normals: Floats | None = None,
    sliding: Floats | float | None = None,
    offsets: Floats | None = None,
) -> Observations:
    """Observe vertices at pixels: along `normals`, and across them with the sigma `sliding`."""
    count = len(vertices)
    normals = np.tile([1.0, 0], (count, 1)) if normals is None else normals
    sliding = sigmas if sliding is None else sliding
    return Observations(
        np.tile(np.asarray(vertices, int), 2),
        np.zeros((2 * count, 3)) if offsets is None else np.tile(offsets, (2, 1)),
        np.tile(np.reshape(pixels, (count, 2)), (2, 1)),
        np.r_[normals, normals[:, ::-1] * [-1, 1]],
        np.r_[np.broadcast_to(sigmas, count), np.broadcast_to(sliding, count)],
    )


def concatenate(*observed: Observations) -> Observations:
    columns = zip(*(vars(each).values() for each in observed), strict=True)
    return Observations(*map(np.concatenate, columns))


@dataclass(frozen=True, eq=False)
class ShapeConstraints:
    """Linear equations in the amounts of the modes, each with a standard deviation of 1."""

    rows: Floats
    values: Floats

    def residuals(self, amounts: Floats) -> Floats:
        return self.rows @ amounts - self.values


@dataclass(frozen=True, eq=False)
class Estimate:
    """The unknowns of the fit: the cameras, with the front one first, and the head's shape."""

    cameras: tuple[Camera, ...]
    usual_nearness: float
    amounts: Floats  # Of each mode, beyond the average; and then of each expression.
    expressions: Floats  # Like modes.
    shared: int  # So many of the first of them are in the profile too: eyes shut in both.
    constraints: tuple[ShapeConstraints, ...] = ()

    @property
    def cage(self) -> Floats:
        amounts = prior().average + self.amounts[: len(prior().modes)]
        return prior().rest + np.tensordot(amounts, prior().modes, 1)

    def shown(self, view: int) -> Floats:
        """Return 1 for each expression that a view shows, and 0 for the rest."""
        return 1.0 * (np.arange(len(self.expressions)) < (self.shared if view else np.inf))

    def posed(self, cage: Floats, view: int) -> Floats:
        """Return a cage with the expression that a view shows."""
        amounts = self.amounts[len(prior().modes) :] * self.shown(view)
        return cage + np.tensordot(amounts, self.expressions, 1)


def solve(
    estimate: Estimate, observed: Sequence[Observations], *, may_reshape: bool = True
) -> Estimate:
    """Return the likeliest cameras and shape, given one set of observations for each camera."""
    count = PARAMETERS * len(estimate.cameras) + (len(estimate.amounts) if may_reshape else 0)
    cost, damping = _cost(estimate, observed), 1e-4
    for _ in range(_STEPS):
        rows, residuals = _linearize(estimate, observed)
        normal, slope = rows[:, :count].T @ rows[:, :count], rows[:, :count].T @ residuals
        step = np.zeros(rows.shape[1])
        while damping < 1e4:
            step[:count] = -np.linalg.solve(normal + damping * np.diag(np.diag(normal) + 1), slope)
            if (lower := _cost(tried := _take_step(estimate, step), observed)) < cost:
                break
            damping *= 10
        else:
            break
        estimate, gain, cost, damping = tried, cost - lower, lower, damping / 10
        if gain < 0.05:
            break
    return estimate


def robust_weights(residuals: Floats) -> Floats:
    """Return the weights that turn least squares into Cauchy's loss, which resists outliers."""
    return 1 / np.sqrt(1 + (residuals / _OUTLIER) ** 2)


def _take_step(estimate: Estimate, step: Floats) -> Estimate:
    cameras = tuple(c.adjust(step[PARAMETERS * i :]) for i, c in enumerate(estimate.cameras))
    amounts = estimate.amounts + step[PARAMETERS * len(cameras) :]
    return replace(estimate, cameras=cameras, amounts=amounts)


def _prior_residuals(estimate: Estimate) -> Floats:
    """Return how far the cameras and shape are from the usual, in standard deviations."""
    nearness = np.array([camera.nearness for camera in estimate.cameras])
    turns = [camera.turn / usual for camera, usual in zip(estimate.cameras, _TURNS, strict=False)]
    unusual = (nearness - estimate.usual_nearness) / _NEARNESS
    return np.concatenate([*turns, unusual, np.diff(nearness) / _NEARNESS_APART, estimate.amounts])


def _cost(estimate: Estimate, observed: Sequence[Observations]) -> float:
    cage, total = estimate.cage, np.sum(_prior_residuals(estimate) ** 2)
    for view, (camera, each) in enumerate(zip(estimate.cameras, observed, strict=True)):
        residuals = each.residuals(camera, estimate.posed(cage, view))
        total += _OUTLIER**2 * np.log1p((residuals / _OUTLIER) ** 2).sum()
    total += sum(np.sum(each.residuals(estimate.amounts) ** 2) for each in estimate.constraints)
    return float(total)


def _linearize(estimate: Estimate, observed: Sequence[Observations]) -> tuple[Floats, Floats]:
    """Return the weighted Jacobian and residuals of the priors and of all observations."""
    cage, first = estimate.cage, PARAMETERS * len(estimate.cameras)
    nudges, priors = _NUDGE * np.eye(first + len(estimate.amounts)), _prior_residuals(estimate)
    usual = np.eye(len(priors), len(nudges), len(nudges) - len(priors))
    for i in range(first):
        usual[:, i] = (_prior_residuals(_take_step(estimate, nudges[i])) - priors) / _NUDGE
    blocks, all_residuals = [usual], [priors]
    for view, (camera, each) in enumerate(zip(estimate.cameras, observed, strict=True)):
        posed = estimate.posed(cage, view)
        residuals, rows = each.residuals(camera, posed), np.zeros((len(each.sigmas), len(nudges)))
        for i in range(PARAMETERS):
            moved = each.residuals(camera.adjust(nudges[i]), posed)
            rows[:, PARAMETERS * view + i] = (moved - residuals) / _NUDGE
        expressions = estimate.expressions[:, each.vertices] * estimate.shown(view)[:, None, None]
        modes = np.r_[prior().modes[:, each.vertices], expressions]
        rows[:, first:] = np.einsum("mij,ij->im", modes, each.jacobian(camera, posed))
        blocks.append(rows * robust_weights(residuals)[:, None])
        all_residuals.append(residuals * robust_weights(residuals))
    for constraints in estimate.constraints:
        blocks.append(np.pad(constraints.rows, ((0, 0), (first, 0))))
        all_residuals.append(constraints.residuals(estimate.amounts))
    return np.concatenate(blocks), np.concatenate(all_residuals)
