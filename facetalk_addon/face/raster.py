"""Draw meshes into pictures, and sample and blur pictures. Pixel centres are at halves."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Bools, Floats, Ints
from .geometry import split_quads

_CHUNK = 1_500_000  # Pixels of triangles at a time.
_HIDDEN_M = 0.0025  # A point this far behind the nearest surface is hidden by it.


@dataclass(frozen=True, eq=False)
class Raster:
    """A drawn mesh: each covered pixel's flat index, and the point of the mesh that it shows."""

    shape: tuple[int, int]
    pixels: Ints
    corners: Ints  # Three vertices,
    shares: Floats  # and how much of each.

    def interpolate(self, values: Floats) -> Floats:
        """Interpolate per-vertex values at the covered pixels."""
        values = values.astype(np.float32)
        shares = self.shares.reshape(*self.shares.shape, *[1] * (values.ndim - 1))
        return np.add.reduce([values[self.corners[:, i]] * shares[:, i] for i in range(3)])

    def subset(self, which: Ints) -> "Raster":
        return Raster(self.shape, self.pixels[which], self.corners[which], self.shares[which])

    def picture(self, values: Floats, empty: float = 0.0) -> Floats:
        """Return a picture with these values at the covered pixels, and `empty` elsewhere."""
        flat = np.full((self.shape[0] * self.shape[1], *values.shape[1:]), empty, np.float32)
        flat[self.pixels] = values
        return flat.reshape(*self.shape, *values.shape[1:])


def rasterize(
    points: Floats, quads: Ints, shape: tuple[int, int], depths: Floats | None = None
) -> Raster:
    """Draw quads whose vertices are in pixels. Where faces overlap, the least deep shows."""
    triangles = split_quads(quads).astype(np.int32)
    chunks = fragments((points - 0.5).astype(np.float32), triangles, shape, slack=1e-4)
    pixels, which, shares = map(np.concatenate, zip(*chunks, strict=True))
    drawn = Raster(shape, pixels, triangles[which], shares)
    if depths is None:
        return drawn
    order = np.lexsort((drawn.interpolate(depths), drawn.pixels))
    return drawn.subset(order[np.diff(drawn.pixels[order], prepend=-1) > 0])


def fragments(
    points: Floats, triangles: Ints, shape: tuple[int, int], slack: float
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield the flat pixel index, triangle and barycentrics of each fragment, in chunks.

    Here pixel centres are whole numbers. A barycentric weight may be negative by up to `slack`.
    """
    a, b, c = points[triangles.T]
    low = np.clip(np.ceil(np.minimum(np.minimum(a, b), c)), 0, shape[::-1]).astype(int)
    spans = np.clip(np.floor(np.maximum(np.maximum(a, b), c)) + 1, 0, shape[::-1]).astype(int) - low
    b, c = b - a, c - a
    areas = b[:, 0] * c[:, 1] - b[:, 1] * c[:, 0]
    shown = np.flatnonzero((spans > 0).all(axis=1) & (np.abs(areas) > 1e-6))
    ends = np.cumsum(spans[shown].prod(axis=1))
    for some in np.split(shown, np.flatnonzero(np.diff(ends // _CHUNK)) + 1):
        counts = spans[some].prod(axis=1)
        n, starts = np.repeat(some, counts), np.repeat(np.cumsum(counts) - counts, counts)
        y, x = np.divmod(np.arange(len(n)) - starts, spans[n, 0])
        x, y = x + low[n, 0], y + low[n, 1]
        dx, dy = x.astype(a.dtype) - a[n, 0], y.astype(a.dtype) - a[n, 1]
        u, v = (dx * c[n, 1] - dy * c[n, 0]) / areas[n], (dy * b[n, 0] - dx * b[n, 1]) / areas[n]
        hit = np.flatnonzero((u > -slack) & (v > -slack) & (u + v < 1 + slack))
        yield (y * shape[1] + x)[hit], n[hit], np.c_[1 - u[hit] - v[hit], u[hit], v[hit]]


def visible_vertices(points: Floats, depths: Floats, quads: Ints) -> Bools:
    """Return which vertices no face hides. Give points at one or two pixels to a millimetre."""
    points = points - points.min(axis=0) + 1
    width, height = (points.max(axis=0) + 2).astype(int).tolist()
    drawn = rasterize(points, quads, (height, width), depths)
    nearest = ndimage.maximum_filter(drawn.picture(drawn.interpolate(depths), np.inf), 2)
    x, y = np.rint(points).astype(int).T
    return depths < nearest[y, x] + _HIDDEN_M


def sample(picture: Floats, points: Floats) -> Floats:
    """Sample a picture bilinearly at points. Beyond its edges, the outermost pixels repeat."""
    if picture.ndim == 3:
        return np.stack([sample(each, points) for each in np.moveaxis(picture, -1, 0)], axis=-1)
    where = [points[..., 1] - 0.5, points[..., 0] - 0.5]
    return ndimage.map_coordinates(picture, where, order=1, mode="nearest")


def blur(picture: Floats, pixels: float, weights: Floats | None = None) -> Floats:
    """Blur nearly as a Gaussian does, at a cost independent of width. Weights may mask it."""
    if weights is not None:
        weights = weights.astype(np.float32).reshape(weights.shape + (1,) * (picture.ndim - 2))
        mean = (picture * weights).sum(axis=(0, 1)) / max(float(weights.sum()), 1e-9)
        total = blur(picture * weights, pixels) + 1e-4 * mean
        return total / (blur(weights, pixels) + 1e-4)
    flat = (0,) * (picture.ndim - 2)
    if pixels < 3:
        return ndimage.gaussian_filter(picture.astype(np.float32), (pixels, pixels, *flat))
    for _ in range(2):
        size = 2 * round(1.22 * pixels) + 1
        picture = ndimage.uniform_filter(picture.astype(np.float32), (size, size, *flat))
    return picture


def nearest_filled(is_empty: Bools) -> tuple[Ints, ...]:
    """Return the index that replaces each empty pixel of a picture by the nearest filled one."""
    return tuple(ndimage.distance_transform_edt(is_empty, None, False, return_indices=True))
