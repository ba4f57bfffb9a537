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
from ...reshape.deform import skin_of
from ...reshape.shape_prior import prior
from ..imaging import skin_tone
from ..imaging.head_crop import HeadCrop
from ..imaging.raster import blurred, exposed, sampled
from ..imaging.skin_surface import zones
from ..solve.bundle_adjustment import Estimate, ShapeConstraints

_CLEAR_M = 0.013  # Nearer the eyes, brows, nostrils and lips, the skin has colours of its own.
_LEAST_DOUBT = 0.05  # In the logarithm of brightness.
_NOISE = 1.3  # The doubt is this many times the misfit, so that a beard or blotches count little.
_ROUGH = 0.025  # The mean size of fine detail, in the same unit, that skin alone stays below.
_ALONE = 0.4  # With no profile to check it, shading counts less.
_FEWEST = 100  # Vertices, to fit the light.
_NUDGE = 1e-4


def hints(guess: Estimate, views: tuple[HeadCrop, ...]) -> ShapeConstraints:
    rows, misses = [np.zeros((0, len(prior().modes)))], [np.zeros(0)]
    for index, (view, camera) in enumerate(zip(views, guess.cameras, strict=True)):
        cage = guess.posed(guess.cage, index)
        pixels = camera.project(skin_of(cage))
        facing = np.sum(normals(cage, prior().quads) * camera.toward(cage), axis=1)
        facing *= exposed(pixels[: len(cage)] * 0.7, camera.depths(cage), prior().quads)
        colours = sampled(blurred(view.colours, 2, 1.0 * (view.inside > 2)), pixels[: len(cage)])
        is_skin = skin_tone.unlike(colours, skin_tone.tone_in(view, pixels, camera)) < 0.5
        used = _plain() & _is_smooth(view, pixels[: len(cage)])
        used &= is_skin & (facing > 0.3)
        if used.sum() >= _FEWEST:
            # Red changes least with a blush.
            found = _linearized(cage, used, np.log(colours[used, 0] + skin_tone.BLACK))
            rows, misses = [*rows, found[0]], [*misses, found[1]]
    weight = 1 if len(views) > 1 else _ALONE
    matrix = weight * np.pad(np.concatenate(rows), ((0, 0), (0, len(guess.expressions))))
    return ShapeConstraints(matrix, matrix @ guess.amounts + weight * np.concatenate(misses))


def _is_smooth(view: HeadCrop, pixels: Floats) -> Bools:
    """Stubble is darker than skin, whichever way it faces."""
    shades = np.log(view.colours[..., 0] + skin_tone.BLACK)
    return sampled(blurred(np.abs(shades - blurred(shades, 1.5)), 4), pixels) < _ROUGH


def _linearized(cage: Floats, used: Bools, shades: Floats) -> tuple[Floats, Floats]:
    """How each mode would change the shades, and what is left to explain."""
    facing, weights = normals(cage, prior().quads)[used], np.sqrt(_areas()[used])
    terms = _terms(facing) * weights[:, None]
    light = np.linalg.lstsq(terms, shades * weights, rcond=None)[0]
    misses = shades * weights - terms @ light
    slopes = [(_terms(facing + step) - _terms(facing)) @ light for step in _NUDGE * np.eye(3)]
    rows = np.einsum("mij,ji->im", _turns()[:, used], slopes) * weights[:, None] / _NUDGE
    rows -= terms @ np.linalg.lstsq(terms, rows, rcond=None)[0]  # Another light would do that.
    doubt = max(_LEAST_DOUBT, _NOISE * float(misses.std()))
    trust = 1 / np.hypot(doubt, misses)
    return rows * trust[:, None], misses * trust


def _terms(facing: Floats) -> Floats:
    x, y, z = facing.T
    return np.c_[np.ones(len(x)), x, y, z, x * y, x * z, y * z, x * x, z * z]


@cache
def _plain() -> Bools:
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
def _areas() -> Floats:
    """Round each vertex, as a share of the mean on plain skin."""
    corners = prior().rest[prior().quads]
    sizes = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    areas = np.bincount(prior().quads.ravel(), np.repeat(np.linalg.norm(sizes, axis=1), 4))
    return areas / areas[_plain()].mean()


@cache
def _turns() -> Floats:
    """How each mode changes each vertex's normal."""
    rest, quads = prior().rest, prior().quads
    moved = [normals(rest + 0.1 * mode, quads) for mode in prior().modes]
    return 10.0 * (np.array(moved) - normals(rest, quads))
