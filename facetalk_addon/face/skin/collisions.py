"""What flesh cannot pass through: bone, teeth, eyeballs, and the other lip or lid."""

import numpy as np

from ...arrays import Floats
from .. import matrices
from ..geometry import lengths, rotate_points
from ..head.anatomy import RIM_ROWS
from .flesh import Flesh
from .tissue import CUSHION_MM, SQUEEZE

_FAR_MM = 28.0  # No muscle brings flesh onto a solid from further off.


class SolidCollider:
    """Keeps particles out of bone, teeth and eyeballs, over which they slide without friction."""

    def __init__(self, flesh: Flesh) -> None:
        solids, mm = flesh.anatomy.solids, flesh.anatomy.unit
        count = len(flesh.rest)
        self._hinge = np.array(flesh.anatomy.jaw.hinge)
        # Each particle is paired with each solid, and then only the near pairs are kept.
        table = [(*s.centre, s.radius, s.half_height, s.rounding, s.on_jaw) for s in solids]
        pairs = np.repeat(table, count, axis=0)
        particles = np.tile(np.arange(count), len(solids))
        clear = lengths(_offsets_from_core(flesh.rest[particles], pairs)) - pairs[:, 5]
        cushion = CUSHION_MM * mm
        # What starts inside, as the lining of an eye's socket does, may go deeper.
        deeper = clear - clear**2 / cushion
        least = np.where(clear > 0, np.minimum(SQUEEZE * clear, cushion), deeper)
        near = (clear < _FAR_MM * mm) & (least + pairs[:, 5] > 0)
        self._pairs, self._least = np.asfortranarray(pairs[near]), (least + pairs[:, 5])[near]
        from_axis = np.hypot(*(flesh.rest[particles] - pairs[:, :3]).T[:2])
        self._starts_beside = (from_axis > pairs[:, 3])[near]
        self._particles, self._on_jaw = particles[near], np.flatnonzero(pairs[near, 6])

    def push_out(self, points: Floats, jaw_angle: float) -> Floats:
        """Return the points, with any that are inside a solid moved to its surface."""
        local = points.take(self._particles, axis=0)
        local[self._on_jaw] = rotate_points(local[self._on_jaw], self._hinge, 0, -jaw_angle)
        outward = _offsets_from_core(local, self._pairs)
        distance = lengths(outward)
        hit = np.flatnonzero((distance < self._least) & ((distance > 0) | self._starts_beside))
        # What a hard pull has taken right into the cylinder leaves by its wall.
        is_in, pairs = distance[hit] == 0, self._pairs[hit]
        outward = np.where(is_in[:, None], (local[hit] - pairs[:, :3]) * (1, 1, 0), outward[hit])
        wanted = self._least[hit] + pairs[:, 3] * is_in
        pushes = outward * (wanted / np.maximum(lengths(outward), 1e-30) - 1)[:, None]
        result = points.copy()
        pushes = rotate_points(pushes, np.zeros(3), 0, jaw_angle * pairs[:, 6])
        np.add.at(result, self._particles[hit], pushes)
        return result


def _offsets_from_core(points: Floats, solids: Floats) -> Floats:
    """Return the vector to each point from the nearest point of its solid's cylinder."""
    local = points - solids[:, :3]
    x, y, z = local.T
    beyond = np.maximum(1 - solids[:, 3] / np.maximum(np.sqrt(x * x + y * y), 1e-30), 0)
    x *= beyond
    y *= beyond
    z -= np.clip(z, -solids[:, 4], solids[:, 4])
    return local


class RimCollider:
    """Parts lips and lids that would cross, and brings them together in a seal or a blink."""

    def __init__(self, flesh: Flesh) -> None:
        rims = flesh.rims
        self._table = rims.table.reshape(-1, RIM_ROWS)
        self._moved = moved = np.flatnonzero(rims.share)
        self._share, self._opening = rims.share[moved, None], rims.opening[moved]
        self._upper = self._interpolator(rims.upper[moved])
        self._lower = self._interpolator(rims.lower[moved])
        gaps = self._gaps(flesh.rest)
        # Sideways and in depth, shut rims lie as they do at rest.
        gaps[:, 2] = np.minimum(gaps[:, 2], -rims.overlap[moved])
        self.shut = np.zeros_like(flesh.rest)  # The gap at which each particle's rims are shut.
        self.shut[moved] = self._shut = gaps

    def _interpolator(self, columns: Floats) -> matrices.Sparse:
        """Return the matrix that interpolates the rims' columns at these fractional indices."""
        first = columns.astype(int)
        shares = np.c_[1 - columns + first, columns - first]
        return matrices.weighted_sums(np.c_[first, first + 1], shares, len(self._table))

    def _gaps(self, points: Floats) -> Floats:
        rims = points[self._table]
        lowest, highest = rims[:, 1].copy(), rims[:, 1].copy()
        lowest[:, 2], highest[:, 2] = rims[..., 2].min(axis=1), rims[..., 2].max(axis=1)
        return self._upper @ lowest - self._lower @ highest

    def close(self, points: Floats, amounts: Floats) -> Floats:
        """Return the points with each opening closed by its amount, and no rims crossed."""
        gaps = self._gaps(points) - self._shut
        closing = gaps * amounts[self._opening, None]
        closing[:, 2] = np.minimum(closing[:, 2], gaps[:, 2])
        result = points.copy()
        result[self._moved] += self._share * closing
        return result
