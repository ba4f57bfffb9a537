"""Even out the light of the photos, and carry their colours to the skin that neither shows."""

from functools import cache

import numpy as np
from scipy import sparse

from ....arrays import Floats
from ... import matrices
from ...geometry import edges_of, smoothstep
from ...head.mesh import skin_quads
from ...raster import blur, sample
from ..imaging.skin_surface import zones
from ..imaging.skin_tone import BLACK, non_skin
from .coverage import Layer, lid_zones, twins

# How far each kind of colour spreads: about so many of the skin's edges, squared.
_LIGHT, _SEAM, _GAP = 150.0, 12.0, 0.15
_USUAL = 0.03  # The weight of the typical colour, where a photo seen face on has 1.
_FLATTENING = 0.5
_MOST_GAIN = 0.9  # Its logarithm.


def equalize(layers: list[Layer], tone: Floats) -> list[Floats]:
    """Return each layer's gain at each vertex, which evens the light and matches the photos."""
    front, *sides = layers
    shades = [np.log(_vertex_colours(layer) + BLACK) for layer in layers]
    is_skin = [1 - non_skin(_vertex_colours(layer), tone) for layer in layers]
    confidence: Floats = np.multiply([layer.confidence() for layer in layers], is_skin)
    # A lamp to one side: give both sides of the face the mean of the two.
    both = np.minimum(confidence[0], confidence[0][twins()])
    level = _diffuse((shades[0][twins()] - shades[0]) / 2, both, _LIGHT)
    # The scene will shade the head again, so some of the photo's broad shading must go.
    darker = (np.log(tone + BLACK) - shades[0] - level).mean(axis=1, keepdims=True)
    off_scalp = 1 - zones().scalp[:, None]
    level = level + _FLATTENING * _diffuse(darker, confidence[0], _LIGHT / 3) * off_scalp
    if not sides:
        return [_gain(level)]
    ahead, aside = shades[0] + level, confidence[1] + confidence[2]
    profile = np.where((sides[0].weights >= sides[1].weights)[:, None], shades[1], shades[2])
    shared = confidence[0] * aside
    matched = _match_statistics(profile, ahead, shared, aside)
    # What still differs is blended by the way the skin faces: |n_z| / (|n_x| + |n_z|).
    apart = _diffuse(ahead - profile - matched, shared, _SEAM)
    total = front.weights + sides[0].weights + sides[1].weights
    share = _diffuse((front.weights / (total + 1e-9))[:, None], total, _GAP * 10)
    of_profile = _gain(matched + share * apart)
    return [_gain(level - (1 - share) * apart), of_profile, of_profile]


def fill_colours(layers: list[Layer], gains: list[Floats], tone: Floats) -> Floats:
    """Return every vertex's colour: the photos' where they show it, and smooth from there."""
    confidence = [layer.confidence() ** 2 for layer in layers]
    total = np.sum(confidence, axis=0) + 1e-9
    triples = zip(map(_vertex_colours, layers), gains, confidence, strict=True)
    colours = np.sum([own * gain * (each / total)[:, None] for own, gain, each in triples], axis=0)
    zone, usual = zones(), _typical_colours(colours, total, tone)
    is_far = _diffuse(np.ones((len(total), 1)), total, _GAP * 10, fading=0.02)[:, 0] < 0.2
    weights = _USUAL * np.maximum(is_far, zone.neck * zone.nape) * (1 - zone.lining)
    weights *= lid_zones().from_edge > 0.02
    colours = (colours * total[:, None] + usual * weights[:, None]) / (total + weights)[:, None]
    return _diffuse(colours, total + weights, _GAP, fading=0)


def _typical_colours(colours: Floats, total: Floats, tone: Floats) -> Floats:
    """Return the typical colour of hair, neck or face, for skin far from any that is seen."""
    zone = zones()
    is_hair = (zone.scalp > 0.9) & (total > 0.02)
    # Its darker part, since hair shines where it faces the camera.
    hair = np.percentile(colours[is_hair], 20, axis=0) if is_hair.any() else tone
    is_neck = (zone.neck > 0.5) & (total > 0.1)
    skin = np.median(colours[is_neck], axis=0) if is_neck.any() else tone
    skin = tone + smoothstep(0, 0.3, zone.neck)[:, None] * (skin - tone)
    return skin + zone.hair[:, None] * (hair - skin)


def _vertex_colours(layer: Layer) -> Floats:
    return sample(blur(layer.view.colours, 1.5, layer.usable), layer.pixels)


def _match_statistics(profile: Floats, front: Floats, shared: Floats, is_skin: Floats) -> Floats:
    """Return the offsets that give the profile's skin the mean and variance of the front's."""
    weights = shared + 1e-9
    means = [np.average(each, axis=0, weights=weights) for each in (profile, front)]
    spreads = [
        np.sqrt(np.average((each - mean) ** 2, axis=0, weights=weights)).mean() + 1e-3
        for each, mean in zip((profile, front), means, strict=True)
    ]
    contrast = np.clip(spreads[1] / spreads[0], 0.8, 1.2)
    return means[1] - means[0] + (contrast - 1) * (profile - means[0]) * is_skin.clip(0, 1)[:, None]


def _diffuse(values: Floats, weights: Floats, stiffness: float, fading: float = 0.002) -> Floats:
    """Return the smooth field nearest the weighted values. Far from them it fades to 0."""
    system = stiffness * _laplacian() + sparse.diags(weights + fading + 1e-9)
    return matrices.factorize(system).solve(values * weights[:, None])


def _gain(logarithm: Floats) -> Floats:
    return np.exp(np.clip(logarithm, -_MOST_GAIN, _MOST_GAIN))


@cache
def _laplacian() -> matrices.Sparse:
    edges = edges_of(skin_quads())
    return matrices.laplacian(edges, np.ones(len(edges)), len(zones().free))
