"""Find faces in a picture, and 468 points on each. Pixels have x to the right and y down."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ...arrays import Floats
from .convnet import evaluate

RgbBytes = NDArray[np.uint8]

_FACES_PX, _POINTS_PX = 128, 192  # What each network takes.
_TILES = (1, 1 / 2.2, 1 / 5)  # Of the picture's long side. A face must fill a seventh of a tile.
_SMALLEST_TILE_PX = 200
_MARGIN = 1.5  # How much larger than the face the network for points wants its view.
_MIN_LOG_ODDS = 8.0  # The log odds, from the network for points, above which a view holds a face.
_EYE_CORNERS = [33, 263]


@dataclass(frozen=True, eq=False)
class Square:
    """A part of a picture, which may be turned and may reach over its edges."""

    centre: Floats
    side: float
    radians: float = 0.0

    def to_picture(self, points: Floats) -> Floats:
        """Convert from the square's own coordinates, which run from 0 to 1, to pixels."""
        cos, sin = np.cos(self.radians), np.sin(self.radians)
        return (points - 0.5) @ np.array([[cos, sin], [-sin, cos]]) * self.side + self.centre

    def cut(self, picture: Image.Image, size: int) -> Floats:
        """Resample this part of a picture to `size` pixels a side, as colours from 0 to 1."""
        corners = self.to_picture(np.array([[0.0, 0], [1, 0], [0, 1], [1, 1]]))
        low = np.clip(corners.min(axis=0), 0, np.subtract(picture.size, 1)).astype(int)
        high = np.clip(corners.max(axis=0) + 1, low + 1, picture.size).astype(int)
        factor = max(1, round(self.side / size))
        part = picture.reduce(factor, (*low.tolist(), *high.tolist()))
        origin, right, down = (corners[:3] - low) / factor
        matrix = np.c_[(right - origin) / size, (down - origin) / size, origin].ravel().tolist()
        # In floats: rounding to bytes would turn the least move of the square into whole shades.
        how = (size, size), Image.Transform.AFFINE, matrix, Image.Resampling.BILINEAR
        bands = [np.asarray(band.convert("F").transform(*how)) for band in part.split()]
        return np.dstack(bands) / 255


@dataclass(frozen=True, eq=False)
class Detection:
    """A candidate face, seen from any side: its box, six key points and log odds."""

    square: Square
    points: Floats  # Its right and left eye, nose, mouth, and right and left ear.
    odds: float


def find_faces(image: RgbBytes) -> list[Floats]:
    """Return the 468 landmarks of each face, the largest face first."""
    picture = Image.fromarray(image)
    return [face[:, :2] for face in confirm_faces(picture, detect_candidates(picture))]


def confirm_faces(picture: Image.Image, candidates: list[Detection]) -> list[Floats]:
    """Return the landmarks of those candidates that are distinct faces, the largest first."""
    faces: list[Floats] = []
    for detection in candidates:
        points = find_landmarks(picture, detection)
        taken = map(_square_around, faces)
        if points is not None and not any(_overlap(_square_around(points), s) for s in taken):
            faces.append(points)
    return sorted(faces, key=lambda face: -_square_around(face).side)


def detect_candidates(picture: Image.Image, tilts: tuple[float, ...] = (0.0,)) -> list[Detection]:
    """Find everything that looks like a face, the likeliest first, trying each tilt."""
    tiles = [replace(tile, radians=tilt) for tile in _tiles(*picture.size) for tilt in tilts]
    found = [each for tile in tiles for each in _detect_in_tile(picture, tile)]
    kept: list[Detection] = []
    for each in sorted(found, key=lambda each: -each.odds):
        if not any(_overlap(each.square, other.square) for other in kept):
            kept.append(each)
    return kept


def find_landmarks(picture: Image.Image, detection: Detection) -> Floats | None:
    """Return a candidate's landmarks as x, y and depth in pixels, or None if it is no face."""
    square = replace(detection.square, side=_MARGIN * detection.square.side)
    for _ in range(2):
        points, odds = _predict_landmarks(picture, square)
        square = _square_around(points)
    if odds < _MIN_LOG_ODDS:
        return None
    # The network's error changes with the view, so a mean over a few views is closer.
    views = [
        Square(square.centre, square.side * zoom, square.radians + turn)
        for zoom in (0.95, 1.05)
        for turn in (-0.05, 0.05)
    ]
    return np.mean([_predict_landmarks(picture, view)[0] for view in views], axis=0)


def _tiles(width: int, height: int) -> Iterator[Square]:
    for share in _TILES:
        side = share * max(width, height)
        if share < 1 and side < _SMALLEST_TILE_PX:
            return
        xs, ys = (
            np.linspace(side / 2, n - side / 2, int(np.ceil((n - side) / (0.7 * side))) + 1)
            if n > side
            else np.array([n / 2])
            for n in (width, height)
        )
        yield from (Square(np.array([x, y]), side) for y in ys for x in xs)


def _detect_in_tile(picture: Image.Image, tile: Square) -> Iterator[Detection]:
    boxes, odds = evaluate("faces", 2 * tile.cut(picture, _FACES_PX) - 1)
    grids = [(np.mgrid[:n, :n][::-1].reshape(2, -1).T + 0.5) / n for n in (16, 8)]
    anchors = np.r_[np.repeat(grids[0], 2, axis=0), np.repeat(grids[1], 6, axis=0)]
    for index in np.flatnonzero(odds > 0):
        pairs = boxes[index].reshape(-1, 2) / _FACES_PX
        centre, _, *points = tile.to_picture(pairs + anchors[index])
        across = points[1] - points[0]
        square = Square(centre, float(pairs[1].max() * tile.side), np.arctan2(*across[::-1]))
        yield Detection(square, np.array(points), float(odds[index, 0]))


def _predict_landmarks(picture: Image.Image, square: Square) -> tuple[Floats, float]:
    found, odds = evaluate("points", square.cut(picture, _POINTS_PX))
    points = found.reshape(-1, 3).astype(float) / _POINTS_PX
    return np.c_[square.to_picture(points[:, :2]), points[:, 2] * square.side], odds.item()


def _square_around(points: Floats) -> Square:
    """Return the upright crop in which the landmark network expects to see this face."""
    right, left = points[_EYE_CORNERS, :2]
    radians = float(np.arctan2(*(left - right)[::-1]))
    turn = np.array([[np.cos(radians), -np.sin(radians)], [np.sin(radians), np.cos(radians)]])
    upright = points[:, :2] @ turn
    middle = (upright.min(axis=0) + upright.max(axis=0)) / 2
    return Square(turn @ middle, _MARGIN * float(np.ptp(upright, axis=0).max()), radians)


def _overlap(one: Square, other: Square) -> bool:
    return bool(np.linalg.norm(one.centre - other.centre) < 0.35 * max(one.side, other.side))
