"""Blend the photos into one texture, in the reference skin's layout. Colours are sRGB, 0 to 1."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from PIL import Image
from scipy import ndimage

from ....arrays import Floats, Ints
from ...geometry import smoothstep
from ...head.mesh import ASSETS, reference_head, skin_quads
from ...raster import Raster, nearest_filled, rasterize, sample
from ..fit_photos import PhotoFit
from ..imaging import skin_tone
from ..imaging.skin_surface import SKULL, zones
from . import even_lighting
from .coverage import Layer, lid_zones, project_photos

WIDTH_PX = 2048
_ASPECT = 0.65  # That of the reference skin's image.
_SHARPNESS = 4  # Detail comes from one photo at a time, or it would show twice.
_STRANDS = ((150, 0.16), (40, 0.09))  # So many to a radian, and their contrast.
_SEEN = 0.2  # Below this weight, the colour of the surroundings takes over.


@dataclass(frozen=True, eq=False)
class SkinTexture:
    """The skin's blended texture, with a mask of its hair."""

    colour: Floats
    scalp_hair: Floats  # Where the colour is hair's, from 0 to 1.
    tone: Floats  # The skin's typical colour.


def blend_texture(fit: PhotoFit, width: int = WIDTH_PX) -> SkinTexture:
    """Blend the photos into a texture, and fill in what none of them shows."""
    texels, found = _texels(width), project_photos(fit)
    tone = skin_tone.cheek_colour(found[0].view, found[0].pixels, fit.first_fit.estimate.cameras[0])
    gains = even_lighting.equalize(found, tone)
    total = np.zeros((len(texels.pixels), 3), np.float32)
    shares, surest = np.full(len(total), 1e-12, np.float32), np.zeros(len(total), np.float32)
    for layer, gain in zip(found, gains, strict=True):
        colours, weights = _sample_layer(texels, layer)
        total += colours * texels.interpolate(gain) * (weights**_SHARPNESS)[:, None]
        shares += weights**_SHARPNESS
        surest = np.maximum(surest, weights)
    around = texels.interpolate(even_lighting.fill_colours(found, gains, tone))
    seen = smoothstep(0.01, _SEEN, surest) * texels.interpolate(1 - _stretched_by_blinks())
    around *= _strands(texels, around, tone)[:, None]
    colours = around + seen[:, None] * (total / shares[:, None] - around)
    colours = _with_linings(texels, colours, tone)
    hair = texels.interpolate(zones().hair) * skin_tone.non_skin(colours, tone)
    return SkinTexture(_to_image(texels, colours), _to_image(texels, hair), tone)


def stock_texture(name: str, size: tuple[int, int]) -> Floats:
    with Image.open(ASSETS / name) as image:
        return np.asarray(image.resize(size, Image.Resampling.BILINEAR), np.float32) / 255


@cache
def _texels(width: int) -> Raster:
    """Rasterize the skin in its UV layout."""
    height, uvs = round(width * _ASPECT), reference_head().parts["skin"].uvs
    corners = np.arange(len(uvs)).reshape(-1, 4)
    drawn = rasterize(uvs * [width, -height] + [0, height], corners, (height, width))
    return replace(drawn, corners=skin_quads().ravel()[drawn.corners])


def _sample_layer(texels: Raster, layer: Layer) -> tuple[Floats, Floats]:
    """Return the colour and the weight that a layer gives each texel."""
    weights = texels.interpolate(layer.weights)
    shown = np.flatnonzero(weights > 0.005)
    pixels = texels.subset(shown).interpolate(layer.pixels)
    colours, usable = np.zeros((len(weights), 3), np.float32), np.zeros_like(weights)
    colours[shown], usable[shown] = layer.view.colour_at(pixels), sample(layer.usable, pixels)
    return colours, weights * usable


@cache
def _stretched_by_blinks() -> Floats:
    """Return a mask of the lids, where a blink would stretch photographed lashes to streaks."""
    skin = reference_head().parts["skin"]
    drop = -(skin.shapes["eyeBlinkLeft"] + skin.shapes["eyeBlinkRight"])[:, 2]
    return smoothstep(0.001, 0.003, drop) * smoothstep(0.0005, 0.0015, lid_zones().from_edge)


def _strands(texels: Raster, colours: Floats, tone: Floats) -> Floats:
    """Return a factor that draws strands from crown to nape, for hair that no photo shows."""
    factor, share = np.ones(len(colours), np.float32), texels.interpolate(zones().hair)
    on = np.flatnonzero(share > 0.01)
    x, y, z = texels.subset(on).interpolate(reference_head().parts["skin"].vertices - SKULL).T
    across, along = np.arctan2(x, np.hypot(y, z) + 0.03), np.arctan2(y, z)
    lattice = np.random.default_rng(0).normal(size=(512, 64)).astype(np.float32)
    for count, depth in _STRANDS:
        where = [across * count, along * 3 + count]
        factor[on] += depth * ndimage.map_coordinates(lattice, where, order=1, mode="grid-wrap")
    factor[on] = 1 + (factor[on] - 1) * share[on] * skin_tone.non_skin(colours[on], tone)
    return factor


def _with_linings(texels: Raster, colours: Floats, tone: Floats) -> Floats:
    """Give the insides of the mouth and lids the stock texture, as no photo shows them."""
    stock = stock_texture("skin.jpg", texels.shape[::-1]).reshape(-1, 3)[texels.pixels]
    stock *= min(1, 0.35 + float(tone[0]))
    share = texels.interpolate(np.maximum(smoothstep(0.6, 1, zones().lining), lid_zones().lining))
    return colours + share[:, None] * (stock - colours)


def _to_image(texels: Raster, values: Floats) -> Floats:
    """Lay texels out as an image, padded with the nearest ones so that UV seams do not show."""
    return texels.picture(values)[_padding_index(texels.shape[1])]


@cache
def _padding_index(width: int) -> tuple[Ints, ...]:
    texels = _texels(width)
    return nearest_filled(texels.picture(np.zeros(len(texels.pixels)), 1) > 0)
