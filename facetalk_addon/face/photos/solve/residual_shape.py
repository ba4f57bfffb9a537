"""What the prior's modes cannot do: the smoothest further change that meets the clues.

This is regression with a Gaussian process, whose kernel says how far a change spreads.
"""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import cdist

from ....arrays import Floats, Ints
from ...reshape.shape_prior import prior
from ..imaging.skin_surface import SKULL, zones
from .bundle_adjustment import Estimate, Observations, trust

# Each change's width and its usual size, in metres. Most come in mirrored pairs.
_MIRRORED = ((0.03, 0.0015), (0.012, 0.0008), (0.005, 0.0004))
_LOPSIDED = ((0.03, 0.0008), (0.01, 0.0004))
_HAIR = ((0.09, 0.012), (0.04, 0.003))
_THICKEST_M = (0.26, 0.39), (0.01, 0.035)  # By height. Thick hair at the nape is a bun.
_MIRROR = np.array([-1, 1, 1])


def with_outlines(guess: Estimate, cage: Floats, clues: Sequence[Observations]) -> Floats:
    rest, free = prior().rest, zones().free[: len(cage)]
    vertices, rows, misses = _stacked(guess, cage, clues)
    rows = rows * free[vertices, None]
    used, which = np.unique(vertices, return_inverse=True)
    near, across = (cdist(rest, rest[used] * flip, "sqeuclidean") for flip in (1, _MIRROR))
    own, twin = _bells(near, _MIRRORED + _LOPSIDED), _bells(across, _MIRRORED)
    among = np.ix_(vertices, which)
    alike = own[among] * (rows @ rows.T) + twin[among] * (rows @ (rows * _MIRROR).T)
    pulls = np.zeros((len(used), 3))
    np.add.at(pulls, which, rows * _weights(alike, misses)[:, None])
    return cage + (own @ pulls + twin @ (pulls * _MIRROR)) * free[:, None]


def with_hair(guess: Estimate, cage: Floats, clues: Sequence[Observations]) -> Floats:
    """The scalp swells to the outline of the hair."""
    rest = prior().rest
    outward = (rest - SKULL) / np.linalg.norm(rest - SKULL, axis=1, keepdims=True)
    outward *= zones().scalp[: len(cage), None]
    vertices, rows, misses = _stacked(guess, cage, clues)
    gains = np.einsum("ij,ij->i", rows, outward[vertices])
    bells = _bells(cdist(rest, rest[vertices], "sqeuclidean"), _HAIR) * gains
    swell = bells @ _weights(bells[vertices] * gains[:, None], misses)
    swell = np.maximum(swell, 0)
    most = np.interp(rest[:, 2], *_THICKEST_M)
    return cage + outward * (swell / (1 + (swell / most) ** 4) ** 0.25)[:, None]


def _stacked(
    guess: Estimate, cage: Floats, clues: Sequence[Observations]
) -> tuple[Ints, Floats, Floats]:
    views = list(enumerate(zip(guess.cameras, clues, strict=True)))
    rows = [each.gradients(camera, guess.posed(cage, i)) for i, (camera, each) in views]
    misses = [each.misses(camera, guess.posed(cage, i)) for i, (camera, each) in views]
    vertices = np.concatenate([each.vertices for each in clues])
    return vertices, np.concatenate(rows), np.concatenate(misses)


def _bells(squares: Floats, changes: tuple[tuple[float, float], ...]) -> Floats:
    squares = squares.astype(np.float32)
    bells = [size**2 * np.exp(np.maximum(-squares / (2 * wide**2), -30)) for wide, size in changes]
    return np.add.reduce(bells).astype(float)


def _weights(alike: Floats, misses: Floats) -> Floats:
    """A second round doubts the clues that the first could not meet."""
    noise = np.ones(len(misses))
    for _ in range(2):
        weights = np.linalg.solve(alike + np.diag(noise), -misses)
        noise = 1 / trust(misses + alike @ weights) ** 2
    return weights
