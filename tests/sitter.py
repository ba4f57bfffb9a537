"""Photos of a made-up person, whose true shape is known: drawn in numpy, with no Blender."""

from functools import cache

import numpy as np
from PIL import Image

from facetalk_addon.face.geometry import normals
from facetalk_addon.face.head.mesh import ASSETS
from facetalk_addon.face.photos.imaging.cameras import FRONT, LEFT, Camera
from facetalk_addon.face.photos.solve.match_landmarks import hide_lining
from facetalk_addon.face.raster import rasterize, sample
from facetalk_addon.face.rbf_warp import RbfWarp
from facetalk_addon.face.reshape.deform import reshape_head
from facetalk_addon.face.reshape.eyes_and_lids import seat_lids
from facetalk_addon.face.reshape.shape_prior import prior

WALL = (70, 130, 190)
# The profile is from the right, tilted, smaller, and in a picture of another shape.
CAMERAS = (
    Camera(FRONT, np.array([0.02, 0.03, 0.1]), np.array([200.0, 265]), 1300, 0.75),
    Camera(LEFT * [[-1], [1], [-1]], np.array([0, 0, -0.12]), np.array([290.0, 200]), 1050, 0.75),
)
SIZES = ((400, 512), (440, 380))
_PAINTS = {"skin": "skin.jpg", "eyes": "eyes.jpg"}


@cache
def true_cage():
    """One of the prior's people, bent a little in ways that the prior does not know."""
    rng = np.random.default_rng(5)
    cage = prior().rest + np.tensordot(0.8 * rng.normal(size=len(prior().modes)), prior().modes, 1)
    some = cage[rng.choice(len(cage), 8)]
    bent = RbfWarp(some, some + rng.normal(0, 0.001, some.shape), smoothing=0.01)(cage)
    return hide_lining(seat_lids(bent))


@cache
def photo(view):
    camera, (width, height) = CAMERAS[view], 2 * np.array(SIZES[view])
    picture = np.tile(np.float32(WALL), (height * width, 1))
    nearest = np.full(height * width, np.inf)
    for name in "shirt", "skin", "eyes":
        part = _head().parts[name]
        corners = np.flatnonzero(np.repeat(part.sizes == 4, part.sizes))
        points = part.vertices[part.corners[corners]]
        quads = np.arange(len(corners)).reshape(-1, 4)
        drawn = rasterize(2 * camera.project(points), quads, (height, width), camera.depths(points))
        facing = normals(part.vertices, part.corners[corners].reshape(-1, 4))[part.corners[corners]]
        light = 0.55 + 0.45 * np.sum(facing * (camera.toward(points) + [0, 0, 0.3]), axis=1)
        colours = (
            _paint(name, drawn.interpolate(part.uvs[corners])) * drawn.interpolate(light)[:, None]
        )
        depths = drawn.interpolate(camera.depths(points))
        shows = depths < nearest[drawn.pixels]
        picture[drawn.pixels[shows]], nearest[drawn.pixels[shows]] = colours[shows], depths[shows]
    return Image.fromarray(picture.reshape(height, width, 3).clip(0, 255).astype("u1")).reduce(2)


@cache
def _head():
    return reshape_head(true_cage())


def _paint(name, uvs):
    if name not in _PAINTS:
        return np.float32([40, 160, 60])
    with Image.open(ASSETS / _PAINTS[name]) as image:
        small = np.asarray(image.reduce(2), np.float32)
    return sample(small, (uvs * [1, -1] + [0, 1]) * small.shape[1::-1])
