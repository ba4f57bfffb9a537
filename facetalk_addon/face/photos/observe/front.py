"""Observe the front photo: tie the detector's points to vertices of the cage."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ....arrays import Floats, Ints
from ...contours import interpolate_line, line_normals, to_points
from ...detection.detector import Square
from ...head.anatomy import reference_anatomy
from ...head.landmarks import LANDMARKS
from ...head.mesh import reference_head
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ..imaging.head_crop import PX_PER_M, SPAN_M, HeadCrop, Photo, crop_head
from ..solve.bundle_adjustment import Observations, observe_vertices
from . import eyes_and_lips
from .eyes_and_lips import LOWER_LIDS, LOWER_LIP, UPPER_LIDS, UPPER_LIP, Iris

# Among the detector's points: the face's edge, from its right temple round to its left.
OVAL = [
    162, 127, 234, 93, 132, 58, 172, 136, 150, 149, 176, 148, 152, 377, 400, 378, 379, 365, 397,
    288, 361, 323, 454, 356, 389,
]  # fmt: skip
_LIP_BORDER = [
    61, 185, 40, 39, 37, 0, 267, 269, 270, 409, 291, 375, 321, 405, 314, 17, 84, 181, 91, 146,
]  # fmt: skip
_WIDEST = [21, 251, *OVAL[:6], *OVAL[-6:]]
_NOSE = [1, 2, 4, 19, 94, 64, 294, 98, 327, 97, 326, 129, 358, 102, 331, 48, 278]
# Standard deviations. Most of the points lie on plain skin, where the detector only guesses.
_GUESSED_M, _SEEN_M, _SHARP_M, _SLIDING_M = 0.0035, 0.0012, 0.0005, 0.005
_EYES_TO_MIDDLE_M = 0.01  # The middle of a view is this far below the eyes.
# With parted lips, the face may also hold so much of these, as one standard deviation.
_PARTING = {"jawOpen": 0.15, "mouthSmile": 0.5, "mouthUpperUp": 0.3, "mouthLowerDown": 0.3}
_SHUTTING = {"eyeBlink": 2.0}  # And with shut eyes.


@dataclass(frozen=True, eq=False)
class Front:
    """What was found in the front photo."""

    view: HeadCrop
    points: Floats  # The detector's, in the view.
    irises: tuple[Iris, ...]  # None of an eye that is shut.
    is_parted: bool
    found: dict[str, Floats] | None = None  # The landmarks, from before any were corrected.


def square_around(points: Floats, pixels: Floats) -> Square:
    """Return the upright crop of a photo that shows these points of the head at `pixels`."""
    eye_level = prior().rest[LANDMARKS["eye_outer.L"].vertex, 2]
    flat = (points[:, 0] - 1j * (points[:, 2] - eye_level + _EYES_TO_MIDDLE_M)) / SPAN_M
    (factor, centre), *_ = np.linalg.lstsq(np.c_[flat, flat**0], pixels @ [1, 1j], rcond=None)
    return Square(to_points(centre), abs(factor), float(np.angle(factor)))


def analyse(photo: Photo, face: Floats) -> Front:
    """Crop the photo round the detected face, and refine the eyes, nose and lips."""
    view = crop_head(photo, square_around(prior().rest[prior().anchors], face))
    points, irises = eyes_and_lips.refine_nostrils(view, view.from_photo(face)), []
    for side in 0, 1:
        lids, iris = eyes_and_lips.refine_eye(photo.picture, face, side)
        points[LOWER_LIDS[side] + UPPER_LIDS[side]] = view.from_photo(lids)
        if not eyes_and_lips.is_shut(view, points, side):
            irises.append(Iris(view.from_photo(iris.centre), iris.radius / view.zoom))
    is_parted = eyes_and_lips.lips_are_parted(view, points)
    if not is_parted:
        points[UPPER_LIP] = points[LOWER_LIP] = eyes_and_lips.refine_lip_seam(view, points)
        points[[61, 291], 1] = points[[78, 308], 1]
    return Front(view, points, tuple(irises), is_parted)


@cache
def anchors() -> tuple[Ints, Floats]:
    """Return the vertex and offset of each detector point, with lids and lips on their rims."""
    rest, vertices, offsets = prior().rest, prior().anchors.copy(), prior().offsets.copy()
    mouth, *eyes = reference_anatomy().openings
    edges = [(UPPER_LIP, mouth.upper[0]), (LOWER_LIP[1:-1], mouth.lower[0])]
    for side, eye in enumerate(eyes):
        edges += [(UPPER_LIDS[side], eye.upper[0]), (LOWER_LIDS[side], eye.lower[0])]
    for indices, row in edges:
        rim, x = rest[list(row)], (rest[vertices] + offsets)[indices, 0]
        x = x.clip(rim[:, 0].min(), rim[:, 0].max())
        on_rim = interpolate_line(rim, rim[:, 0], x)
        vertices[indices] = np.array(row)[np.abs(rim[:, 0] - x[:, None]).argmin(axis=1)]
        offsets[indices] = on_rim - rest[vertices[indices]]
    # Beside the eyes and cheeks, the detector marks the widest of the head, however far back.
    is_side = (prior().ears < 0.05) & (rest[:, 1] > -0.075) & (rest[:, 1] < -0.058)
    for i in _WIDEST:
        place = rest[vertices[i]] + offsets[i]
        apart = np.linalg.norm((rest - place)[:, [0, 2]], axis=1)
        vertices[i] = np.where(is_side, apart, np.inf).argmin()
        offsets[i] = (place - rest[vertices[i]]) * [1, 0, 1]
    for name, each in LANDMARKS.items():
        if name.startswith(("eye", "mouth")):
            vertices[each.detected], offsets[each.detected] = each.vertex, 0
    return vertices, offsets


def observe(front: Front) -> Observations:
    """Return the detector's points as observations, each with its standard deviation."""
    sigmas, normals = np.full(len(front.points), _GUESSED_M), np.tile([1.0, 0], (468, 1))
    lids = [i for each in (*UPPER_LIDS, *LOWER_LIDS) for i in each]
    sigmas[_LIP_BORDER + _NOSE + OVAL] = _SEEN_M
    sigmas[_WIDEST[2:]] = 2 * _SEEN_M
    sigmas[UPPER_LIP + LOWER_LIP] = _SHARP_M
    sigmas[lids] = _SHARP_M if len(front.irises) == 2 else _SEEN_M
    sliding = sigmas.copy()
    sliding[OVAL], normals[OVAL] = _SLIDING_M, line_normals(front.points[OVAL])
    for edge in UPPER_LIP, LOWER_LIP, *UPPER_LIDS, *(lid[1:-1] for lid in LOWER_LIDS):
        sliding[edge], normals[edge] = 3 * sigmas[edge], line_normals(front.points[edge])
    vertices, offsets = anchors()
    return observe_vertices(vertices, front.points, sigmas, normals, sliding, offsets)


