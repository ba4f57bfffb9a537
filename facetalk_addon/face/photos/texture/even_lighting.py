"""Even out the light of the photos, and carry their colours to the skin that neither shows."""

from typing import Any

import numpy as np
from scipy import sparse

from ....arrays import Floats
from ... import matrices
from ...geometry import smoothstep
from ..imaging.raster import blurred, sampled
from ..imaging.skin_surface import smoothness, zones
from ..imaging.skin_tone import BLACK, unlike
from .coverage import Layer, lid_zones, twins

# How far each kind of colour spreads: about so many of the skin's edges, squared.
_LIGHT, _SEAM, _GAP = 150.0, 12.0, 0.15
_USUAL = 0.03  # The weight of that usual colour, where a photo seen face on has 1.
_FLATTENING = 0.5
_MOST_GAIN = 0.9  # Its logarithm.


def equalized(layers: list[Layer], tone: Floats) -> list[Floats]:
    """For each layer, a factor for each vertex's colour."""
    front, *sides = layers
    shades = [np.log(_colours(layer) + BLACK) for layer in layers]
    sure: list[Any] = [layer.sure() * (1 - unlike(_colours(layer), tone)) for layer in layers]
    # A lamp to one side: give both sides of the face the mean of the two.
    both = np.minimum(sure[0], sure[0][twins()])
    level = _spread((shades[0][twins()] - shades[0]) / 2, both, _LIGHT)
    # The scene will shade the head again, so some of the photo's broad shading must go.
    darker = (np.log(tone + BLACK) - shades[0] - level).mean(axis=1, keepdims=True)
    level = level + _FLATTENING * _spread(darker, sure[0], _LIGHT / 3) * (
        1 - zones().scalp[:, None]
    )
    if not sides:
        return [_gain(level)]
    ahead, aside = shades[0] + level, sure[1] + sure[2]
    profile = np.where((sides[0].weights >= sides[1].weights)[:, None], shades[1], shades[2])
    shared = sure[0] * aside
    matched = _matched(profile, ahead, shared, aside)
    # What still differs is blended by the way the skin faces: |n_z| / (|n_x| + |n_z|).
    apart = _spread(ahead - profile - matched, shared, _SEAM)
    total = front.weights + sides[0].weights + sides[1].weights
    share = _spread((front.weights / (total + 1e-9))[:, None], total, _GAP * 10)
    of_profile = _gain(matched + share * apart)
    return [_gain(level - (1 - share) * apart), of_profile, of_profile]


def filled(layers: list[Layer], gains: list[Floats], tone: Floats) -> Floats:
    """A colour for every vertex: the photos' where they show it, and smooth from there on."""
    sure = [layer.sure() ** 2 for layer in layers]
    total = np.sum(sure, axis=0) + 1e-9
    colours: Any = sum(
        _colours(layer) * gain * (each / total)[:, None]
        for layer, gain, each in zip(layers, gains, sure, strict=True)
    )
    zone, usual = zones(), _usual(colours, total, tone)
    is_far = _spread(np.ones((len(total), 1)), total, _GAP * 10, fading=0.02)[:, 0] < 0.2
    weights = (
        _USUAL
        * np.maximum(is_far, zone.neck * zone.nape)
        * (1 - zone.lining)
        * (lid_zones().from_edge > 0.02)
    )
    colours = (colours * total[:, None] + usual * weights[:, None]) / (total + weights)[:, None]
    return _spread(colours, total + weights, _GAP, fading=0)


def _usual(colours: Floats, total: Floats, tone: Floats) -> Floats:
    """For what is far from all that is seen: the typical colour of hair, neck or face."""
    zone = zones()
    is_hair = (zone.scalp > 0.9) & (total > 0.02)
    # Its darker part, since hair shines where it faces the camera.
    hair = np.percentile(colours[is_hair], 20, axis=0) if is_hair.any() else tone
    is_neck = (zone.neck > 0.5) & (total > 0.1)
    skin = np.median(colours[is_neck], axis=0) if is_neck.any() else tone
    skin = tone + smoothstep(0, 0.3, zone.neck)[:, None] * (skin - tone)
    return skin + zone.hair[:, None] * (hair - skin)


def _colours(layer: Layer) -> Floats:
    return sampled(blurred(layer.view.colours, 1.5, layer.usable), layer.pixels)


def _matched(profile: Floats, front: Floats, shared: Floats, is_skin: Floats) -> Floats:
    """What gives the profile's skin the mean and the variance of the front's."""
    weights = shared + 1e-9
    means = [np.average(each, axis=0, weights=weights) for each in (profile, front)]
    spreads = [
        np.sqrt(np.average((each - mean) ** 2, axis=0, weights=weights)).mean() + 1e-3
        for each, mean in zip((profile, front), means, strict=True)
    ]
    contrast = np.clip(spreads[1] / spreads[0], 0.8, 1.2)
    return means[1] - means[0] + (contrast - 1) * (profile - means[0]) * is_skin.clip(0, 1)[:, None]


def _spread(values: Floats, weights: Floats, stiffness: float, fading: float = 0.002) -> Floats:
    """The smooth field nearest the values, where they have weight. Far from them it fades to 0."""
    system = stiffness * smoothness() + sparse.diags(weights + fading + 1e-9)
    return matrices.factorize(system).solve(values * weights[:, None])


def _gain(logarithm: Floats) -> Floats:
    return np.exp(np.clip(logarithm, -_MOST_GAIN, _MOST_GAIN))
