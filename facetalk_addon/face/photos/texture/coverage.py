"""Which photo colours which part of the skin, and how much."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import ndimage
from scipy.sparse import csgraph
from scipy.spatial import KDTree

from ....arrays import Floats, Ints
from ... import matrices
from ...geometry import edges_of, lengths, smoothstep
from ...head.anatomy import reference_anatomy
from ...head.landmarks import LANDMARKS
from ...head.mesh import reference_head
from ..fit_photos import PhotoFit
from ..imaging import skin_tone
from ..imaging.cameras import Camera
from ..imaging.head_crop import PX_PER_M, HeadCrop
from ..imaging.raster import blurred, sampled
from ..imaging.skin_surface import SkinSurface, skin_quads, zones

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
    """One photo on one side of the head."""

    view: HeadCrop
    pixels: Floats  # Where it shows each of the skin's vertices,
    weights: Floats  # and how well.
    usable: Floats  # A picture: 0 on the background.

    def sure(self) -> Floats:
        return self.weights * sampled(self.usable, self.pixels)


@dataclass(frozen=True, eq=False)
class LidZones:
    lining: Floats  # 1 behind the edges of the lids.
    from_edge: Floats  # Metres along the skin.


def layers(fit: PhotoFit) -> list[Layer]:
    """The front, and the profile twice: on its own side, and mirrored on the other."""
    guess, views, zone = fit.study.guess, fit.study.views, zones()
    posed = SkinSurface(guess.posed(fit.cage, 0))
    facing = posed.facing(guess.cameras[0])
    outer = (1 - zone.lining) * (1 - lid_zones().lining) * zone.free
    pixels = _off_the_eyes(guess.cameras[0].project(posed.points), views[0])
    ahead = _soft(facing) * _is_head(views[0], pixels, guess.cameras[0])
    # At the face's edge, the hair beside it would be smeared back along the cheek and the ear.
    unlike = skin_tone.unlike(
        sampled(views[0].colours, pixels), skin_tone.tone_in(views[0], pixels, guess.cameras[0])
    )
    at_edge = np.maximum(smoothstep(0.6, 0.4, facing) * _sides(0.06, 0.265), zone.ears) * (
        1 - zone.hair
    )
    ahead *= 1 - at_edge * np.minimum(2 * _neighbours() @ unlike, 1)
    if len(views) == 1:
        return [Layer(views[0], pixels, outer * ahead, _usable(views[0]))]
    surface, usable = SkinSurface(fit.cage), _usable(views[1])
    aside = _soft(surface.facing(guess.cameras[1])) * _beside_features()
    from_side = guess.cameras[1].project(surface.points)
    aside *= _is_head(views[1], from_side, guess.cameras[1])
    ahead *= 1 - 0.9 * zone.ears
    return [
        Layer(views[0], pixels, outer * ahead, _usable(views[0])),
        Layer(views[1], from_side, outer * aside, usable),
        Layer(views[1], from_side[twins()], outer * aside[twins()], usable),
    ]


def _soft(facing: Floats) -> Floats:
    """Fading out before the edge of what is hidden, since the fit is not exact."""
    around = _neighbours()
    return np.minimum(facing, around @ (around @ facing)) * smoothstep(0.05, 0.3, facing)


def _is_head(view: HeadCrop, pixels: Floats, camera: Camera) -> Floats:
    """0 where the neck would get a collar, or the scalp the background."""

    def near(picture: Floats) -> Floats:
        return sampled(blurred(ndimage.maximum_filter(blurred(picture, 1), _CLEAR_PX), 3), pixels)

    cloth = near(skin_tone.unlike(view.colours, skin_tone.tone_in(view, pixels, camera)))
    beside_hair = np.maximum(smoothstep(0, 0.3, zones().scalp), _sides(0.045, 0.2))
    at_edge = smoothstep(22, 12, sampled(view.inside, pixels)) * beside_hair
    behind = near(skin_tone.like_background(view)) * np.maximum(at_edge, zones().nape)
    # At the back, the outline's shading would show as a line down the head.
    at_back = smoothstep(-0.01, 0.02, reference_head().parts["skin"].vertices[:, 1])
    behind = np.maximum(behind, at_back * smoothstep(24, 0, sampled(view.inside, pixels)))
    return ((1 - zones().neck * cloth) * (1 - behind)) ** 2


def _usable(view: HeadCrop) -> Floats:
    return smoothstep(*_EDGE_PX, np.minimum(view.inside, view.framed)).astype(np.float32)


def _off_the_eyes(pixels: Floats, view: HeadCrop) -> Floats:
    """A lid that took any of the eye's white would wear it when it shuts."""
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
    points = reference_head().parts["skin"].vertices.astype(float)
    left, share = np.c_[np.abs(points[:, 0]), points[:, 1:]], np.ones(len(points))
    for stem, (near, far) in _FEATURES_M.items():
        centre = points[(LANDMARKS.get(stem) or LANDMARKS[f"{stem}.L"]).vertex]
        share *= smoothstep(near, far, lengths(left - centre))
    return share


def _sides(out: float, up: float) -> Floats:
    """1 on the skin that is farther from the midline, and higher, than these."""
    x, _, z = reference_head().parts["skin"].vertices.T
    return smoothstep(out - 0.01, out, np.abs(x)) * smoothstep(up - 0.02, up, z)


@cache
def _neighbours() -> matrices.Sparse:
    faces = matrices.means(skin_quads(), len(zones().free))
    return matrices.normalize_rows(faces.T) @ faces


@cache
def twins() -> Ints:
    points = reference_head().parts["skin"].vertices
    return KDTree(points).query(points * [-1, 1, 1])[1]


@cache
def lid_zones() -> LidZones:
    points, edges = reference_head().parts["skin"].vertices, edges_of(skin_quads())
    spans = lengths(np.diff(points[edges], axis=1)[:, 0])
    graph = matrices.Sparse((spans, edges.T), shape=(len(points),) * 2)
    eyes = reference_anatomy().openings[1:]
    rows = ([v for eye in eyes for v in eye.upper[row] + eye.lower[row]] for row in (0, 2))
    outer, inner = (csgraph.dijkstra(graph, False, row, min_only=True) for row in rows)
    return LidZones(1.0 * (inner < outer), outer)
