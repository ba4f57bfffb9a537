"""A smooth map of space that carries some points onto others."""

import numpy as np
from scipy.spatial.distance import cdist

from ..arrays import Floats

_DEFAULT_RADIUS = 2.0  # The default radius, in widths of the cloud of sources.
_CHUNK = 4096  # Points at a time, so that a dense mesh needs little memory.


def _wu_kernel(r: Floats) -> Floats:
    """Return Wu's radial basis function: 1 at 0, and exactly 0 from 1 on."""
    r = np.minimum(r, 1)
    rest = (1 - r) * (1 - r)
    return rest * rest * rest * (6 + r * (36 + r * (82 + r * (72 + r * (30 + 5 * r))))) / 6


class RbfWarp:
    """A warp of space by radial basis functions plus an affine term. Call it on points.

    Farther than `radius` from every source, only the affine term is left. With no `smoothing`, the
    sources land exactly on the targets. With more, for all or for each, the map is stiffer: from
    about 1e-5, which forgives noise between close points, to 1, which is nearly affine.
    """

    def __init__(
        self,
        sources: Floats,
        targets: Floats,
        *,
        radius: float | None = None,
        smoothing: float | Floats = 0.0,
    ) -> None:
        sources, targets = np.asarray(sources, float), np.asarray(targets, float)
        self._centre = sources.mean(axis=0)
        self._radius = radius or _DEFAULT_RADIUS * float(np.ptp(sources, axis=0).max()) or 1.0
        self._sources = (sources - self._centre) / self._radius
        count, terms = len(sources), sources.shape[1] + 1
        system = np.zeros((count + terms,) * 2)
        system[:count] = self._basis(self._sources)
        system[count:, :count] = system[:count, count:].T
        # The slight additions settle sources that coincide, or that lie in a plane.
        system += np.diag(np.r_[np.zeros(count) + smoothing + 1e-13, np.full(terms, -1e-13)])
        moves = np.r_[targets - sources, np.zeros((terms, terms - 1))]
        self._weights = np.linalg.solve(system, moves)

    def __call__(self, points: Floats) -> Floats:
        points = np.asarray(points, float)
        local = (points - self._centre) / self._radius
        chunks = np.array_split(local, len(local) // _CHUNK + 1)
        return points + np.concatenate([self._basis(chunk) @ self._weights for chunk in chunks])

    def _basis(self, local: Floats) -> Floats:
        return np.c_[_wu_kernel(cdist(local, self._sources)), np.ones(len(local)), local]
