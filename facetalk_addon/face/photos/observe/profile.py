"""Trace a profile. No detector finds its points, so its outline is matched to the head's."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist

from ....arrays import Floats, Ints
from ... import contours
from ...head.landmarks import LANDMARKS
from ...raster import sample
from ...reshape.shape_prior import prior
from ...skin.reference_flesh import mouth_lining
from ..imaging.cameras import Camera, align_camera
from ..imaging.head_crop import HeadCrop
from ..solve.bundle_adjustment import Observations, observe_vertices

_TOP_M, _BOTTOM_M = 0.374, 0.2  # The part of the reference head's midline that is matched.
_ACROSS_M, _ALONG_M, _AT_BEND_M = 0.0004, 0.005, 0.001  # Standard deviations.
_LOOSE_M = 0.002  # The same across the throat, which bends as the head is held.
_TURN_RAD, _APART_M = 0.3, 0.005  # Differences of direction and of place that count alike.
# The midline's landmarks, less those where the lips meet: the lips' sides hide them.
_ON_OUTLINE = [n for n in LANDMARKS if "." not in n and n not in ("lip_upper", "lip_lower")]
_SIZE_PENALTY = 3.0  # The cost of a size unlike that which the detector suggests.
# The outline has two points to each of the head's. Other strides stretch it, at these prices.
_STRIDES = {0: 1.0, 1: 0.2, 2: 0.0, 3: 0.12, 4: 0.4, 6: 1.0, 12: 3.0}


@dataclass(frozen=True, eq=False)
class Trace:
    """The head's midline, matched to the outline in a profile."""

    pixels: Floats  # Where each vertex of the midline is on the outline.
    normals: Floats
    is_skin: Floats  # Near 0 where hair or a collar makes the outline.


@cache
def midline() -> Ints:
    """Return the cage's midline vertices in order, from the forehead down to the throat."""
    rest = prior().rest
    x, y, z = rest.T
    found = np.flatnonzero((np.abs(x) < 1e-5) & (y < -0.06) & (z < _TOP_M) & (z > _BOTTOM_M))
    found = np.setdiff1d(found, mouth_lining())
    return found[np.argsort(-z[found])]


def index_of(name: str) -> int:
    """Return a landmark's index along the midline."""
    return int(np.flatnonzero(midline() == LANDMARKS[name].vertex)[0])


def search_camera(
    view: HeadCrop, camera: Camera, cage: Floats, nose: Floats
) -> tuple[Camera, float]:
    """Return the camera that lays the face along the outline, and the cost of that match.

    The nose is sought near the given pixel, and the size near the camera's own.
    """
    face = cage[midline()[index_of("forehead") : index_of("chin") + 7]]
    tip = camera.project(cage[LANDMARKS["nose_tip"].vertex])
    arms = (contours.resample(camera.project(face), 0.004 * camera.scale) - tip) @ [1, 1j]
    edge, found = contours.trace_outline(view.inside, nose, 60)[::3] @ [1, 1j], []
    for size in np.geomspace(0.72, 1.4, 13):
        factors = size * np.exp(1j * np.linspace(-0.6, 0.6, 25))
        tried = edge[:, None, None] + factors[:, None] * arms
        apart = np.abs(sample(view.inside, contours.to_points(tried)))
        residuals = np.minimum(apart, 0.012 * size * camera.scale).mean(axis=-1)
        place, turn = np.unravel_index(np.argmin(residuals), residuals.shape)
        moved = edge[place] + factors[turn] * ((camera.project(face) - tip) @ [1, 1j])
        placed = align_camera(camera, face, contours.to_points(moved))
        # Distance alone would lay a flat face anywhere. The bends of lips and chin do not.
        cost = _match_outline(view, placed, face)[2] + _SIZE_PENALTY * np.log(size) ** 2
        found.append((placed, cost))
    return min(found, key=lambda each: each[1])


