"""Match patches of the front photo in the profile, which gives their features' depth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ....arrays import Floats
from ...head.landmarks import LANDMARKS
from ...head.mesh import reference_head, skin_quads
from ...raster import blur, rasterize, sample
from ...reshape.deform import move_eyeballs
from ...reshape.eyes_and_lids import fit_eyes
from ..imaging.cameras import Camera
from ..imaging.head_crop import HeadCrop
from ..imaging.skin_surface import SkinSurface
from ..solve.bundle_adjustment import Estimate

_FEATURES = "eye_outer", "brow_middle", "mouth_corner"
_MIN_CORRELATION = 0.55  # A lower correlation is no match.
_STEP_M = 0.0005  # Both photos are compared at this size of pixel. What follows is in pixels.
_WINDOW = (300, 340)  # The face in the profile,
_MIDDLE = np.array([0, -0.1, 0.28])  # round this point.
_PATCH, _REACH = 24, (24, 10)  # Half a patch; and how far it is sought in depth and in height.
_DETAIL = (0.9, 4)  # The finest and the coarsest that count. Anything coarser is lighting.
_STRETCHES = (0.6, 0.78, 1.0, 1.28, 1.65)  # The skin may slope more or less than the head's does.


@dataclass(frozen=True, eq=False)
class StereoPair:
    """The profile, and the front photo as the profile's camera would see it on the head."""

    profile: Floats
    front: Floats
    weights: Floats
    origin: Floats  # The window's corner in the profile's view,
    step: float  # and the size of its pixels there.


def match_features(views: Sequence[HeadCrop], estimate: Estimate, side: str) -> dict[str, Floats]:
    """Return the profile's pixel for each feature that matches. Plain skin matches anywhere."""
    cameras, cage = estimate.cameras, estimate.posed(estimate.cage, 0)
    pair, found = _reproject(views, cameras, cage), {}
    shifts = np.stack(np.meshgrid(*(np.arange(-n, n + 1) for n in _REACH)), axis=-1).reshape(-1, 2)
    for name in (f"{stem}.{side}" for stem in _FEATURES):
        pixel = cameras[1].project(cage[LANDMARKS[name].vertex])
        scores = _correlations(pair, pixel).ravel() - 0.12 * np.sum((shifts / _REACH) ** 2, axis=1)
        if scores.max() > _MIN_CORRELATION:
            found[name] = pixel + shifts[scores.argmax()] * pair.step
    return found


def _reproject(views: Sequence[HeadCrop], cameras: Sequence[Camera], cage: Floats) -> StereoPair:
    """Reproject the front photo into the profile's view, by way of the head's surface."""
    surface, balls = SkinSurface(cage), reference_head().parts["eyes"]
    points = np.r_[surface.points, move_eyeballs(balls.vertices, fit_eyes(cage))]
    quads = np.r_[skin_quads(), balls.corners.reshape(-1, 4) + len(surface.points)]
    seen = np.minimum(*(surface.facing(camera) for camera in cameras))
    seen = np.r_[np.clip(4 * seen - 0.3, 0, 1), np.ones(len(balls.vertices))]
    step = _STEP_M * cameras[1].scale
    origin = cameras[1].project(_MIDDLE) - step * np.array(_WINDOW) / 2
    pixels = (cameras[1].project(points) - origin) / step
    drawn = rasterize(pixels, quads, _WINDOW[::-1], cameras[1].depths(points))
    in_front = drawn.interpolate(cameras[0].project(points))
    weights = drawn.picture(drawn.interpolate(seen) * (sample(views[0].inside, in_front) > 2))
    grid = origin + step * (np.mgrid[: _WINDOW[1], : _WINDOW[0]][::-1].transpose(1, 2, 0) + 0.5)
    person = 1.0 * (sample(views[1].inside, grid) > 1.5)
    front = _band_pass(drawn.picture(views[0].colour_at(in_front)), weights)
    profile = _band_pass(views[1].colour_at(grid), person) * person
    return StereoPair(profile, front, weights, origin, step)


def _band_pass(colours: Floats, weights: Floats) -> Floats:
    """Return the log brightness, band-passed so that noise and lighting drop out."""
    shades = np.log(colours.mean(axis=-1) + 0.05)
    fine, coarse = (blur(shades, width, weights) for width in _DETAIL)
    return fine - coarse


def _correlations(pair: StereoPair, pixel: Floats) -> Floats:
    """Return the correlation of the patch round a pixel at each shift in height and depth."""
    centre = np.rint((pixel - pair.origin) / pair.step) + 0.5
    own = np.mgrid[-_PATCH : _PATCH + 1, -_PATCH : _PATCH + 1][::-1].transpose(1, 2, 0)
    wide, high = _PATCH + np.array(_REACH)
    around = np.mgrid[-high : high + 1, -wide : wide + 1][::-1].transpose(1, 2, 0)
    region = sample(pair.profile, centre + around)
    shape = [fft.next_fast_len(n, True) for n in region.shape]
    plain, squared = fft.rfft2([region, region**2], shape)
    places = centre + own / np.array([(each, 1) for each in _STRETCHES])[:, None, None]
    taper = np.maximum(1 - np.sum(own**2, axis=-1) / _PATCH**2, 0)
    weights, patch = sample(pair.weights, places) * taper, sample(pair.front, places)
    weights /= weights.sum(axis=(1, 2), keepdims=True) + 1e-9

    def correlate(spectrum: Floats, kernels: Floats) -> Floats:
        whole = fft.irfft2(spectrum * fft.rfft2(kernels, shape).conj(), shape)
        return whole[:, : 2 * _REACH[1] + 1, : 2 * _REACH[0] + 1]

    energy = np.sum(weights * patch**2, axis=(1, 2), keepdims=True) * correlate(squared, weights)
    return np.max(correlate(plain, weights * patch) / np.sqrt(np.abs(energy) + 1e-11), axis=0)
