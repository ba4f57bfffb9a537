"""Lay out and paint the skin's textures. Colours are sRGB, from 0 to 255."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import ndimage

from facetalk_addon.arrays import Floats, Ints
from facetalk_addon.face.geometry import smoothstep

from . import brows
from .mesh import islands
from .paint import look_up, mix, noise, rasterize, spot, to_image
from .sources import Sources

SIZE = (2560, 1664)
TONE = (203, 157, 131)


@dataclass(frozen=True)
class Features:
    """Where the face's features are, and facts per vertex that the colour follows."""

    eye: Floats
    mouth: Floats
    nose: Floats
    behind_lips_m: Floats  # Along the surface, into the mouth; zero outside it.
    from_eye_m: Floats
    under_hair: Floats
    hollow: Floats


def packed_uvs(uv_indices: Ints, uvs: Floats) -> Floats:
    """Return UVs that give the head five sixths of the image. The body's waste most of it."""
    labels, source = islands(uv_indices), uvs[uv_indices]
    head, *others = sorted(set(labels), key=lambda label: -np.sum(labels == label))
    boxes = {head: (0, 1 / 6, 1, 5 / 6)}
    boxes |= {label: (i / len(others), 0, 1 / len(others), 1 / 6) for i, label in enumerate(others)}
    packed = np.zeros_like(source)
    for label, (u, v, width, height) in boxes.items():
        island = source[labels == label][..., ::-1] * [1, -1]  # Upright.
        unit = (island - island.min(axis=(0, 1))) / np.ptp(island, axis=(0, 1))
        packed[labels == label] = (0.01 + 0.98 * unit) * [width, height] + [u, v]
    return packed


def paint_skin(
    sources: Sources, vertices: Floats, faces: Ints, uvs: Floats, at: Features
) -> tuple[Image.Image, Image.Image]:
    """Return the colour, and the finish: roughness in red, shine in green, height in blue."""
    facts = np.c_[vertices, at.behind_lips_m, at.from_eye_m, at.under_hair, at.hollow]
    values = np.concatenate(
        [facts[sources.quads[faces]], sources.uvs[sources.uv_indices[faces]]], -1
    )
    image = rasterize(uvs, values, SIZE)
    p, body_uvs = image[..., :3], image[..., 7:]
    inside, from_eye, hair, hollow = np.moveaxis(image[..., 3:7], -1, 0)
    lips, lids, ears = (
        ndimage.gaussian_filter(look_up(sources.mask(name), body_uvs), blur)
        for name, blur in (("lips", 1.5), ("eyelids", 7), ("ears", 14))
    )
    lips = smoothstep(0.35, 0.95, lips)
    creases = noise(p * [1, 0.15, 0.12], 0.0006, 1)
    pores = noise(p, 0.0004, 2)

    colour = _complexion(p, at, lids, ears)
    stubble: Floats = (1 - lips) * (0.17 + 0.09 * pores)
    colour = mix(colour, (128, 112, 106), np.multiply(_beard(p, at), stubble))
    colour = mix(colour, (178, 110, 101), 0.8 * lips)
    colour *= (1 + 0.035 * creases * lips + 0.012 * pores)[..., None]
    colour = mix(colour, (66, 28, 24), 0.9 * hollow)
    colour = mix(colour, (70, 46, 40), 0.55 * smoothstep(0.0032, 0.0014, from_eye))
    colour = mix(colour, (186, 108, 100), smoothstep(0.0011, 0.0002, from_eye))
    brow = brows.cover(p, at.eye)
    colour = mix(colour, (120, 88, 70), 0.7 * ndimage.gaussian_filter(brow, 5))
    colour = mix(colour, (54, 39, 30), 1.05 * brow)
    colour = mix(colour, (62, 46, 36), hair * (0.92 + 0.15 * pores))
    # Dark in its own right, since real-time lighting cannot be trusted to shade the mouth.
    colour = mix(colour, (132, 58, 60), smoothstep(0, 0.003, inside))
    colour = mix(colour, (26, 7, 9), smoothstep(0.003, 0.016, inside))

    oily = spot(p, at.nose, (0.03, 0.04, 0.05)) + spot(
        p, at.eye + [-0.03, -0.02, 0.04], (0.06,) * 3
    )
    roughness = 0.54 - 0.1 * oily - 0.17 * lips + 0.03 * noise(p, 0.003, 3) + 0.2 * hair
    roughness -= 0.35 * smoothstep(0.0016, 0.0004, from_eye)
    shine = (
        smoothstep(0.008, 0.002, inside) * (1 - 0.8 * np.maximum(hair, brow)) * (1 - 0.8 * hollow)
    )
    height = 0.5 + 0.3 * brow + 0.1 * (pores + lips * (1.6 * creases - pores))
    return to_image(colour), to_image(255 * np.stack([roughness, shine, height], axis=-1))


def _complexion(p: Floats, at: Features, lids: Floats, ears: Floats) -> Floats:
    """Return uneven skin colour: yellower on the brow, redder in the middle, cooler at the eyes."""
    colour = np.broadcast_to(np.array(TONE, np.float32), p.shape)
    colour = mix(colour, (208, 168, 136), 0.6 * smoothstep(0.01, 0.04, p[..., 2] - at.eye[2]))
    flush = 0.42 * spot(p, at.eye + [0.014, -0.008, -0.036], (0.036, 0.05, 0.032))
    flush += 0.42 * spot(p, at.nose, (0.027, 0.035, 0.028)) + 0.45 * ears
    flush += 0.15 * spot(p, at.mouth + [0, 0, -0.032], (0.026, 0.03, 0.02))
    flush += 0.05 * noise(p, 0.007, 4) + 0.045 * noise(p, 0.002, 5) + 0.06
    colour = mix(colour, (198, 118, 106), flush)
    shadow = 0.3 * lids + 0.35 * spot(p, at.eye + [-0.008, -0.014, -0.008], (0.022, 0.03, 0.014))
    colour = mix(colour, (152, 110, 104), shadow)
    freckles = smoothstep(1.15, 1.9, noise(p, 0.0013, 6))
    colour = mix(colour, (150, 100, 74), 0.3 * freckles)
    return colour * (1 + 0.014 * noise(p, 0.012, 7))[..., None]


def _beard(p: Floats, at: Features) -> Floats:
    """Return how far each point is in the area of the beard, from 0 to 1."""
    side, height = np.abs(p[..., 0]), p[..., 2] - at.mouth[2]
    cheek_line = (
        0.017 - 0.012 * smoothstep(0.018, 0.035, side) + 0.03 * smoothstep(0.045, 0.075, side)
    )
    below = smoothstep(0.006, -0.008, height - cheek_line) * smoothstep(-0.068, -0.045, height)
    return below * smoothstep(0.095, 0.07, p[..., 1] - at.mouth[1])