def trace_outline(view: HeadCrop, camera: Camera, cage: Floats) -> Trace:
    """Match the cage's midline to the outline, and mark where that outline is skin."""
    pixels, normals, _ = _match_outline(view, camera, cage[midline()])
    is_framed = sample(view.to_border, pixels) > 2
    within = pixels - 0.004 * camera.scale * normals
    return Trace(pixels, normals, _is_skin(view, within) * is_framed)


def _match_outline(view: HeadCrop, camera: Camera, points: Floats) -> tuple[Floats, Floats, float]:
    """Match two lines by their bends, stretching either as needed: dynamic time warping.

    This gives each point's pixel and normal on the outline, and the mean cost.
    """
    millimetre, line = 0.001 * camera.scale, camera.project(points)
    own = contours.resample(line, millimetre, 1.0)
    edge = contours.trace_outline(view.inside, line[points[:, 1].argmin()], int(260 * millimetre))
    edge = contours.resample(edge, millimetre / 2, 1.0)
    normals = contours.line_normals(edge)
    turns = 2 - 2 * contours.line_normals(own) @ normals.T
    apart = cdist(own, edge, "sqeuclidean") / (_APART_M * camera.scale) ** 2
    costs = np.log1p(np.abs(turns) / _TURN_RAD**2) + np.log1p(apart)
    path = contours.cheapest_path(costs, _STRIDES)
    cost = costs[np.arange(len(own)), path].mean() + np.mean([_STRIDES[n] for n in np.diff(path)])
    smooth = np.convolve(np.pad(path, 2, "edge"), np.full(5, 0.2), "valid")
    places = np.interp(contours.arc_lengths(line) / millimetre, np.arange(len(own)), smooth)
    indices = np.arange(len(edge), dtype=float)
    found = contours.interpolate_line(np.c_[edge, normals], indices, places)
    return found[:, :2], found[:, 2:], float(cost)


def _is_skin(view: HeadCrop, pixels: Floats) -> Floats:
    """Return 1 along the midline, or 0 under a fringe or a collar. A beard counts as skin."""
    colours = np.log(sample(view.colours, pixels) + 0.03)
    nose = colours[index_of("nose_bridge") : index_of("nose_tip")]
    apart = colours - np.median(nose, axis=0)
    unlike = np.abs(apart.mean(axis=1)) / 0.7 + np.abs(apart[:, 0] - apart[:, 2]) / 0.5
    unlike[index_of("nose_bridge") - 2 : index_of("chin") + 4] = 0
    return 1.0 * (unlike < 1)


def observe(trace: Trace) -> Observations:
    """Return the trace as observations, which are tight across the outline and loose along."""
    across, along = np.full((2, len(midline())), [[_ACROSS_M], [_ALONG_M]])
    across[index_of("chin") + 4 :], along[index_of("chin") + 4 :] = _LOOSE_M, 4 * _ALONG_M
    seam = [index_of("lip_upper") - 1, index_of("lip_upper"), index_of("lip_lower")]
    across[seam] = _LOOSE_M  # The lips' sides hide how deep it is.
    along[[index_of(name) for name in ("nose_tip", "nose_base", "lip_top")]] = _AT_BEND_M
    along[seam] = _LOOSE_M
    kept = trace.is_skin > 0.5
    pixels, normals = trace.pixels[kept], trace.normals[kept]
    return observe_vertices(midline()[kept], pixels, across[kept], normals, sliding=along[kept])


def landmarks(trace: Trace) -> dict[str, Floats]:
    """Return the pixels of the midline's landmarks that show on the outline."""
    return {n: trace.pixels[index_of(n)] for n in _ON_OUTLINE if trace.is_skin[index_of(n)]}


def correct(trace: Trace, given: dict[str, Floats]) -> Trace:
    """Warp the trace to follow the landmarks that the user has moved."""
    found = {name: trace.pixels[index_of(name)] for name in sorted(_ON_OUTLINE, key=index_of)}
    places = [index_of(name) for name in found]
    moves = np.array([given.get(name, pixel) - pixel for name, pixel in found.items()])
    lengths = contours.arc_lengths(prior().rest[midline()])
    shifts = contours.interpolate_line(moves, lengths[places], lengths)
    return replace(trace, pixels=trace.pixels + shifts)
