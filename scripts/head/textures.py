"""Paint the textures of the parts other than the skin."""

import numpy as np
from PIL import Image
from scipy import ndimage

from facetalk_addon.arrays import Floats
from facetalk_addon.face.geometry import smoothstep

from .paint import mix, rasterize, to_image

HAIR_COLOUR = np.array([74, 54, 40])
EYE_SPAN_M = 0.034  # The eye's texture is a front view this wide.
IRIS_M, PUPIL_M = 0.0063, 0.0023


def _pixels(image: Image.Image, size: int) -> Floats:
    return np.asarray(image.resize((size, size), Image.Resampling.BICUBIC), np.float32)


def eye(size: int = 768) -> Image.Image:
    """Paint a hazel iris of radial fibres, in a white that reddens toward the corners."""
    y, x = (np.mgrid[:size, :size] + 0.5) / size * EYE_SPAN_M - EYE_SPAN_M / 2
    radius, turn = np.hypot(x, y), np.arctan2(y, x) / (2 * np.pi) % 1
    lattice = np.random.default_rng(0).normal(size=(64, 256))

    def fibres(count: int, length_m: float) -> Floats:
        where = [radius / length_m, turn * count]
        return ndimage.map_coordinates(lattice[:, :count], where, order=2, mode="grid-wrap")

    white = mix(
        np.full((size, size, 3), [218.0, 206, 197]),
        (196, 150, 142),
        smoothstep(0.008, 0.017, radius),
    )
    white = mix(
        white,
        (186, 110, 104),
        0.3 * smoothstep(1.2, 2.2, fibres(96, 0.002)) * smoothstep(0.008, 0.012, radius),
    )
    collar = smoothstep(0.0044, 0.0028, radius + 0.00025 * fibres(40, 0.004))
    iris = mix(np.full((size, size, 3), [88.0, 92, 66]), (116, 76, 36), collar)
    iris *= (1 + 0.15 * fibres(200, 0.002) + 0.1 * fibres(50, 0.001))[..., None]
    iris = mix(iris, (30, 32, 30), smoothstep(IRIS_M - 0.0013, IRIS_M, radius))
    iris = mix(iris, (4, 4, 5), smoothstep(PUPIL_M + 0.0002, PUPIL_M - 0.0001, radius))
    return to_image(mix(white, iris, smoothstep(IRIS_M + 0.0005, IRIS_M - 0.0002, radius)))


def _shade(uvs: Floats, depth_m: Floats, size: int) -> Floats:
    """Return the light's falloff into the mouth. Painted in, it holds in every render engine."""
    depth = rasterize(uvs, depth_m[..., None], (size, size))
    return (1 - 0.86 * smoothstep(0.004, 0.04, depth)) ** np.array([0.92, 1.1, 1.25])  # Warm.


def teeth(stock: Image.Image, uvs: Floats, depth_m: Floats) -> Image.Image:
    colour = _pixels(stock.convert("RGB"), 1024)
    enamel = smoothstep(55, 25, colour[..., 0] - colour[..., 1])
    ivory = (0.45 + 0.55 * colour.mean(axis=-1, keepdims=True) / 215) * [244, 234, 214]
    gums = 0.3 * colour + 0.7 * np.array([226, 134, 128])
    return to_image(mix(gums, ivory, enamel) * _shade(uvs, depth_m, 1024))


def tongue(stock: Image.Image, uvs: Floats, depth_m: Floats) -> Image.Image:
    return to_image(
        _pixels(stock.convert("RGB"), 512) * [0.72, 0.68, 0.68] * _shade(uvs, depth_m + 0.005, 512)
    )


def hair(stock: Image.Image, size: int = 2048) -> Image.Image:
    """Comb fine strands along the grain of the stock hair, which is a blur close up."""
    pixels = _pixels(stock, size)
    grey, alpha = pixels[..., :3].mean(axis=-1), pixels[..., 3] / 255
    alpha[int(0.965 * size) :, int(0.7 * size) :] = 0  # A logo, off the mesh.
    dy, dx = (ndimage.gaussian_filter(grey, 2, order=order) for order in ((1, 0), (0, 1)))
    solid = ndimage.minimum_filter(alpha, 15) > 0.9
    xy, xx_yy = (ndimage.gaussian_filter(t * solid, 30) for t in (2 * dx * dy, dx * dx - dy * dy))
    grain = 0.5 * np.arctan2(xy, xx_yy) + np.pi / 2
    white = np.random.default_rng(0).normal(size=(size, size)).astype(np.float32)
    seeds = ndimage.gaussian_filter(white, 0.8) + 1.6 * ndimage.gaussian_filter(white, 2.5)
    here = np.mgrid[:size, :size].astype(np.float32)
    along = np.stack([np.sin(grain), np.cos(grain)])
    strands = sum(
        ndimage.map_coordinates(seeds, here + s * along, order=1) for s in range(-40, 41, 2)
    )
    strands = strands / np.std(strands)
    light = (grey / grey[solid].mean()).clip(0.4, 1.25) * (1 + 0.2 * strands)
    soft = ndimage.gaussian_filter(alpha, 5)
    alpha = smoothstep(0.35, 0.85, soft + 0.75 * strands * soft * (1 - soft))
    colour = mix(
        np.full((size, size, 3), HAIR_COLOUR, float), light[..., None] * HAIR_COLOUR, soft > 0.02
    )
    return to_image(np.dstack([np.round(colour / 3) * 3, 255 * alpha]))


def lashes(stock: Image.Image) -> Image.Image:
    """Thin the stock lashes, which wear mascara. The lower ones are thinned most, and made pale."""
    alpha = _pixels(stock, 1024)[..., 3]
    v, u = np.mgrid[1:0:1024j, 0:1:1024j]
    lower = (v < 0.395) | ((v < 0.5) & (u > 0.72)) | ((v < 0.43) & (u < 0.5))
    alpha = np.where(
        lower, 0.5 * ndimage.grey_erosion(alpha, (3, 7)), 0.9 * ndimage.grey_erosion(alpha, 2)
    )
    colour = np.where(lower[..., None], [128, 92, 74], 0.5 * HAIR_COLOUR)
    return to_image(np.dstack([colour, alpha]))
