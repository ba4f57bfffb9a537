"""Decide which photo colours which part of the skin, and with what weight."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import ndimage
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from ....arrays import Floats, Ints
from ... import matrices
from ...geometry import edge_lengths, edges_of, lengths, smoothstep
from ...head.anatomy import reference_anatomy
from ...head.landmarks import LANDMARKS
from ...head.mesh import reference_head, skin_quads
from ...raster import blur, sample
from ..fit_photos import PhotoFit
from ..imaging import skin_tone
from ..imaging.cameras import Camera
from ..imaging.head_crop import PX_PER_M, HeadCrop
from ..imaging.skin_surface import SkinSurface, zones

_EDGE_PX = (1.5, 5)  # Colour this near the outline is mixed with the background's.
_CLEAR_PX = 11  # The width that is left out round any of the background, or of a collar.
_LID_MARGIN_M = 0.0007  # Lids take their colour from this far outside the eye,
_BLUR_PX = 1.5  # and this many of the photo's own pixels farther.
# Within the first distance of these, only the front photo counts, or they would show twice.
_FEATURES_M = {
    "eye_outer": (0.012, 0.024),
    "lid_upper": (0.02, 0.032),
    "mouth_corner": (0.006, 0.018),
    "lip_upper": (0.018, 0.028),
}


@dataclass(frozen=True, eq=False)
class Layer:
    """One photo, projected onto one side of the head."""

    view: HeadCrop
    pixels: Floats  # Where it shows each of the skin's vertices,
    weights: Floats  # and how well.
    usable: Floats  # A picture: 0 on the background.

    def confidence(self) -> Floats:
        """Return each vertex's weight, or 0 where its pixel is on the background."""
        return self.weights * sample(self.usable, self.pixels)


@dataclass(frozen=True, eq=False)
class LidZones:
    lining: Floats  # 1 behind the edges of the lids.
    from_edge: Floats  # Metres along the skin.


def project_photos(fit: PhotoFit) -> list[Layer]:
    """Return the front photo's layer, and the profile's twice: on its own side and mirrored."""
    estimate, views, zone = fit.first_fit.estimate, fit.first_fit.views, zones()
    posed = SkinSurface(estimate.posed(fit.cage, 0))
    facing = posed.facing(estimate.cameras[0])
    outer = (1 - zone.lining) * (1 - lid_zones().lining) * zone.free
    pixels = _off_the_eyes(estimate.cameras[0].project(posed.points), views[0])
    ahead = _feather(facing) * _head_mask(views[0], pixels, estimate.cameras[0])
    # At the face's edge, the hair beside it would be smeared back along the cheek and the ear.
    tone = skin_tone.cheek_colour(views[0], pixels, estimate.cameras[0])
    non_skin = skin_tone.non_skin(sample(views[0].colours, pixels), tone)
    grazing = smoothstep(0.6, 0.4, facing) * _sides_mask(0.06, 0.265)
    at_edge = np.maximum(grazing, zone.ears) * (1 - zone.hair)
    ahead *= 1 - at_edge * np.minimum(2 * _smoothing() @ non_skin, 1)
    if len(views) == 1:
        return [Layer(views[0], pixels, outer * ahead, _usable_pixels(views[0]))]
    surface, usable = SkinSurface(fit.cage), _usable_pixels(views[1])
    aside = _feather(surface.facing(estimate.cameras[1])) * _beside_features()
    from_side = estimate.cameras[1].project(surface.points)
    aside *= _head_mask(views[1], from_side, estimate.cameras[1])
    ahead *= 1 - 0.9 * zone.ears
    return [
        Layer(views[0], pixels, outer * ahead, _usable_pixels(views[0])),
        Layer(views[1], from_side, outer * aside, usable),
        Layer(views[1], from_side[twins()], outer * aside[twins()], usable),
    ]


def _feather(facing: Floats) -> Floats:
    """Fade the weights out before the edge of what is hidden, since the fit is not exact."""
    around = _smoothing()
    return np.minimum(facing, around @ (around @ facing)) * smoothstep(0.05, 0.3, facing)


