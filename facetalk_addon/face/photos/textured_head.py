"""A fitted head with its pictures, ready for a scene."""

import io
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ...arrays import Floats
from ..geometry import rotate_points, smoothstep
from ..head.mesh import ASSETS, Head, reference_head
from ..reshape.deform import reshape_head
from ..reshape.eyelids import fit_eyes
from .fit_photos import PhotoFit
from .imaging.raster import blurred
from .observe.front import Front
from .texture.blend_photos import WIDTH_PX, Painting, painted

# The reference eye's picture: its width, and the radii of its iris and pupil.
_SPAN_M, _IRIS_M, _PUPIL_M = 0.034, 0.0063, 0.0023
_OF_PITCH, _MOST_PITCH = 0.7, 0.14  # A share, and radians.
_STOCK_WHITE = 0.82
_FINISH = (0.55, 0.6, 0.5)  # Roughness, shine and height, of skin whose photo has the detail.
_HAIR_FINISH = (0.6, 0.25, 0.5)


@dataclass(frozen=True, eq=False)
class TexturedHead:
    head: Head
    pictures: dict[str, bytes]  # JPEG files, by the names of the reference head's.
    tone: tuple[float, ...]  # The skin's typical colour, in sRGB.


def likeness_of(fit: PhotoFit, width: int = WIDTH_PX) -> TexturedHead:
    """The scalp has the shape and the colours of the person's hair, so the stock hair goes."""
    head, painting = (
        reshape_head(_held_as_in_front(fit), eyes_outward=fit.eyes_outward),
        painted(fit, width),
    )
    parts = {name: part for name, part in head.parts.items() if name != "hair"}
    parts["eyes"] = replace(
        parts["eyes"], uvs=(parts["eyes"].uvs - 0.5) * _iris_zoom(fit, head) + 0.5
    )
    pictures = {
        "skin.jpg": painting.colour,
        "skin_finish.jpg": _finish(painting),
        "eyes.jpg": _eye(fit.study.front),
    }
    files = {name: _jpeg(picture) for name, picture in pictures.items()}
    return TexturedHead(Head(parts, head.bones), files, tuple(painting.tone.tolist()))


def _held_as_in_front(fit: PhotoFit) -> Floats:
    """A face that is tipped more or less than in its photo looks like someone else's."""
    pitch = np.clip(_OF_PITCH * fit.study.guess.cameras[0].turn[0], -_MOST_PITCH, _MOST_PITCH)
    share = reference_head().parts["skin"].weights["head"][: len(fit.cage)]
    return rotate_points(fit.cage, fit_eyes(fit.cage)[0].centre, 0, pitch * share)


def _stock(name: str, size: tuple[int, int]) -> Floats:
    with Image.open(ASSETS / name) as image:
        return np.asarray(image.resize(size, Image.Resampling.BILINEAR), np.float32) / 255


def _finish(painting: Painting) -> Floats:
    """The reference's has its own brows and hair in it. Only its dull mouth and wet lids stay."""
    hair = blurred(painting.scalp_hair[::2, ::2], 2)[..., None]
    finish = _FINISH + hair * np.subtract(_HAIR_FINISH, _FINISH)
    finish[..., 1] *= smoothstep(0.08, 0.25, painting.colour[::2, ::2].max(axis=-1) + hair[..., 0])
    return finish


def _iris_zoom(fit: PhotoFit, head: Head) -> float:
    """How much smaller the iris must be drawn, to have the photo's size on this eyeball."""
    if not (irises := fit.study.front.irises):
        return 1.0
    ball = head.parts["eyes"]
    metres_per_uv = np.ptp(ball.vertices[:, 2][ball.vertices[:, 0] > 0]) / np.ptp(ball.uvs[:, 1])
    radius = np.mean([iris.radius for iris in irises]) / fit.study.guess.cameras[0].scale
    return float(np.clip(_IRIS_M / _SPAN_M * metres_per_uv / (1.05 * radius), 0.85, 1.3))


def _eye(front: Front, size: int = 512) -> Floats:
    """The stock eye's fibres in the photo's colours, which are read below the lid's shadow."""
    eye = _stock("eyes.jpg", (size, size))
    if not front.irises:
        return eye
    radius = np.hypot(*(np.mgrid[:size, :size] + 0.5 - size / 2)) * _SPAN_M / size
    in_iris = smoothstep(_IRIS_M + 0.0005, _IRIS_M - 0.0002, radius)[..., None]
    ring = (radius > _PUPIL_M + 0.0004) & (radius < _IRIS_M - 0.001)
    grey = eye.mean(axis=-1, keepdims=True)
    iris = grey / grey[ring].mean() * np.median(_around(front, (0.5, 0.8), (-0.2, 3.34)), axis=0)
    beside = np.r_[_around(front, (1.2, 1.6), (0, 0.3)), _around(front, (1.2, 1.6), (2.84, 3.14))]
    white = np.clip(np.percentile(beside.mean(axis=1), 80) / _STOCK_WHITE * 1.08, 0.65, 1)
    return iris * in_iris + eye * white * (1 - in_iris)


def _around(front: Front, radii: tuple[float, float], radians: tuple[float, float]) -> Floats:
    """Colours in a sector of each iris. Angles run from the right, through down."""
    places = np.outer(np.linspace(*radii, 5), np.exp(1j * np.linspace(*radians, 24))).ravel()
    unit = np.c_[places.real, places.imag]
    return front.view.colour_at(np.concatenate([i.centre + i.radius * unit for i in front.irises]))


def _jpeg(colours: Floats) -> bytes:
    file = io.BytesIO()
    image = Image.fromarray(np.clip(colours * 255 + 0.5, 0, 255).astype(np.uint8))
    image.save(file, "JPEG", quality=92, subsampling=0)
    return file.getvalue()
