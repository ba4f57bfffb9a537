"""Find the ear in a profile: a rim of skin with an edge all round it, and a shadow within."""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy import ndimage, special

from ....arrays import Floats
from ...contours import Complex, to_points
from ...geometry import smoothstep
from ...head.landmarks import LANDMARKS
from ...raster import blur, sample
from ..imaging.cameras import Camera
from ..imaging.head_crop import HeadCrop

# Vertices of the left ear: its rim from the front over the top to the lobe, and its hollow.
RIM = [
    3985, 3984, 3974, 3972, 3975, 3981, 3976, 3982, 3978, 3999, 4011, 4126, 4012, 3991, 3988, 3987,
    4289, 4288,
]  # fmt: skip
_HOLLOW = [4097, 4068, 4196, 4207, 4134, 4059, 4222]
_REACH_M, _STRAY_M = 0.032, 0.022  # How far from its usual place it is sought, and is likely.
_FAINT = 0.035  # A change in the logarithm of colour per pixel that is half an edge.
_MIN_SCORE = 0.55  # A lower score is hair, or a cheek.
# A pose is a shift right and down in pixels, the logarithms of size and width, and a tilt.
_STEPS = np.array([3, 3, 0.07, 0.17, 0.135])
_SHAPES = np.linspace(-0.14, 0.14, 5), np.linspace(-0.35, 0.15, 4), np.linspace(-0.27, 0.27, 5)
_POSE_PENALTY = np.array([0, 0, 0.8, 0.3, 0.3])  # What the square of each takes from the score.
_CLIMBS = 12  # So many of the grid's best poses are refined.
_NEAR_TIE = 0.01  # Scores this close count nearly alike.


def find_ear(view: HeadCrop, camera: Camera, cage: Floats) -> tuple[Floats, Floats] | None:
    """Return the pixels of the left ear's rim and of its tragus, or None if hair hides it."""
    shades = np.log(view.colours + 0.04)
    slopes = [ndimage.gaussian_filter(shades, (1.2, 1.2, 0), (*o, 0)) for o in ((0, 1), (1, 0))]
    edges = _edge_strengths(*slopes)
    cheek = camera.project(cage[LANDMARKS["cheek.L"].vertex] + np.array([0, 0.015, 0.008]))
    skin = _skin_mask(shades, sample(blur(shades, 8), cheek[None])[0])
    grey = shades.mean(axis=-1)
    shadow = np.clip(blur(grey, 12, skin) - blur(grey, 2.5), -0.3, 0.6)
    points = camera.project(cage[[*RIM, *_HOLLOW, LANDMARKS["ear.L"].vertex]]) @ [1, 1j]
    usual, millimetre = points.mean(), 0.001 * camera.scale

    def scores(tried: Complex) -> Floats:
        rim, hollow = tried[..., : len(RIM)], tried[..., len(RIM) : -1]
        outward = np.gradient(rim, axis=-1) * -1j
        outward /= np.abs(outward)
        is_skin = _at(skin, rim - 2.5 * millimetre * outward)
        edge = np.real(_at(edges, rim) * np.conj(outward) ** 2) * is_skin
        stray = np.abs(tried.mean(axis=-1) - usual) / (_STRAY_M * camera.scale)
        return edge.mean(axis=-1) + 0.5 * _at(shadow, hollow).mean(axis=-1) - 0.05 * stray**2

    best = _search(points, scores, _REACH_M * camera.scale)
    if scores(best) < _MIN_SCORE:
        return None
    pixels = to_points(best)
    return pixels[: len(RIM)], pixels[-1]


def _edge_strengths(across: Floats, down: Floats) -> Floats:
    """Return complex edge strengths up to 1, at twice the gradient's angle to drop its sign."""
    doubled = np.mean((across + 1j * down) ** 2, axis=-1)
    return doubled / (np.abs(doubled) + _FAINT**2)


def _skin_mask(shades: Floats, cheek: Floats) -> Floats:
    """Return a soft mask of the pixels whose log colour is like the cheek's."""
    apart = blur(shades, 1) - cheek
    redder = apart[..., 0] - apart[..., 2]
    return smoothstep(-1.3, -0.6, apart.mean(axis=-1)) * smoothstep(-0.35, -0.15, redder)


def _at(picture: Floats, places: Complex) -> Floats:
    return sample(picture, to_points(places))


def _search(points: Complex, scores: Callable[[Complex], Floats], reach: float) -> Complex:
    """Return the points in the pose that scores best: shifted, sized, widened and tilted."""
    arms = points - points.mean()

    def posed(poses: Floats) -> Complex:
        x, y, size, width, tilt = poses.T[..., None]
        shape = np.exp(size + 1j * tilt) * (np.exp(width) * arms.real + 1j * arms.imag)
        return points.mean() + x + 1j * y + shape

    def merits(poses: Floats) -> Floats:
        return scores(posed(poses)) - poses**2 @ _POSE_PENALTY

    steps = np.arange(-reach, reach, _STEPS[0])
    shifts = np.array([*product(steps, steps)])
    grids = (np.c_[shifts, np.tile(shape, (len(shifts), 1))] for shape in product(*_SHAPES))
    starts = np.array([grid[merits(grid).argmax()] for grid in grids])
    # On the grid, an ear that falls between two steps scores no better than a shadow beside it.
    likeliest = starts[np.argsort(-merits(starts))[:_CLIMBS]]
    peaks = np.array([_hill_climb(start, merits) for start in likeliest])
    return posed(peaks[merits(peaks).argmax()])


def _hill_climb(pose: Floats, merits: Callable[[Floats], Floats]) -> Floats:
    """Return the best pose nearby. Each move is a weighted mean, so that no near tie decides it."""
    moves = np.array([*product((-1, 0, 1), repeat=len(pose))]) * _STEPS
    for share in np.geomspace(0.6, 0.15, 8):
        tried = pose + share * moves
        pose = special.softmax(merits(tried) / _NEAR_TIE) @ tried
    return pose
