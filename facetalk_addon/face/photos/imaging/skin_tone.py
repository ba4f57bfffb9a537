"""Tell skin from hair, cloth and background by its colour. Colours are sRGB, from 0 to 1."""

import numpy as np

from ....arrays import Floats
from ...geometry import lengths, smoothstep
from ...head.landmarks import LANDMARKS
from ...head.mesh import reference_head
from ...raster import blur, sample
from .cameras import Camera
from .head_crop import HeadCrop

BLACK = 0.03  # Added before a logarithm, so that noise in the dark stays small.
_CHEEKS_M = 0.022  # The skin within this of the cheeks gives its tone.


def cheek_colour(view: HeadCrop, pixels: Floats, camera: Camera) -> Floats:
    """Return the cheeks' median colour. `pixels` are where the view shows each skin vertex."""
    points = reference_head().parts["skin"].vertices
    cheeks = points[[LANDMARKS[f"cheek.{side}"].vertex for side in "LR"]]
    centres = cheeks[cheeks[:, 0] * camera.axes[2, 0] <= 0]  # Not the far one of a profile.
    is_near = np.min([lengths(points - centre) for centre in centres], axis=0) < _CHEEKS_M
    return np.median(sample(view.colours, pixels[is_near]), axis=0)


def non_skin(colours: Floats, tone: Floats) -> Floats:
    """Return 0 for colours of this skin in any light, rising to 1 for hair or cloth."""
    apart = np.log(colours + BLACK) - np.log(tone + BLACK)
    shade, hue = apart.mean(axis=-1), apart[..., 0] - apart[..., 2]
    warmth = np.log((tone[0] + BLACK) / (tone[2] + BLACK))
    least = max(0.12, 0.5 * warmth)  # White cloth lacks only as much warmth as the skin has.
    by_hue = np.maximum(smoothstep(-least, -1.5 * least, hue), smoothstep(0.45, 0.7, hue))
    by_shade = np.maximum(smoothstep(-0.6, -1.0, shade), smoothstep(0.6, 0.9, shade))
    return np.maximum(by_shade, by_hue)


def background_mask(view: HeadCrop) -> Floats:
    """Return a soft mask of the background's colour, which also shows between locks of hair."""
    background = blur(view.colours, 40, 1.0 * (view.inside < -4))
    apart = np.linalg.norm(view.colours - background, axis=-1)
    contrast = blur(apart, 12, 1.0 * (view.inside > 4))
    share = apart / np.maximum(contrast, 0.12)
    return smoothstep(0.75, 0.55, share)
