"""Place the head in the profile: which way it looks, its view, and a first camera."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ...detection.detector import Square
from ...head.landmarks import LANDMARKS
from ..imaging.cameras import LEFT, RIGHT, Camera, aligned
from ..imaging.head_crop import PX_PER_M, SIZE_PX, HeadCrop, Photo, view_of
from . import detect_faces, profile

_MIDDLE = np.array([0, -0.05, 0.31])  # Of the head, and so of its view.
_VIEW = 3.3  # A view is about this many times as wide as the detector's square round a profile.
_UNLIKE = 1.6  # An outline that costs more than this to match is no face's.
_TRIES = 3


@dataclass(frozen=True, eq=False)
class Side:
    view: HeadCrop
    camera: Camera

    @property
    def name(self) -> str:
        """The side of the head that shows."""
        return "R" if self.view.is_mirrored else "L"


def found(photo: Photo, cage: Floats, nearness: float) -> Side:
    for sighting in detect_faces.side_faces(photo)[:_TRIES]:
        is_mirrored, side = detect_faces.looks_right(sighting), _VIEW * sighting.square.side
        centre = sighting.square.centre + [(-0.1 if is_mirrored else 0.1) * side, 0]
        view = view_of(photo, Square(centre, side), is_mirrored=is_mirrored)
        nose = view.from_photo(sighting.points[2])
        camera, miss = profile.searched(view, _level(is_mirrored, nearness), cage, nose)
        if miss < _UNLIKE:
            face = cage[profile.midline()]
            return _framed(photo, face, view.to_photo(camera.project(face)), is_mirrored, nearness)
    raise detect_faces.NoFaceError(
        f"No face was found in '{photo.name}'. Use a photo from the side against a plain wall, "
        "or place its landmarks yourself."
    )


def placed(photo: Photo, cage: Floats, nearness: float, given: dict[str, Floats]) -> Side:
    """By the user's landmarks alone. It looks whichever way fits them better."""
    points, pixels = cage[[LANDMARKS[name].vertex for name in given]], np.array([*given.values()])

    def miss(flip: int) -> float:
        camera = aligned(_level(False, 0), points, pixels * [flip, 1])
        return float(np.abs(camera.project(points) - pixels * [flip, 1]).sum())

    return _framed(photo, points, pixels, miss(-1) < miss(1), nearness)


def _level(is_mirrored: bool, nearness: float) -> Camera:
    return Camera(RIGHT if is_mirrored else LEFT, np.zeros(3), np.zeros(2), PX_PER_M, nearness)


def _framed(
    photo: Photo, points: Floats, pixels: Floats, is_mirrored: bool, nearness: float
) -> Side:
    flip = np.array([-1 if is_mirrored else 1, 1])
    camera = aligned(_level(is_mirrored, nearness), points, pixels * flip)
    size = SIZE_PX * camera.scale / PX_PER_M
    square = Square(camera.project(_MIDDLE) * flip, size, float(camera.turn[2] * flip[0]))
    view = view_of(photo, square, is_mirrored=is_mirrored)
    return Side(view, aligned(_level(is_mirrored, nearness), points, view.from_photo(pixels)))
