"""Crop a photo to the head, upright, and segment the person from the background."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from ....arrays import Bools, Floats
from ...detection.convnet import evaluate
from ...detection.detector import Square
from ...geometry import smoothstep
from ...raster import blur, nearest_filled, sample

SPAN_M = 0.42  # A view is about this wide, at the head.
SIZE_PX = 640  # Its coordinates run to this, however fine its colours are.
PX_PER_M = SIZE_PX / SPAN_M
_FINEST_PX = 1792
_PERSON_PX = 256  # What the network takes.
_SPECK_PX = 150  # A smaller hole in the person is a highlight, and not the background.
_BANDS_PX = (13, 6)  # How far the true outline may be from the network's, and from the next guess.


@dataclass(frozen=True, eq=False)
class Photo:
    name: str
    picture: Image.Image
    focal_px: float | None = None


@dataclass(frozen=True, eq=False)
class HeadCrop:
    """An upright square crop of a photo round the head, called a view, with its outline."""

    square: Square
    is_mirrored: bool  # So that every profile looks to the left.
    fine: Floats  # Colours from 0 to 1, as fine as the photo has them,
    colours: Floats  # and at SIZE_PX.
    inside: Floats  # Pixels to the person's outline; negative on the background.
    to_border: Floats  # Pixels to the photo's edge; negative beyond it.

    @property
    def zoom(self) -> float:
        """The number of the photo's pixels across one of the view's."""
        return self.square.side / SIZE_PX

    def to_photo(self, points: Floats) -> Floats:
        return self.square.to_picture(self._flip(points / SIZE_PX))

    def from_photo(self, points: Floats) -> Floats:
        origin, right, down = self.to_photo(np.array([[0.0, 0], [1, 0], [0, 1]]))
        return (points - origin) @ np.linalg.inv(np.array([right - origin, down - origin]))

    def colour_at(self, points: Floats) -> Floats:
        """Sample the photo, at its full resolution, at points of the view."""
        return sample(self.fine, points * (len(self.fine) / SIZE_PX))

    def _flip(self, unit: Floats) -> Floats:
        return unit * [-1, 1] + [1, 0] if self.is_mirrored else unit


def crop_head(photo: Photo, square: Square, *, is_mirrored: bool = False) -> HeadCrop:
    """Crop a square from a photo, and find the person's outline in it."""
    fine = square.cut(photo.picture, int(np.clip(square.side, SIZE_PX, _FINEST_PX)))
    grid = (np.mgrid[:SIZE_PX, :SIZE_PX][::-1].transpose(1, 2, 0) + 0.5) / SIZE_PX
    places = square.to_picture(grid)
    to_border = np.minimum(places, photo.picture.size - places).min(axis=-1) * SIZE_PX / square.side
    if is_mirrored:
        fine, to_border = fine[:, ::-1], to_border[:, ::-1]
    colours = _resize(fine, SIZE_PX)
    # Black beyond the photo's edge would pass for hair, or for a second background.
    if (to_border < 2).any():
        colours = colours[nearest_filled(to_border < 2)]
    return HeadCrop(square, is_mirrored, fine, colours, _segment_person(colours), to_border)


def _resize(colours: Floats, size: int) -> Floats:
    """Scale each channel in floats, since rounding to bytes would magnify the least noise."""
    bands = (Image.fromarray(band) for band in np.moveaxis(colours, -1, 0))
    return np.dstack([np.asarray(b.resize((size, size), Image.Resampling.BILINEAR)) for b in bands])


def _segment_person(colours: Floats) -> Floats:
    """Return the signed distance to the person's outline: the network's, refined by colour."""
    small = _resize(colours, _PERSON_PX)
    both = evaluate("person", small)[0] + evaluate("person", small[:, ::-1])[0][:, ::-1]
    person = _resize(both / 2, SIZE_PX)[..., 0]
    for band in _BANDS_PX:
        person = _refine_mask(colours, person, band)
    distance = _signed_distance(_largest_patch(person > 0.5))
    return np.where(np.abs(distance) < 1, np.clip(2 * person - 1, -1, 1), distance)


def _refine_mask(colours: Floats, person: Floats, band: float) -> Floats:
    """Refine a soft mask, within `band` pixels of its edge, by contrast with the background."""
    distance = _signed_distance(_largest_patch(person > 0.5))
    behind, on = 1.0 * (distance < -band), 1.0 * (distance > band / 2)
    background = blur(colours, band, behind)
    apart = np.linalg.norm(colours - background, axis=-1)
    noise = np.sqrt(np.maximum(blur(apart**2, band, behind), 0)) + 0.004
    contrast = blur(apart, band, on)
    threshold = np.maximum(3 * noise, 0.3 * np.minimum(contrast, 0.5))
    by_colour = np.clip(0.5 * apart / threshold, 0, 1)
    # Against a cluttered background, or one like the person, colour says nothing.
    trust = smoothstep(3, 6, contrast / noise) * smoothstep(band + 2, band, np.abs(distance))
    return blur(person + trust * (by_colour - person), 0.7)


def _largest_patch(mask: Bools) -> Bools:
    """Return the largest patch of a mask, with its small holes filled."""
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
