"""Draw a surface from the front, with no GPU, and tell which point of it each pixel shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...arrays import Floats, Ints
from ..raster import fragments, nearest_filled
from .triangles import TriangleMesh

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
        depth = np.nan_to_num(self.interpolate(self.surface.points[:, 1]))
        return depth[nearest_filled(self.triangle < 0)]

    def sample(self, picture: Floats, pixels: Floats) -> Floats:
        """Return a picture's values at these pixels, unfiltered and clamped to its edges."""
        x, y = np.moveaxis(np.clip(pixels, 0, np.subtract(picture.shape[1::-1], 1)), -1, 0)
        return picture[y.astype(int), x.astype(int)]

    def unproject(self, pixels: Floats) -> Floats:
        """Return the point of the surface that each pixel shows."""
        x, z = self.to_plane(pixels).T
        return np.c_[x, self.sample(self.depth, pixels), z]

    def colours(self) -> Floats:
        seen, paint = self.triangle >= 0, self.surface.texturing
        found = np.full((*seen.shape, 3), _BACKDROP)
        shares = self.barycentrics[seen]
        found[seen] = paint.sample(self.triangle[seen], shares)[:, :3] if paint else _CLAY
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
    shape, nearest, paint = (size, size), np.full(size * size, np.inf), surface.texturing
    render = FrontRender(surface, corner, side / size, np.full(shape, -1), np.zeros((*shape, 3)))
    has_holes = paint and any(image[..., 3].min() < 0.5 for image in paint.images)
    flat = render.to_pixels(surface.points) - 0.5
    for pixels, triangles, shares in fragments(flat, surface.triangles, shape, slack=1e-9):
        if paint and has_holes:
            is_opaque = paint.sample(triangles, shares)[:, 3] >= 0.5
            pixels, triangles, shares = pixels[is_opaque], triangles[is_opaque], shares[is_opaque]
        depths = np.einsum("pc,pc->p", shares, surface.points[surface.triangles[triangles], 1])
        order = np.argsort(depths)
        order = order[np.unique(pixels[order], return_index=True)[1]]
        order = order[depths[order] < nearest[pixels[order]]]
        nearest[pixels[order]] = depths[order]
        render.triangle.ravel()[pixels[order]] = triangles[order]
        render.barycentrics.reshape(-1, 3)[pixels[order]] = shares[order]
    return render
