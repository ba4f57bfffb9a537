"""Shape from shading, for the cheeks and the forehead, which no landmark or outline reaches.

The light is not known. It is fitted as a quadratic in the direction that the skin faces; skin
that is lighter or darker than that must then face another way.
"""

from functools import cache

import numpy as np
from scipy.spatial import KDTree

from ....arrays import Bools, Floats
from ...geometry import normals
from ...head.landmarks import LANDMARKS
from ...raster import blur, sample, visible_vertices
from ...reshape.deform import skin_of
from ...reshape.shape_prior import prior
from ..imaging import skin_tone
from ..imaging.head_crop import HeadCrop
from ..imaging.skin_surface import zones
from ..solve.bundle_adjustment import Estimate, ShapeConstraints

_CLEAR_M = 0.013  # Nearer the eyes, brows, nostrils and lips, the skin has colours of its own.
_MIN_SIGMA = 0.05  # In the logarithm of brightness.
_NOISE = 1.3  # Sigma is this many times the misfit, so that a beard or blotches count little.
_ROUGH = 0.025  # The mean size of fine detail, in the same unit, that skin alone stays below.
_ALONE = 0.4  # With no profile to check it, shading counts less.
_FEWEST = 100  # Vertices, to fit the light.
_NUDGE = 1e-4


def observe(estimate: Estimate, views: tuple[HeadCrop, ...]) -> ShapeConstraints:
    """Return constraints on the modes from the shading of plain skin in each view."""
    rows, residuals = [np.zeros((0, len(prior().modes)))], [np.zeros(0)]
    for index, (view, camera) in enumerate(zip(views, estimate.cameras, strict=True)):
        cage = estimate.posed(estimate.cage, index)
        pixels = camera.project(skin_of(cage))
        facing = np.sum(normals(cage, prior().quads) * camera.toward(cage), axis=1)
        facing *= visible_vertices(pixels[: len(cage)] * 0.7, camera.depths(cage), prior().quads)
        colours = sample(blur(view.colours, 2, 1.0 * (view.inside > 2)), pixels[: len(cage)])
        is_skin = skin_tone.non_skin(colours, skin_tone.cheek_colour(view, pixels, camera)) < 0.5
        used = _plain_skin() & _is_smooth(view, pixels[: len(cage)])
        used &= is_skin & (facing > 0.3)
        if used.sum() >= _FEWEST:
            # Red changes least with a blush.
            found = _linearize(cage, used, np.log(colours[used, 0] + skin_tone.BLACK))
            rows, residuals = [*rows, found[0]], [*residuals, found[1]]
    weight = 1 if len(views) > 1 else _ALONE
    matrix = weight * np.pad(np.concatenate(rows), ((0, 0), (0, len(estimate.expressions))))
    return ShapeConstraints(matrix, matrix @ estimate.amounts + weight * np.concatenate(residuals))


def _is_smooth(view: HeadCrop, pixels: Floats) -> Bools:
    """Return which pixels are free of stubble, which is dark whichever way it faces."""
    shades = np.log(view.colours[..., 0] + skin_tone.BLACK)
    return sample(blur(np.abs(shades - blur(shades, 1.5)), 4), pixels) < _ROUGH


def _linearize(cage: Floats, used: Bools, shades: Floats) -> tuple[Floats, Floats]:
    """Fit the light, and return each mode's effect on the shades, and their residuals."""
    facing, weights = normals(cage, prior().quads)[used], np.sqrt(_vertex_areas()[used])
    terms = _quadratic(facing) * weights[:, None]
    light = np.linalg.lstsq(terms, shades * weights, rcond=None)[0]
    residuals = shades * weights - terms @ light
    slopes = [
        (_quadratic(facing + step) - _quadratic(facing)) @ light for step in _NUDGE * np.eye(3)
    ]
    rows = np.einsum("mij,ji->im", _normal_changes()[:, used], slopes) * weights[:, None] / _NUDGE
    rows -= terms @ np.linalg.lstsq(terms, rows, rcond=None)[0]  # Another light would do that.
    sigma = max(_MIN_SIGMA, _NOISE * float(residuals.std()))
    precision = 1 / np.hypot(sigma, residuals)
    return rows * precision[:, None], residuals * precision


def _quadratic(facing: Floats) -> Floats:
    """Return the terms of a quadratic in each normal."""
    x, y, z = facing.T
    return np.c_[np.ones(len(x)), x, y, z, x * y, x * z, y * z, x * x, z * z]


@cache
def _plain_skin() -> Bools:
    """Return a mask of the face's cage vertices that are clear of its features."""
    rest, zone = prior().rest, zones()
    features = [
        each.vertex
        for name, each in LANDMARKS.items()
        if each.part in ("eyes", "brows", "mouth") or name.startswith(("nostril", "nose_base"))
    ]
    is_face = (zone.scalp < 0.05) & (zone.neck < 0.01) & (zone.lining < 0.1)
    is_clear = KDTree(rest[features]).query(rest)[0] > _CLEAR_M
    return is_face[: len(rest)] & is_clear & (rest[:, 1] < -0.065)


@cache
def _vertex_areas() -> Floats:
    """Return the area round each vertex, as a share of the mean on plain skin."""
    corners = prior().rest[prior().quads]
    sizes = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    areas = np.bincount(prior().quads.ravel(), np.repeat(np.linalg.norm(sizes, axis=1), 4))
    return areas / areas[_plain_skin()].mean()


@cache
def _normal_changes() -> Floats:
    """Return how each mode changes each vertex's normal."""
    rest, quads = prior().rest, prior().quads
    moved = [normals(rest + 0.1 * mode, quads) for mode in prior().modes]
    return 10.0 * (np.array(moved) - normals(rest, quads))
