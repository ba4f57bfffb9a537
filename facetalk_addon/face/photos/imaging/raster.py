"""Draw meshes of quads into pictures, and read pictures at points. Pixel centres are at halves."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ....arrays import Bools, Floats, Ints

_HIDDEN_M = 0.0025  # A point this far behind the nearest surface is hidden by it.


@dataclass(frozen=True, eq=False)
class Raster:
    """For each covered pixel: its place in the flattened picture, and what it shows."""

    shape: tuple[int, int]
    pixels: Ints
    corners: Ints  # Three vertices,
    shares: Floats  # and how much of each.

    def spread(self, values: Floats) -> Floats:
        """From values at the vertices to values at the covered pixels."""
        values = values.astype(np.float32)
        shares = self.shares.reshape(*self.shares.shape, *[1] * (values.ndim - 1))
        return np.add.reduce([values[self.corners[:, i]] * shares[:, i] for i in range(3)])

    def only(self, which: Ints) -> "Raster":
        return Raster(self.shape, self.pixels[which], self.corners[which], self.shares[which])

    def picture(self, values: Floats, empty: float = 0.0) -> Floats:
        """From values at the covered pixels."""
        flat = np.full((self.shape[0] * self.shape[1], *values.shape[1:]), empty, np.float32)
        flat[self.pixels] = values
        return flat.reshape(*self.shape, *values.shape[1:])


def rasterized(
    points: Floats, quads: Ints, shape: tuple[int, int], depths: Floats | None = None
) -> Raster:
    """Where faces overlap, the one of least depth shows."""
    triangles = np.r_[quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]].astype(np.int32)
    corners = (points[triangles] - 0.5).astype(np.float32)
    low = np.maximum(np.ceil(corners.min(axis=1)), 0).astype(np.int32)
    high = np.minimum(np.floor(corners.max(axis=1)), np.array(shape[::-1]) - 1).astype(np.int32)
    sides = corners[:, 1:] - corners[:, :1]
    areas = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
    width, height = np.maximum(high - low + 1, 0).T
    counts = width * height * (np.abs(areas) > 1e-6)
    which = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    place = np.arange(len(which), dtype=np.int32) - (np.cumsum(counts) - counts)[which]
    y, x = np.divmod(place.astype(np.int32), width[which])
    x, y = x + low[which, 0], y + low[which, 1]
    dx, dy = (n.astype(np.float32) - corners[which, 0, i] for i, n in enumerate((x, y)))
    second = (dx * sides[which, 1, 1] - dy * sides[which, 1, 0]) / areas[which]
    third = (dy * sides[which, 0, 0] - dx * sides[which, 0, 1]) / areas[which]
    kept = np.flatnonzero((second > -1e-4) & (third > -1e-4) & (second + third < 1 + 1e-4))
    shares = np.c_[1 - second[kept] - third[kept], second[kept], third[kept]]
    drawn = Raster(shape, (y * shape[1] + x)[kept], triangles[which[kept]], shares)
    if depths is None:
        return drawn
    order = np.lexsort((drawn.spread(depths), drawn.pixels))
    first = order[np.diff(drawn.pixels[order], prepend=-1) > 0]
    return drawn.only(first)


def exposed(points: Floats, depths: Floats, quads: Ints) -> Bools:
    """Which vertices no face hides. The points should be one or two pixels to a millimetre."""
    points = points - points.min(axis=0) + 1
    width, height = (points.max(axis=0) + 2).astype(int).tolist()
    drawn = rasterized(points, quads, (height, width), depths)
    nearest = ndimage.maximum_filter(drawn.picture(drawn.spread(depths), np.inf), 2)
    x, y = np.rint(points).astype(int).T
    return depths < nearest[y, x] + _HIDDEN_M


def sampled(picture: Floats, points: Floats) -> Floats:
    """Bilinear. Beyond the picture's edges, its outermost pixels go on."""
    if picture.ndim == 3:
        return np.stack([sampled(each, points) for each in np.moveaxis(picture, -1, 0)], axis=-1)
    where = [points[..., 1] - 0.5, points[..., 0] - 0.5]
    return ndimage.map_coordinates(picture, where, order=1, mode="nearest")


def blurred(picture: Floats, pixels: float, weights: Floats | None = None) -> Floats:
    """Nearly Gaussian, at a cost that does not grow with the width. Weights may mask it."""
    if weights is not None:
        weights = weights.astype(np.float32).reshape(weights.shape + (1,) * (picture.ndim - 2))
        mean = (picture * weights).sum(axis=(0, 1)) / max(float(weights.sum()), 1e-9)
        return (blurred(picture * weights, pixels) + 1e-4 * mean) / (
            blurred(weights, pixels) + 1e-4
        )
    flat = (0,) * (picture.ndim - 2)
    if pixels < 3:
        return ndimage.gaussian_filter(picture.astype(np.float32), (pixels, pixels, *flat))
    for _ in range(2):
        size = 2 * round(1.22 * pixels) + 1
        picture = ndimage.uniform_filter(picture.astype(np.float32), (size, size, *flat))
    return picture
