"""Observe the head's silhouette in a photo: at its ears, cheeks and neck, and at its hair."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from ....arrays import Floats, Ints
from ...geometry import normals
from ...head.landmarks import LANDMARKS
from ...raster import blur, rasterize, sample
from ...reshape.shape_prior import prior
from ..imaging.cameras import Camera
from ..imaging.head_crop import SIZE_PX, HeadCrop
from ..imaging.skin_surface import zones
from ..solve.bundle_adjustment import Observations, observe_vertices

_SKIN_M, _NECK_M, _HAIR_M, _SLIDING_M = 0.0015, 0.003, 0.003, 1.0  # Standard deviations.
_SKIN_REACH_M, _STEP_PX = 0.02, 0.5
_ON_CHEEK_M = np.array([0, 0.012, 0])  # From its landmark, to where a profile shows it too.
_HAIR_REACH_M, _BALL_M = 0.05, 0.05
_BUN_M = 0.015  # No scalp can follow what stands out this much more than the rest of the hair.


def observe_skin(view: HeadCrop, camera: Camera, cage: Floats) -> Observations:
    """Observe where the skin ends. Hair may lie beside it, so the head grows only over skin."""
    vertices, pixels, outward = _silhouette(camera, cage)
    reach = _outline_offsets(view, pixels, outward, _SKIN_REACH_M * camera.scale)
    shades = np.log(view.colours + 0.04)
    cheeks = camera.project(cage[[LANDMARKS[f"cheek.{s}"].vertex for s in "LR"]] + _ON_CHEEK_M)
    ends = pixels + outward * np.nan_to_num(reach)[:, None]
    between = np.linspace(pixels - 5 * outward, ends - 3 * outward, 6)
    apart = sample(shades, between) - sample(blur(shades, 6), cheeks).mean(axis=0)
    is_skin = (apart.mean(axis=-1) > -0.9) & (apart[..., 0] - apart[..., 2] > -0.25)
    zone = zones()
    kept = np.isfinite(reach) & (is_skin.all(axis=0) | (reach < 0))
    # The collar stays, and a neck that swelled above it would read as a double chin.
    kept &= (zone.free[vertices] > 0.9) & ((zone.neck[vertices] < 0.1) | (reach < 0))
    if camera.axes[2, 0]:  # A profile, whose face is traced more closely than this.
        kept &= (zone.scalp[vertices] > 0.2) | (zone.nape[vertices] > 0.5)
    sigmas = np.where((zone.neck + zone.scalp)[vertices] > 0.1, _NECK_M, _SKIN_M)
    return observe_vertices(vertices[kept], ends[kept], sigmas[kept], outward[kept], _SLIDING_M)


def observe_hair(view: HeadCrop, camera: Camera, cage: Floats) -> Observations:
    """Observe where the hair ends round the scalp, leaving out a bun or a ponytail."""
    vertices, pixels, outward = _silhouette(camera, cage)
    # What a ball can reach from within leaves out a ponytail, and stray locks.
    ball = _BALL_M * camera.scale
    rounded = replace(view, inside=ball - ndimage.distance_transform_edt(view.inside < ball))
    reach = _outline_offsets(rounded, pixels, outward, _HAIR_REACH_M * camera.scale)
    kept = np.isfinite(reach) & (zones().scalp[vertices] > 0.65)
    if kept.any():
        kept &= np.nan_to_num(reach) < np.median(reach[kept]) + _BUN_M * camera.scale
    ends = pixels[kept] + outward[kept] * reach[kept, None]
    return observe_vertices(vertices[kept], ends, _HAIR_M, outward[kept], _SLIDING_M)


def _silhouette(camera: Camera, cage: Floats) -> tuple[Ints, Floats, Floats]:
    """Return the vertices on the cage's silhouette, their pixels and their outward normals."""
    pixels = camera.project(cage)
    drawn = rasterize(pixels, prior().quads, (SIZE_PX, SIZE_PX))
    covered = ndimage.binary_fill_holes(drawn.picture(np.ones(len(drawn.pixels))) > 0)
    outward = normals(cage, prior().quads)
    is_grazed = np.abs(np.einsum("ij,ij->i", outward, camera.toward(cage))) < 0.4
    is_outer = sample(ndimage.distance_transform_edt(covered), pixels) < 1.6
    vertices = np.flatnonzero(is_grazed & is_outer)
    flat = camera.project(cage + 0.001 * outward)[vertices] - pixels[vertices]
    return vertices, pixels[vertices], flat / np.linalg.norm(flat, axis=1, keepdims=True)


def _outline_offsets(view: HeadCrop, pixels: Floats, outward: Floats, most: float) -> Floats:
    """Return how far out the person ends, or NaN if too far or beyond the photo's edge."""
    steps = np.arange(-most, most, _STEP_PX)
    rays = pixels[:, None] + outward[:, None] * steps[:, None]
    inside, each = sample(view.inside, rays), np.arange(len(rays))
    first = np.argmax(inside < 0, axis=1)
    is_found = (first > 0) & (sample(view.to_border, rays[each, first]) > 2)
    fall = np.where(is_found, inside[each, first - 1] - inside[each, first], np.nan)
    return steps[first] + _STEP_PX * inside[each, first] / fall
