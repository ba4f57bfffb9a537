"""Draw a surface from the front, with no GPU, and tell which point of it each pixel shows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...arrays import Floats, Ints
from .triangles import TriangleMesh

_CHUNK = 1_500_000  # Pixels of triangles at a time.
_LIGHT = np.array([0.15, -0.87, 0.47])
_CLAY, _BACKDROP, _BLACK = (0.8, 0.62, 0.52), 0.25, 0.1


@dataclass(frozen=True, eq=False)
class FrontRender:
    """An orthographic render of a mesh, looking along +Y, with X to the right and Z up."""

    surface: TriangleMesh
    corner: Floats  # X and Z at the top left.
    pixel: float
    triangle: Ints  # In each pixel, or -1.
    barycentrics: Floats

    def to_pixels(self, points: Floats) -> Floats:
        return (points[..., ::2] - self.corner) * (1, -1) / self.pixel

    def to_plane(self, pixels: Floats) -> Floats:
        """Convert pixels to X and Z."""
        return pixels * (1, -1) * self.pixel + self.corner

    def interpolate(self, values: Floats) -> Floats:
        """Return an image of per-vertex values, with NaN where there is no surface."""
        seen = self.triangle >= 0
        found = np.full((*seen.shape, *values.shape[1:]), np.nan)
        corners = values[self.surface.triangles[self.triangle[seen]]]
        found[seen] = np.einsum("pc,pc...->p...", self.barycentrics[seen], corners)
        return found

    @cached_property
    def depth(self) -> Floats:
        """The Y of each pixel. One with no surface takes that of the nearest that has some."""
        nearest = ndimage.distance_transform_edt(
            self.triangle < 0, return_distances=False, return_indices=True
        )
        return np.nan_to_num(self.interpolate(self.surface.points[:, 1]))[tuple(nearest)]

    def sample(self, picture: Floats, pixels: Floats) -> Floats:
        x, y = np.moveaxis(np.clip(pixels, 0, np.subtract(picture.shape[1::-1], 1)), -1, 0)
        return picture[y.astype(int), x.astype(int)]

    def unproject(self, pixels: Floats) -> Floats:
        """Return the point of the surface that each pixel shows."""
        x, z = self.to_plane(pixels).T
        return np.c_[x, self.sample(self.depth, pixels), z]

    def colours(self) -> Floats:
        seen, paint = self.triangle >= 0, self.surface.texturing
        found = np.full((*seen.shape, 3), _BACKDROP)
        found[seen] = (
            paint.sample(self.triangle[seen], self.barycentrics[seen])[:, :3] if paint else _CLAY
        )
        if seen.any() and np.percentile(found[seen], 95) < _BLACK:  # As when its images are lost.
            found[seen] = _CLAY
        return found

    def shade(self) -> NDArray[np.uint8]:
        """Return an image lit from the front, with dark creases so that clay reads as a face."""
        normals = np.nan_to_num(self.interpolate(self.surface.normals))
        light = np.clip(normals @ _LIGHT * -np.sign(normals[..., 1]), 0, 1)
        reach = len(self.depth) / 100
        sunk = (self.depth - ndimage.gaussian_filter(self.depth, reach)) / (reach * self.pixel)
        shade = np.where(self.triangle < 0, 1, (0.35 + 0.7 * light) * np.clip(1 - sunk, 0.4, 1))
        return (255 * np.clip(self.colours() * shade[..., None], 0, 1)).astype(np.uint8)


def render_front(surface: TriangleMesh, centre: Floats, side: float, size: int) -> FrontRender:
    """Rasterize a square, `side` wide round the point `centre`, at `size` pixels a side."""
    corner = np.asarray(centre)[::2] + np.array([-side, side]) / 2
    render = FrontRender(
        surface, corner, side / size, np.full((size,) * 2, -1), np.zeros((size, size, 3))
    )
    nearest = np.full(size * size, np.inf)
    for pixels, triangles, shares in _fragments(render.to_pixels(surface.points), surface, size):
        depths = np.einsum("pc,pc->p", shares, surface.points[surface.triangles[triangles], 1])
        order = np.argsort(depths)
        order = order[np.unique(pixels[order], return_index=True)[1]]
        order = order[depths[order] < nearest[pixels[order]]]
        nearest[pixels[order]] = depths[order]
        render.triangle.ravel()[pixels[order]] = triangles[order]
        render.barycentrics.reshape(-1, 3)[pixels[order]] = shares[order]
    return render


def _fragments(
    flat: Floats, surface: TriangleMesh, size: int
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Yield the pixel, triangle and barycentric weights of each opaque fragment, in chunks."""
    a, b, c = (flat - 0.5)[surface.triangles.T]
    low = np.clip(np.ceil(np.minimum(np.minimum(a, b), c)), 0, size).astype(int)
    spans = np.clip(np.floor(np.maximum(np.maximum(a, b), c)) + 1, 0, size).astype(int) - low
    b, c = b - a, c - a
    areas = b[:, 0] * c[:, 1] - b[:, 1] * c[:, 0]
    shown = np.flatnonzero((spans > 0).all(axis=1) & (areas != 0))
    ends = np.cumsum(spans[shown].prod(axis=1))
    paint = surface.texturing
    has_holes = paint and any(image[..., 3].min() < 0.5 for image in paint.images)
    for some in np.split(shown, np.flatnonzero(np.diff(ends // _CHUNK)) + 1):
        counts = spans[some].prod(axis=1)
        n = np.repeat(some, counts)
        y, x = np.divmod(
            np.arange(len(n)) - np.repeat(np.cumsum(counts) - counts, counts), spans[n, 0]
        )
        x, y = x + low[n, 0], y + low[n, 1]
        right, down = (x - a[n, 0]) / areas[n], (y - a[n, 1]) / areas[n]
        u, v = right * c[n, 1] - down * c[n, 0], down * b[n, 0] - right * b[n, 1]
        hit = np.flatnonzero((u > -1e-9) & (v > -1e-9) & (u + v < 1 + 1e-9))
        shares = np.c_[1 - u[hit] - v[hit], u[hit], v[hit]]
        is_solid = paint.sample(n[hit], shares)[:, 3] >= 0.5 if paint and has_holes else slice(None)
        yield (y * size + x)[hit][is_solid], n[hit][is_solid], shares[is_solid]