def _head_mask(view: HeadCrop, pixels: Floats, camera: Camera) -> Floats:
    """Return 1, or 0 where the neck would get a collar or the scalp the background."""

    def near(picture: Floats) -> Floats:
        return sample(blur(ndimage.maximum_filter(blur(picture, 1), _CLEAR_PX), 3), pixels)

    cloth = near(skin_tone.non_skin(view.colours, skin_tone.cheek_colour(view, pixels, camera)))
    beside_hair = np.maximum(smoothstep(0, 0.3, zones().scalp), _sides_mask(0.045, 0.2))
    at_edge = smoothstep(22, 12, sample(view.inside, pixels)) * beside_hair
    behind = near(skin_tone.background_mask(view)) * np.maximum(at_edge, zones().nape)
    # At the back, the outline's shading would show as a line down the head.
    at_back = smoothstep(-0.01, 0.02, reference_head().parts["skin"].vertices[:, 1])
    behind = np.maximum(behind, at_back * smoothstep(24, 0, sample(view.inside, pixels)))
    return ((1 - zones().neck * cloth) * (1 - behind)) ** 2


def _usable_pixels(view: HeadCrop) -> Floats:
    return smoothstep(*_EDGE_PX, np.minimum(view.inside, view.to_border)).astype(np.float32)


def _off_the_eyes(pixels: Floats, view: HeadCrop) -> Floats:
    """Move the lids' pixels off the eyes, or a lid would wear some white when it shuts."""
    result, near = pixels.copy(), smoothstep(0.005, 0, lid_zones().from_edge)
    margin = _LID_MARGIN_M * PX_PER_M + _BLUR_PX / view.zoom
    for eye in reference_anatomy().openings[1:]:
        rim = pixels[np.r_[eye.upper[0], eye.lower[0]]]
        away = (pixels - rim.mean(axis=0)) / np.ptp(rim, axis=0) ** 2
        is_own = lengths(pixels - rim.mean(axis=0)) < np.ptp(rim[:, 0])
        step = is_own * near * margin / np.maximum(lengths(away), 1e-9)
        result += away * step[:, None]
    return result


@cache
def _beside_features() -> Floats:
    """Return a mask that keeps the profile off the eyes and the mouth."""
    points = reference_head().parts["skin"].vertices.astype(float)
    left, share = np.c_[np.abs(points[:, 0]), points[:, 1:]], np.ones(len(points))
    for stem, (near, far) in _FEATURES_M.items():
        centre = points[(LANDMARKS.get(stem) or LANDMARKS[f"{stem}.L"]).vertex]
        share *= smoothstep(near, far, lengths(left - centre))
    return share


def _sides_mask(out: float, up: float) -> Floats:
    """Return a mask of the skin that is farther from the midline, and higher, than these."""
    x, _, z = reference_head().parts["skin"].vertices.T
    return smoothstep(out - 0.01, out, np.abs(x)) * smoothstep(up - 0.02, up, z)


@cache
def _smoothing() -> matrices.Sparse:
    return matrices.face_smoothing(skin_quads(), len(zones().free))


@cache
def twins() -> Ints:
    """Return the index of each skin vertex's mirror image."""
    points = reference_head().parts["skin"].vertices
    return KDTree(points).query(points * [-1, 1, 1])[1]


@cache
def lid_zones() -> LidZones:
    """Find the linings of the lids, and each skin vertex's distance from their edges."""
    points, edges = reference_head().parts["skin"].vertices, edges_of(skin_quads())
    graph = matrices.graph(edges, len(points), edge_lengths(points, edges))
    eyes = reference_anatomy().openings[1:]
    rows = ([v for eye in eyes for v in eye.upper[row] + eye.lower[row]] for row in (0, 2))
    outer, inner = (csgraph.dijkstra(graph, False, row, min_only=True) for row in rows)
    return LidZones(1.0 * (inner < outer), outer)
