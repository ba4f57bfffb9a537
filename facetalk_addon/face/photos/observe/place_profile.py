"""Place the head in the profile: which way it looks, its view, and a first camera."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ...detection.detector import Square
from ...head.landmarks import LANDMARKS
from ..imaging.cameras import LEFT, RIGHT, Camera, align_camera
from ..imaging.head_crop import PX_PER_M, SIZE_PX, HeadCrop, Photo, crop_head
from . import detect_faces, profile

_MIDDLE = np.array([0, -0.05, 0.31])  # Of the head, and so of its view.
_VIEW = 3.3  # A view is about this many times as wide as the detector's square round a profile.
_MAX_COST = 1.6  # An outline that costs more than this to match is no face's.
_TRIES = 3


@dataclass(frozen=True, eq=False)
class Side:
    """A profile's crop, which always looks left, and a first camera for it."""

    view: HeadCrop
    camera: Camera

    @property
    def name(self) -> str:
        """The side of the head that shows."""
        return "R" if self.view.is_mirrored else "L"


def by_detection(photo: Photo, cage: Floats, nearness: float) -> Side:
    """Place the head in a profile, by the first detection whose outline matches a face's."""
    for detection in detect_faces.side_faces(photo)[:_TRIES]:
        is_mirrored, side = detect_faces.looks_right(detection), _VIEW * detection.square.side
        centre = detection.square.centre + [(-0.1 if is_mirrored else 0.1) * side, 0]
        view = crop_head(photo, Square(centre, side), is_mirrored=is_mirrored)
        nose = view.from_photo(detection.points[2])
        camera, miss = profile.search_camera(view, _level_camera(is_mirrored, nearness), cage, nose)
        if miss < _MAX_COST:
            face = cage[profile.midline()]
            return _crop(photo, face, view.to_photo(camera.project(face)), is_mirrored, nearness)
    raise detect_faces.NoFaceError(
        f"No face was found in '{photo.name}'. Use a photo from the side against a plain wall, "
        "or place its landmarks yourself."
    )


def by_landmarks(photo: Photo, cage: Floats, nearness: float, given: dict[str, Floats]) -> Side:
    """Place the head in a profile by the user's landmarks, facing the way that fits better."""
    points, pixels = cage[[LANDMARKS[name].vertex for name in given]], np.array([*given.values()])

    def miss(flip: int) -> float:
        camera = align_camera(_level_camera(False, 0), points, pixels * [flip, 1])
        return float(np.abs(camera.project(points) - pixels * [flip, 1]).sum())

    return _crop(photo, points, pixels, miss(-1) < miss(1), nearness)


def _level_camera(is_mirrored: bool, nearness: float) -> Camera:
    return Camera(RIGHT if is_mirrored else LEFT, np.zeros(3), np.zeros(2), PX_PER_M, nearness)


def _crop(photo: Photo, points: Floats, pixels: Floats, is_mirrored: bool, nearness: float) -> Side:
    """Crop a profile upright round the head, given where it shows some points of the cage."""
    flip, level = np.array([-1 if is_mirrored else 1, 1]), _level_camera(is_mirrored, nearness)
    camera = align_camera(level, points, pixels * flip)
    size = SIZE_PX * camera.scale / PX_PER_M
    square = Square(camera.project(_MIDDLE) * flip, size, float(camera.turn[2] * flip[0]))
    view = crop_head(photo, square, is_mirrored=is_mirrored)
    return Side(view, align_camera(level, points, view.from_photo(pixels)))