def landmarks(front: Front) -> dict[str, Floats]:
    """Return each landmark that the detector finds, less its habitual offset from that."""
    if front.found:
        return front.found
    vertices, offsets = anchors()
    found = {}
    for name, each in LANDMARKS.items():
        if (i := each.detected) is not None and i not in _WIDEST:
            x, _, z = prior().rest[each.vertex] - prior().rest[vertices[i]] - offsets[i]
            found[name] = front.points[i] + np.array([x, -z]) * PX_PER_M
    return found


def correct(front: Front, given: dict[str, Floats]) -> Front:
    """Warp the detector's points to follow the landmarks that the user has moved."""
    found = landmarks(front)
    names = [name for name in found if name != "lip_lower" or front.is_parted]
    sources = np.array([found[name] for name in names])
    targets = np.array([given.get(name, found[name]) for name in names])
    warp = RbfWarp(sources, targets, radius=0.07 * PX_PER_M, smoothing=1e-4)
    return replace(front, points=warp(front.points), found=found)


def expressions(front: Front) -> Floats:
    """Return modes for parted lips or shut eyes, to be fitted and then left out of the head."""
    shapes, count = reference_head().parts["skin"].shapes, len(prior().rest)
    spreads = ({} if front.irises else _SHUTTING) | (_PARTING if front.is_parted else {})
    found = [
        spread * sum(offsets[:count] for name, offsets in shapes.items() if name.startswith(stem))
        for stem, spread in spreads.items()
    ]
    return np.array(found).reshape(-1, count, 3)
