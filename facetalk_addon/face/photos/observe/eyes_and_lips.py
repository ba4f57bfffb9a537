"""Refine the detector's points on the eyes, nose and lips, where a millimetre shows."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ....arrays import Floats
from ...contours import cheapest_path
from ...detection.convnet import evaluate
from ...detection.detector import Square
from ..imaging.head_crop import PX_PER_M, HeadCrop

# Among the detector's points. Eyes run from the outer corner; the head's left one comes first.
LOWER_LIDS = (
    [263, 249, 390, 373, 374, 380, 381, 382, 362],
    [33, 7, 163, 144, 145, 153, 154, 155, 133],
)
UPPER_LIDS = ([466, 388, 387, 386, 385, 384, 398], [246, 161, 160, 159, 158, 157, 173])
UPPER_LIP = [78, 191, 80, 81, 82, 13, 312, 311, 310, 415, 308]
LOWER_LIP = [78, 95, 88, 178, 87, 14, 317, 402, 318, 324, 308]
_WINGS = ([358, 294], [129, 64])
_BEYOND_CREASE_M = 0.0018  # Where the detector puts those on the reference head.
_EYE_PX, _EYE_MARGIN = 64, 2.3  # What the network takes, and its view in widths of the eye.
_PARTED_M = 0.002  # The detector parts shut lips by this much.
_SEAM_REACH_M = 0.003


@dataclass(frozen=True, eq=False)
class Iris:
    centre: Floats
    radius: float


def refine_eye(picture: Image.Image, points: Floats, side: int) -> tuple[Floats, Iris]:
    """Return an eye's lid points, lower then upper, and its iris. Side 0 is the head's left."""
    outer, inner = points[LOWER_LIDS[side][0]], points[LOWER_LIDS[side][-1]]
    across = outer - inner if side == 0 else inner - outer
    found = []
    for zoom in 0.9, 1.0, 1.1:
        side_px = zoom * _EYE_MARGIN * float(np.linalg.norm(across))
        square = Square((outer + inner) / 2, side_px, np.arctan2(*across[::-1]))
        eye = square.cut(picture, _EYE_PX)
        lids, iris = evaluate("eye", eye if side else eye[:, ::-1])  # It knows right eyes only.
        unit = np.r_[lids.reshape(-1, 3)[:16], iris.reshape(-1, 3)][:, :2] / _EYE_PX
        found.append(square.to_picture(unit if side else unit * [-1, 1] + [1, 0]))
    mean = np.mean(found, axis=0)
    return mean[:16], Iris(mean[16], float(np.linalg.norm(mean[17:] - mean[16], axis=1).mean()))


def is_shut(view: HeadCrop, points: Floats, side: int) -> bool:
    """Return whether no iris or white shows in an eye, which the detector always draws open."""
    middle = (points[LOWER_LIDS[side][2:7]] + points[UPPER_LIDS[side][1:6]]) / 2
    line = np.linspace(middle[0], middle[-1], 30)
    grey = view.colour_at(line).mean(axis=1)
    return bool(np.percentile(grey, 15) > 0.62 * np.percentile(grey, 85))


def lips_are_parted(view: HeadCrop, points: Floats) -> bool:
    """Return whether teeth or darkness show between the lips, not just a pale inner lip."""
    upper, lower = points[UPPER_LIP[3:8]], points[LOWER_LIP[3:8]]
    gap = np.linalg.norm(upper - lower, axis=1).mean() / PX_PER_M
    between = view.colour_at(np.linspace(upper, lower, 9)[2:-2]).reshape(-1, 3)
    lip = np.median(view.colour_at(np.linspace(points[[87, 317]], points[[84, 314]], 7)), (0, 1))
    is_dark = between.sum(axis=1) < 0.5 * lip.sum()
    is_tooth = between[:, 1] / (between[:, 0] + 0.01) > (1 + lip[1] / (lip[0] + 0.01)) / 2
    return bool(gap > 3 * _PARTED_M or (gap > _PARTED_M and np.mean(is_dark | is_tooth) > 0.6))


def refine_nostrils(view: HeadCrop, points: Floats) -> Floats:
    """Return the points, with those on the nose's wings moved to the creases beside them.

    The detector makes every nose nearly as wide as the average.
    """
    reach, creases = np.linspace(-0.006, 0.005, 45), 0.0
    for wing, sign in zip(_WINGS, (1, -1), strict=True):
        line = np.linspace(points[wing[0]], points[wing[1]], 8)
        rays = line[:, None] + np.outer(reach, [sign, 0]) * PX_PER_M
        shades = np.log(view.colour_at(rays).mean(axis=(0, 2)) + 0.03)
        creases += ndimage.gaussian_filter1d(shades, 8, mode="nearest") - shades
    wider = reach[np.argmax(creases - 0.04 * (reach / 0.005) ** 2)] + _BEYOND_CREASE_M
    moved = points.copy()
    for wing, sign in zip(_WINGS, (1, -1), strict=True):
        apart = np.linalg.norm(points - points[wing].mean(axis=0), axis=1) / (0.011 * PX_PER_M)
        moved[:, 0] += sign * wider * PX_PER_M * np.exp(-(apart**4))
    return moved


def refine_lip_seam(view: HeadCrop, points: Floats) -> Floats:
    """Return the inner points of shut lips, moved to the dark line between them."""
    middle = (points[UPPER_LIP] + points[LOWER_LIP]) / 2
    x = np.linspace(middle[0, 0], middle[-1, 0], 60)
    reach = np.linspace(-1, 1, 31)
    y = np.interp(x, *middle.T)[:, None] + reach * _SEAM_REACH_M * PX_PER_M
    grey = view.colour_at(np.stack(np.broadcast_arrays(x[:, None], y), axis=-1)).mean(axis=-1)
    costs = grey / (grey.mean() + 0.01) + 0.25 * reach**2
    seam = y[np.arange(len(x)), cheapest_path(costs, {0: 0, -1: 0.04, 1: 0.04, -2: 0.2, 2: 0.2})]
    smooth = np.convolve(np.pad(seam, 2, "edge"), np.full(5, 0.2), "valid")
    return np.c_[middle[:, 0], np.interp(middle[:, 0], x, smooth)]
