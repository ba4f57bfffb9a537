"""Paint in texture space, from what is known of each point of the surface."""

import numpy as np
from PIL import Image
from scipy import ndimage

from facetalk_addon.arrays import Floats
from facetalk_addon.face.geometry import smoothstep


def rasterize(uvs: Floats, values: Floats, size: tuple[int, int]) -> Floats:
    """Spread values, given per corner of each quad, over an image. Row 0 is the top."""
    width, height = size
    image = np.zeros((height, width, values.shape[-1]), np.float32)
    covered = np.zeros((height, width), bool)
    pixels = np.stack([uvs[..., 0] * width, (1 - uvs[..., 1]) * height], axis=-1) - 0.5
    for corners in [0, 1, 2], [0, 2, 3]:
        for triangle, known in zip(pixels[:, corners], values[:, corners], strict=True):
            frame = np.c_[triangle, np.ones(3)]
            if abs(np.linalg.det(frame)) < 1e-6:
                continue
            low = np.maximum(np.floor(triangle.min(axis=0)).astype(int), 0)
            high = np.minimum(np.ceil(triangle.max(axis=0)).astype(int) + 1, size)
            y, x = np.mgrid[low[1] : high[1], low[0] : high[0]].reshape(2, -1)
            shares = np.c_[x, y, np.ones(len(x))] @ np.linalg.inv(frame)
            inside = (shares >= -1e-6).all(axis=1)
            image[y[inside], x[inside]] = shares[inside] @ known
            covered[y[inside], x[inside]] = True
    # Fill the gaps from the nearest painted pixel, or seams would show.
    rows, columns = ndimage.distance_transform_edt(
        ~covered, return_distances=False, return_indices=True
    )
    return image[rows, columns]


def look_up(image: Image.Image, uvs: Floats) -> Floats:
    """Return a grey image's values, from 0 to 1, at these texture coordinates."""
    where = [(1 - uvs[..., 1]) * image.height - 0.5, uvs[..., 0] * image.width - 0.5]
    return ndimage.map_coordinates(np.asarray(image, np.float32) / 255, where, order=1)


def noise(points: Floats, grain_m: float, seed: int) -> Floats:
    """Return smooth noise at points in space, so that it has no seams. Its spread is about 1."""
    lattice = np.random.default_rng(seed).normal(size=(64, 64, 64)).astype(np.float32)
    slanted = points @ np.array([[0.8, 0.36, -0.48], [-0.6, 0.48, -0.64], [0, 0.8, 0.6]])
    where = np.moveaxis(slanted / grain_m, -1, 0)
    return 1.4 * ndimage.map_coordinates(lattice, where, order=2, mode="grid-wrap", prefilter=False)


def spot(points: Floats, centre: Floats, radii: tuple[float, float, float]) -> Floats:
    """Return a soft blob's strength at each point. It is mirrored on both sides of the face."""
    mirrored = np.concatenate([np.abs(points[..., :1]), points[..., 1:]], axis=-1)
    return smoothstep(1, 0, np.linalg.norm((mirrored - centre) / radii, axis=-1))


def mix(colours: Floats, other: tuple[float, float, float] | Floats, amount: Floats) -> Floats:
    return colours + np.clip(amount, 0, 1)[..., None] * (np.asarray(other) - colours)


def to_image(colours: Floats) -> Image.Image:
    return Image.fromarray(np.clip(np.rint(colours), 0, 255).astype(np.uint8))
