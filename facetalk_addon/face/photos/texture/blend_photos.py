"""Blend the photos into one texture, in the reference skin's layout. Colours are sRGB, 0 to 1."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from PIL import Image
from scipy import ndimage

from ....arrays import Floats
from ...geometry import smoothstep
from ...head.mesh import ASSETS, reference_head
from ..fit_photos import PhotoFit
from ..imaging import skin_tone
from ..imaging.raster import Raster, rasterized, sampled
from ..imaging.skin_surface import SKULL, skin_quads, zones
from . import even_lighting
from .coverage import Layer, layers, lid_zones

WIDTH_PX = 2048
_ASPECT = 0.65  # That of the reference skin's image.
_SHARPNESS = 4  # Detail comes from one photo at a time, or it would show twice.
_STRANDS = ((150, 0.16), (40, 0.09))  # So many to a radian, and their contrast.
_SEEN = 0.2  # Below this weight, the colour of the surroundings takes over.


@dataclass(frozen=True, eq=False)
class Painting:
    colour: Floats
    scalp_hair: Floats  # Where the colour is hair's, from 0 to 1.
    tone: Floats  # The skin's typical colour.


def painted(fit: PhotoFit, width: int = WIDTH_PX) -> Painting:
    texels, found = _texels(width), layers(fit)
    tone = skin_tone.tone_in(found[0].view, found[0].pixels, fit.study.guess.cameras[0])
    gains = even_lighting.equalized(found, tone)
    total = np.zeros((len(texels.pixels), 3), np.float32)
    shares, surest = np.full(len(total), 1e-12, np.float32), np.zeros(len(total), np.float32)
    for layer, gain in zip(found, gains, strict=True):
        colours, weights = _read(texels, layer)
        total += colours * texels.spread(gain) * (weights**_SHARPNESS)[:, None]
        shares += weights**_SHARPNESS
        surest = np.maximum(surest, weights)
    around = texels.spread(even_lighting.filled(found, gains, tone))
    seen = (smoothstep(0.01, _SEEN, surest) * texels.spread(1 - _stretched_by_blinks()))[:, None]
    around *= _strands(texels, around, tone)[:, None]
    colours = around + seen * (total / shares[:, None] - around)
    colours = _with_linings(texels, colours, tone)
    hair = texels.spread(zones().hair) * skin_tone.unlike(colours, tone)
    return Painting(_picture(texels, colours), _picture(texels, hair), tone)


@cache
def _texels(width: int) -> Raster:
    height, uvs = round(width * _ASPECT), reference_head().parts["skin"].uvs
    corners = np.arange(len(uvs)).reshape(-1, 4)
    drawn = rasterized(uvs * [width, -height] + [0, height], corners, (height, width))
    return replace(drawn, corners=skin_quads().ravel()[drawn.corners])


def _read(texels: Raster, layer: Layer) -> tuple[Floats, Floats]:
    weights = texels.spread(layer.weights)
    shown = np.flatnonzero(weights > 0.005)
    pixels = texels.only(shown).spread(layer.pixels)
    colours, usable = np.zeros((len(weights), 3), np.float32), np.zeros_like(weights)
    colours[shown], usable[shown] = layer.view.colour_at(pixels), sampled(layer.usable, pixels)
    return colours, weights * usable


@cache
def _stretched_by_blinks() -> Floats:
    """A photo's lashes and crease would become long streaks there, so it takes plain colour."""
    skin = reference_head().parts["skin"]
    drop = -(skin.shapes["eyeBlinkLeft"] + skin.shapes["eyeBlinkRight"])[:, 2]
    return smoothstep(0.001, 0.003, drop) * smoothstep(0.0005, 0.0015, lid_zones().from_edge)


def _strands(texels: Raster, colours: Floats, tone: Floats) -> Floats:
    """A factor that combs hair from the crown to the nape, where no photo shows how it lies."""
    factor, share = np.ones(len(colours), np.float32), texels.spread(zones().hair)
    on = np.flatnonzero(share > 0.01)
    x, y, z = texels.only(on).spread(reference_head().parts["skin"].vertices - SKULL).T
    across, along = np.arctan2(x, np.hypot(y, z) + 0.03), np.arctan2(y, z)
    lattice = np.random.default_rng(0).normal(size=(512, 64)).astype(np.float32)
    for count, depth in _STRANDS:
        where = [across * count, along * 3 + count]
        factor[on] += depth * ndimage.map_coordinates(lattice, where, order=1, mode="grid-wrap")
    factor[on] = 1 + (factor[on] - 1) * share[on] * skin_tone.unlike(colours[on], tone)
    return factor


def _with_linings(texels: Raster, colours: Floats, tone: Floats) -> Floats:
    """No photo shows the inside of the mouth or of the lids: those keep the reference's paint."""
    with Image.open(ASSETS / "skin.jpg") as image:
        stock = np.asarray(image.resize(texels.shape[::-1], Image.Resampling.BILINEAR))
    stock = stock.reshape(-1, 3)[texels.pixels] / np.float32(255) * min(1, 0.35 + float(tone[0]))
    share = texels.spread(np.maximum(smoothstep(0.6, 1, zones().lining), lid_zones().lining))
    return colours + share[:, None] * (stock - colours)


def _picture(texels: Raster, values: Floats) -> Floats:
    """Each empty pixel takes the nearest painted one, or the layout's seams would show."""
    return texels.picture(values)[_nearest(texels.shape[1])]


@cache
def _nearest(width: int) -> tuple[Floats, ...]:
    texels = _texels(width)
    is_empty = texels.picture(np.zeros(len(texels.pixels)), 1) > 0
    return tuple(ndimage.distance_transform_edt(is_empty, None, False, True))
