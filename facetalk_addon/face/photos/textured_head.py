"""Turn a fit into a head with its textures, ready for a scene."""

import io
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ...arrays import Floats
from ..contours import to_points
from ..geometry import rotate_points, smoothstep
from ..head.mesh import Head, reference_head
from ..raster import blur
from ..reshape.deform import reshape_head
from ..reshape.eyes_and_lids import fit_eyes
from .fit_photos import PhotoFit
from .observe.front import Front
from .texture.blend_photos import WIDTH_PX, SkinTexture, blend_texture, stock_texture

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


def build_textured_head(fit: PhotoFit, width: int = WIDTH_PX) -> TexturedHead:
    """Build and texture the fitted head. It has no stock hair: its scalp stands for that."""
    head = reshape_head(_pitch_as_in_photo(fit), eyes_outward=fit.eyes_outward)
    skin = blend_texture(fit, width)
    parts = {name: part for name, part in head.parts.items() if name != "hair"}
    uvs = (parts["eyes"].uvs - 0.5) * _iris_zoom(fit, head) + 0.5
    parts["eyes"] = replace(parts["eyes"], uvs=uvs)
    pictures = {
        "skin.jpg": skin.colour,
        "skin_finish.jpg": _finish_map(skin),
        "eyes.jpg": _eye_texture(fit.first_fit.front),
    }
    files = {name: _encode_jpeg(picture) for name, picture in pictures.items()}
    return TexturedHead(Head(parts, head.bones), files, tuple(skin.tone.tolist()))


def _pitch_as_in_photo(fit: PhotoFit) -> Floats:
    """Return the cage pitched as in the front photo, or it would look like someone else."""
    camera = fit.first_fit.estimate.cameras[0]
    pitch = np.clip(_OF_PITCH * camera.turn[0], -_MOST_PITCH, _MOST_PITCH)
    share = reference_head().parts["skin"].weights["head"][: len(fit.cage)]
    return rotate_points(fit.cage, fit_eyes(fit.cage)[0].centre, 0, pitch * share)


def _finish_map(skin: SkinTexture) -> Floats:
    """Return a map of roughness, shine and height, without the reference's brows and hair."""
    hair = blur(skin.scalp_hair[::2, ::2], 2)[..., None]
    finish = _FINISH + hair * np.subtract(_HAIR_FINISH, _FINISH)
    finish[..., 1] *= smoothstep(0.08, 0.25, skin.colour[::2, ::2].max(axis=-1) + hair[..., 0])
    return finish


def _iris_zoom(fit: PhotoFit, head: Head) -> float:
    """Return the scale of the eye's UVs that gives the iris its size in the photo."""
    if not (irises := fit.first_fit.front.irises):
        return 1.0
    ball = head.parts["eyes"]
    metres_per_uv = np.ptp(ball.vertices[:, 2][ball.vertices[:, 0] > 0]) / np.ptp(ball.uvs[:, 1])
    radius = np.mean([iris.radius for iris in irises]) / fit.first_fit.estimate.cameras[0].scale
    return float(np.clip(_IRIS_M / _SPAN_M * metres_per_uv / (1.05 * radius), 0.85, 1.3))


def _eye_texture(front: Front, size: int = 512) -> Floats:
    """Return the stock eye texture in the photo's colours, read below the lid's shadow."""
    eye = stock_texture("eyes.jpg", (size, size))
    if not front.irises:
        return eye
    radius = np.hypot(*(np.mgrid[:size, :size] + 0.5 - size / 2)) * _SPAN_M / size
    in_iris = smoothstep(_IRIS_M + 0.0005, _IRIS_M - 0.0002, radius)[..., None]
    ring = (radius > _PUPIL_M + 0.0004) & (radius < _IRIS_M - 0.001)
    grey = eye.mean(axis=-1, keepdims=True)
    colour = np.median(_sample_irises(front, (0.5, 0.8), (-0.2, 3.34)), axis=0)
    iris, sectors = grey / grey[ring].mean() * colour, ((0, 0.3), (2.84, 3.14))
    beside = np.concatenate([_sample_irises(front, (1.2, 1.6), each) for each in sectors])
    white = np.clip(np.percentile(beside.mean(axis=1), 80) / _STOCK_WHITE * 1.08, 0.65, 1)
    return iris * in_iris + eye * white * (1 - in_iris)


def _sample_irises(front: Front, radii: tuple[float, float], angles: tuple[float, float]) -> Floats:
    """Sample colours in a sector of each iris. Angles run from the right, through down."""
    places = np.outer(np.linspace(*radii, 5), np.exp(1j * np.linspace(*angles, 24))).ravel()
    unit = to_points(places)
    return front.view.colour_at(np.concatenate([i.centre + i.radius * unit for i in front.irises]))


def _encode_jpeg(colours: Floats) -> bytes:
    file = io.BytesIO()
    image = Image.fromarray(np.clip(colours * 255 + 0.5, 0, 255).astype(np.uint8))
    image.save(file, "JPEG", quality=92, subsampling=0)
    return file.getvalue()
