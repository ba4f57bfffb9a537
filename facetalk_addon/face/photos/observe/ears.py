"""Find the ear in a profile: a rim of skin with an edge all round it, and a shadow within."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ....arrays import Floats
from ...geometry import smoothstep
from ...head.landmarks import LANDMARKS
from ..imaging import contours
from ..imaging.cameras import Camera
from ..imaging.head_crop import HeadCrop
from ..imaging.raster import blurred, sampled

Places = NDArray[Any]  # Pixels as complex numbers, so that a product turns and scales them.

# Vertices of the left ear: its rim from the front over the top to the lobe, and its hollow.
RIM = [
    3985, 3984, 3974, 3972, 3975, 3981, 3976, 3982, 3978, 3999, 4011, 4126, 4012, 3991, 3988, 3987,
    4289, 4288,
]  # fmt: skip
_HOLLOW = [4097, 4068, 4196, 4207, 4134, 4059, 4222]
_REACH_M, _STRAY_M = 0.032, 0.022  # How far from its usual place it is sought, and is likely.
_FAINT = 0.035  # A change in the logarithm of colour per pixel that is half an edge.
_FOUND = 0.55  # A lower score is hair, or a cheek.


def found_ear(view: HeadCrop, camera: Camera, cage: Floats) -> tuple[Floats, Floats] | None:
    """Where the left ear's rim is, and the flap before its opening. None if hair hides it."""
    shades = np.log(view.colours + 0.04)
    slopes = [ndimage.gaussian_filter(shades, (1.2, 1.2, 0), (*o, 0)) for o in ((0, 1), (1, 0))]
    edges = _edges(*slopes)
    cheek = camera.project(cage[LANDMARKS["cheek.L"].vertex] + np.array([0, 0.015, 0.008]))
    skin = _skin(shades, sampled(blurred(shades, 8), cheek[None])[0])
    grey = shades.mean(axis=-1)
    shadow = np.clip(blurred(grey, 12, skin) - blurred(grey, 2.5), -0.3, 0.6)
    points = camera.project(cage[[*RIM, *_HOLLOW, LANDMARKS["ear.L"].vertex]]) @ [1, 1j]
    usual, millimetre = points.mean(), 0.001 * camera.scale

    def scores(tried: Places) -> Floats:
        rim, hollow = tried[..., : len(RIM)], tried[..., len(RIM) : -1]
        outward = np.gradient(rim, axis=-1) * -1j
        outward /= np.abs(outward)
        is_skin = _at(skin, rim - 2.5 * millimetre * outward)
        edge = np.real(_at(edges, rim) * np.conj(outward) ** 2) * is_skin
        stray = np.abs(tried.mean(axis=-1) - usual) / (_STRAY_M * camera.scale)
        return edge.mean(axis=-1) + 0.5 * _at(shadow, hollow).mean(axis=-1) - 0.05 * stray**2

    best = _search(points, scores, _REACH_M * camera.scale)
    if scores(best) < _FOUND:
        return None
    pixels = np.c_[best.real, best.imag]
    return _snapped(pixels[: len(RIM)], edges, millimetre), pixels[-1]


def _edges(across: Floats, down: Floats) -> Floats:
    """Complex: up to 1 in size, at twice the angle of the change, so that its sign drops out."""
    doubled = np.mean((across + 1j * down) ** 2, axis=-1)
    return doubled / (np.abs(doubled) + _FAINT**2)


def _skin(shades: Floats, cheek: Floats) -> Floats:
    apart = blurred(shades, 1) - cheek
    redder = apart[..., 0] - apart[..., 2]
    return smoothstep(-1.3, -0.6, apart.mean(axis=-1)) * smoothstep(-0.35, -0.15, redder)


def _at(picture: Floats, places: Places) -> Floats:
    rows, columns = (n.astype(int).clip(0, len(picture) - 1) for n in (places.imag, places.real))
    return picture[rows, columns]


def _search(points: Places, scores: Callable[[Places], Floats], reach: float) -> Places:
    """Over places, sizes, widths and tilts."""
    steps = np.arange(-reach, reach, 2.5)
    shifts = (steps[:, None] + 1j * steps).reshape(-1, 1)
    arms, winners = points - points.mean(), []
    for size in 0.86, 0.93, 1.0, 1.07, 1.15:
        for width in 0.7, 0.85, 1.0, 1.16:
            for tilt in -0.27, -0.13, 0.0, 0.13, 0.27:
                shape = size * (width * arms.real + 1j * arms.imag) * np.exp(1j * tilt)
                tried = points.mean() + shape + shifts
                each = (
                    scores(tried) - 0.8 * np.log(size) ** 2 - 0.3 * (tilt**2 + np.log(width) ** 2)
                )
                winners.append((each.max(), tried[each.argmax()]))
    return max(winners, key=lambda winner: winner[0])[1]


def _snapped(rim: Floats, edges: Floats, millimetre: float) -> Floats:
    outward, reach = -contours.normals_of(rim), np.linspace(-3, 3, 13)
    tried = rim[:, None] + outward[:, None] * reach[:, None] * millimetre
    strength = np.real(_at(edges, tried @ [1, 1j]) * np.conj(outward @ [1, 1j])[:, None] ** 2)
    path = contours.cheapest_path(
        0.03 * reach**2 - strength, {n: 0.05 * n * n for n in range(-3, 4)}
    )
    return tried[np.arange(len(rim)), path]
