"""Fit what the prior's modes cannot: the smoothest further change that meets the observations.

This is regression with a Gaussian process, whose kernel says how far a change spreads.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from ....arrays import Floats, Ints
from ...reshape.shape_prior import prior
from ..imaging.skin_surface import SKULL, zones
from .bundle_adjustment import Estimate, Observations, robust_weights

# Each change's width and its usual size, in metres. Most come in mirrored pairs.
_MIRRORED = ((0.03, 0.0015), (0.012, 0.0008), (0.005, 0.0004))
_LOPSIDED = ((0.03, 0.0008), (0.01, 0.0004))
_HAIR = ((0.09, 0.012), (0.04, 0.003))
_THICKEST_M = (0.26, 0.39), (0.01, 0.035)  # By height. Thick hair at the nape is a bun.
_MIRROR = np.array([-1, 1, 1])


def fit_outlines(estimate: Estimate, cage: Floats, observed: Sequence[Observations]) -> Floats:
    """Return the cage, deformed smoothly and almost symmetrically to meet the observations."""
    rest, free = prior().rest, zones().free[: len(cage)]
    vertices, rows, residuals = _linearize(estimate, cage, observed)
    rows = rows * free[vertices, None]
    used, which = np.unique(vertices, return_inverse=True)
    near, across = (cdist(rest, rest[used] * flip, "sqeuclidean") for flip in (1, _MIRROR))
    own, twin = _kernel(near, _MIRRORED + _LOPSIDED), _kernel(across, _MIRRORED)
    among = np.ix_(vertices, which)
    covariance = own[among] * (rows @ rows.T) + twin[among] * (rows @ (rows * _MIRROR).T)
    pulls = np.zeros((len(used), 3))
    np.add.at(pulls, which, rows * _solve_weights(covariance, residuals)[:, None])
    return cage + (own @ pulls + twin @ (pulls * _MIRROR)) * free[:, None]


def fit_hair(estimate: Estimate, cage: Floats, observed: Sequence[Observations]) -> Floats:
    """Return the cage with its scalp swollen to the outline of the hair."""
    rest = prior().rest
    outward = (rest - SKULL) / np.linalg.norm(rest - SKULL, axis=1, keepdims=True)
    outward *= zones().scalp[: len(cage), None]
    vertices, rows, residuals = _linearize(estimate, cage, observed)
    gains = np.einsum("ij,ij->i", rows, outward[vertices])
    kernel = _kernel(cdist(rest, rest[vertices], "sqeuclidean"), _HAIR) * gains
    swell = kernel @ _solve_weights(kernel[vertices] * gains[:, None], residuals)
    swell = np.maximum(swell, 0)
    most = np.interp(rest[:, 2], *_THICKEST_M)
    return cage + outward * (swell / (1 + (swell / most) ** 4) ** 0.25)[:, None]


def _linearize(
    estimate: Estimate, cage: Floats, observed: Sequence[Observations]
) -> tuple[Ints, Floats, Floats]:
    """Return the vertex, Jacobian and residual of every observation in every view."""
    views = list(enumerate(zip(estimate.cameras, observed, strict=True)))
    rows = [each.jacobian(camera, estimate.posed(cage, i)) for i, (camera, each) in views]
    residuals = [each.residuals(camera, estimate.posed(cage, i)) for i, (camera, each) in views]
    vertices = np.concatenate([each.vertices for each in observed])
    return vertices, np.concatenate(rows), np.concatenate(residuals)


def _kernel(squares: Floats, changes: tuple[tuple[float, float], ...]) -> Floats:
    """Return a sum of Gaussian kernels, each a width and a size, at squared distances."""
    squares = squares.astype(np.float32)
    kernel = [size**2 * np.exp(np.maximum(-squares / (2 * wide**2), -30)) for wide, size in changes]
    return np.add.reduce(kernel).astype(float)


def _solve_weights(covariance: Floats, residuals: Floats) -> Floats:
    """Solve for the kernel's weights, then again with less trust in any outliers."""
    noise = np.ones(len(residuals))
    for _ in range(2):
        weights = np.linalg.solve(covariance + np.diag(noise), -residuals)
        noise = 1 / robust_weights(residuals + covariance @ weights) ** 2
    return weights
