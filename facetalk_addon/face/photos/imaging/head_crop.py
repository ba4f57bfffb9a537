"""A photo, and the part of it that shows the head: upright, and cut out from its background."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ....arrays import Bools, Floats
from ...detection.convnet import evaluate
from ...detection.detector import Square
from ...geometry import smoothstep
from .raster import blurred, sampled

SPAN_M = 0.42  # A view is about this wide, at the head.
SIZE_PX = 640  # Its coordinates run to this, however fine its colours are.
PX_PER_M = SIZE_PX / SPAN_M
_FINEST_PX = 1792
_PERSON_PX = 256  # What the network takes.
_SPECK_PX = 150  # A smaller hole in the person is a highlight, and not the background.
_DOUBT_PX = (13, 6)  # How far the true outline may be from the network's, and from the next guess.


@dataclass(frozen=True, eq=False)
class Photo:
    name: str
    picture: Image.Image
    focal_px: float | None = None


@dataclass(frozen=True, eq=False)
class HeadCrop:
    square: Square
    is_mirrored: bool  # So that every profile looks to the left.
    fine: Floats  # Colours from 0 to 1, as fine as the photo has them,
    colours: Floats  # and at SIZE_PX.
    inside: Floats  # Pixels to the person's outline; negative on the background.
    framed: Floats  # Pixels to the photo's edge; negative beyond it.

    @property
    def zoom(self) -> float:
        """The photo's pixels to one of the view's."""
        return self.square.side / SIZE_PX

    def to_photo(self, points: Floats) -> Floats:
        return self.square.to_picture(self._flipped(points / SIZE_PX))

    def from_photo(self, points: Floats) -> Floats:
        origin, right, down = self.to_photo(np.array([[0.0, 0], [1, 0], [0, 1]]))
        return (points - origin) @ np.linalg.inv(np.array([right - origin, down - origin]))

    def colour_at(self, points: Floats) -> Floats:
        return sampled(self.fine, points * (len(self.fine) / SIZE_PX))

    def _flipped(self, unit: Floats) -> Floats:
        return unit * [-1, 1] + [1, 0] if self.is_mirrored else unit


def view_of(photo: Photo, square: Square, *, is_mirrored: bool = False) -> HeadCrop:
    fine = square.cut(photo.picture, int(np.clip(square.side, SIZE_PX, _FINEST_PX)))
    grid = (np.mgrid[:SIZE_PX, :SIZE_PX][::-1].transpose(1, 2, 0) + 0.5) / SIZE_PX
    places = square.to_picture(grid)
    framed = np.minimum(places, photo.picture.size - places).min(axis=-1) * SIZE_PX / square.side
    if is_mirrored:
        fine, framed = fine[:, ::-1], framed[:, ::-1]
    colours = _resized(fine, SIZE_PX)
    if (framed < 2).any():  # Black beyond the edge would pass for hair, or for a second background.
        nearest = ndimage.distance_transform_edt(framed < 2, None, False, True)
        colours = colours[tuple(nearest)]
    return HeadCrop(square, is_mirrored, fine, colours, _inside(colours), framed)


def _resized(colours: Floats, size: int) -> Floats:
    """Scale each channel in floats, since rounding to bytes would magnify the least noise."""
    bands = (Image.fromarray(band) for band in np.moveaxis(colours, -1, 0))
    return np.dstack([np.asarray(b.resize((size, size), Image.Resampling.BILINEAR)) for b in bands])


def _inside(colours: Floats) -> Floats:
    """The network knows what a person is, but only roughly where. Colour then finds the edge."""
    small = _resized(colours, _PERSON_PX)
    both = evaluate("person", small)[0] + evaluate("person", small[:, ::-1])[0][:, ::-1]
    person = _resized(both / 2, SIZE_PX)[..., 0]
    for doubt in _DOUBT_PX:
        person = _sharpened(colours, person, doubt)
    distance = _signed_distance(_largest(person > 0.5))
    return np.where(np.abs(distance) < 1, np.clip(2 * person - 1, -1, 1), distance)


def _sharpened(colours: Floats, person: Floats, doubt: float) -> Floats:
    distance = _signed_distance(_largest(person > 0.5))
    behind, on = 1.0 * (distance < -doubt), 1.0 * (distance > doubt / 2)
    background = blurred(colours, doubt, behind)
    apart = np.linalg.norm(colours - background, axis=-1)
    noise = np.sqrt(np.maximum(blurred(apart**2, doubt, behind), 0)) + 0.004
    contrast = blurred(apart, doubt, on)
    threshold = np.maximum(3 * noise, 0.3 * np.minimum(contrast, 0.5))
    by_colour = np.clip(0.5 * apart / threshold, 0, 1)
    # Against a cluttered background, or one like the person, colour says nothing.
    trust = smoothstep(3, 6, contrast / noise) * smoothstep(doubt + 2, doubt, np.abs(distance))
    return blurred(person + trust * (by_colour - person), 0.7)


def _largest(mask: Bools) -> Bools:
    labels, count = ndimage.label(mask)
    if count == 0:
        return mask
    holes = ndimage.label(labels != np.bincount(labels[mask]).argmax())[0]
    return (holes == 0) | (np.bincount(holes.ravel()) < _SPECK_PX)[holes]


def _signed_distance(mask: Bools) -> Floats:
    if mask.all() or not mask.any():
        return np.full(mask.shape, SIZE_PX if mask.any() else -SIZE_PX, np.float32)
    within, without = (ndimage.distance_transform_edt(each) for each in (mask, ~mask))
    return np.where(mask, within - 0.5, 0.5 - without).astype(np.float32)
