"""What a profile says. No detector finds its points, so its outline is matched to the head's."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.spatial.distance import cdist

from ....arrays import Floats, Ints
from ...head.landmarks import LANDMARKS
from ...reshape.deform import mouth_lining
from ...reshape.shape_prior import prior
from ..imaging import contours
from ..imaging.cameras import Camera, aligned
from ..imaging.head_crop import HeadCrop
from ..imaging.raster import sampled
from ..solve.bundle_adjustment import Observations, clues_at

_TOP_M, _BOTTOM_M = 0.374, 0.2  # The part of the reference head's midline that is matched.
_ACROSS_M, _ALONG_M, _AT_BEND_M = 0.0004, 0.005, 0.001  # Standard deviations.
_LOOSE_M = 0.002  # The same across the throat, which bends as the head is held.
_TURN_RAD, _APART_M = 0.3, 0.005  # Differences of direction and of place that count alike.
_SEAM = "lip_upper", "lip_lower"
_ODD_SIZE = 3.0  # The cost of a size unlike that which the detector suggests.
# The outline has two points to each of the head's. Other strides stretch it, at these prices.
_STRIDES = {0: 1.0, 1: 0.2, 2: 0.0, 3: 0.12, 4: 0.4, 6: 1.0, 12: 3.0}


@dataclass(frozen=True, eq=False)
class Trace:
    pixels: Floats  # Where each vertex of the midline is on the outline.
    normals: Floats
    is_skin: Floats  # Near 0 where hair or a collar makes the outline.


@cache
def midline() -> Ints:
    """Its vertices in order, from the forehead down to the throat."""
    rest = prior().rest
    x, y, z = rest.T
    found = np.flatnonzero((np.abs(x) < 1e-5) & (y < -0.06) & (z < _TOP_M) & (z > _BOTTOM_M))
    found = np.setdiff1d(found, mouth_lining())
    return found[np.argsort(-z[found])]


def place_of(name: str) -> int:
    return int(np.flatnonzero(midline() == LANDMARKS[name].vertex)[0])


def searched(view: HeadCrop, camera: Camera, cage: Floats, nose: Floats) -> tuple[Camera, float]:
    """The camera that lays the face along the outline, and how unlike a face that outline is.

    The nose is sought near the given pixel, and the size near the camera's own.
    """
    face = cage[midline()[place_of("forehead") : place_of("chin") + 7]]
    tip = camera.project(cage[LANDMARKS["nose_tip"].vertex])
    arms = (contours.evenly(camera.project(face), 0.004 * camera.scale) - tip) @ [1, 1j]
    edge, found = contours.outline(view.inside, nose, 60)[::3] @ [1, 1j], []
    for size in np.geomspace(0.72, 1.4, 13):
        factors = size * np.exp(1j * np.linspace(-0.6, 0.6, 25))
        tried = edge[:, None, None] + factors[:, None] * arms
        apart = np.abs(sampled(view.inside, np.stack([tried.real, tried.imag], axis=-1)))
        misses = np.minimum(apart, 0.012 * size * camera.scale).mean(axis=-1)
        place, turn = np.unravel_index(np.argmin(misses), misses.shape)
        moved = edge[place] + factors[turn] * ((camera.project(face) - tip) @ [1, 1j])
        placed = aligned(camera, face, np.c_[moved.real, moved.imag])
        # Distance alone would lay a flat face anywhere. The bends of lips and chin do not.
        found.append((placed, _matched(view, placed, face)[2] + _ODD_SIZE * np.log(size) ** 2))
    return min(found, key=lambda each: each[1])


def traced(view: HeadCrop, camera: Camera, cage: Floats) -> Trace:
    pixels, normals, _ = _matched(view, camera, cage[midline()])
    is_framed = sampled(view.framed, pixels) > 2
    within = pixels - 0.004 * camera.scale * normals
    return Trace(pixels, normals, _is_skin(view, within) * is_framed)


def _matched(view: HeadCrop, camera: Camera, points: Floats) -> tuple[Floats, Floats, float]:
    """Match two lines by their bends, stretching either as needed: dynamic time warping.

    This gives each point's pixel and normal on the outline, and the mean cost.
    """
    millimetre, line = 0.001 * camera.scale, camera.project(points)
    own = contours.evenly(line, millimetre, 1.0)
    edge = contours.outline(view.inside, line[points[:, 1].argmin()], int(260 * millimetre))
    edge = contours.evenly(edge, millimetre / 2, 1.0)
    normals = contours.normals_of(edge)
    turns = 2 - 2 * contours.normals_of(own) @ normals.T
    apart = cdist(own, edge, "sqeuclidean") / (_APART_M * camera.scale) ** 2
    costs = np.log1p(np.abs(turns) / _TURN_RAD**2) + np.log1p(apart)
    path = contours.cheapest_path(costs, _STRIDES)
    cost = costs[np.arange(len(own)), path].mean() + np.mean([_STRIDES[n] for n in np.diff(path)])
    smooth = np.convolve(np.pad(path, 2, "edge"), np.full(5, 0.2), "valid")
    places = np.interp(contours.along(line) / millimetre, np.arange(len(own)), smooth)
    found = contours.interpolated(np.c_[edge, normals], np.arange(len(edge), dtype=float), places)
    return found[:, :2], found[:, 2:], float(cost)


def _is_skin(view: HeadCrop, pixels: Floats) -> Floats:
    """A fringe hides the forehead, and a collar the throat. A beard is taken as it is."""
    colours = np.log(sampled(view.colours, pixels) + 0.03)
    nose = colours[place_of("nose_bridge") : place_of("nose_tip")]
    apart = colours - np.median(nose, axis=0)
    unlike = np.abs(apart.mean(axis=1)) / 0.7 + np.abs(apart[:, 0] - apart[:, 2]) / 0.5
    unlike[place_of("nose_bridge") - 2 : place_of("chin") + 4] = 0
    return 1.0 * (unlike < 1)


def clues(trace: Trace) -> Observations:
    across, along = np.full((2, len(midline())), [[_ACROSS_M], [_ALONG_M]])
    across[place_of("chin") + 4 :], along[place_of("chin") + 4 :] = _LOOSE_M, 4 * _ALONG_M
    seam = [place_of("lip_upper") - 1, place_of("lip_upper"), place_of("lip_lower")]
    across[seam] = _LOOSE_M  # The lips' sides hide how deep it is.
    along[[place_of(name) for name in ("nose_tip", "nose_base", "lip_top")]] = _AT_BEND_M
    along[seam] = _LOOSE_M
    kept = trace.is_skin > 0.5
    return clues_at(
        midline()[kept],
        trace.pixels[kept],
        across[kept],
        normals=trace.normals[kept],
        sliding=along[kept],
    )


def named(trace: Trace) -> dict[str, Floats]:
    """Where the lips meet is no part of the outline: their sides hide it."""
    names = [name for name in LANDMARKS if "." not in name and name not in _SEAM]
    return {name: trace.pixels[place_of(name)] for name in names if trace.is_skin[place_of(name)]}


def corrected(trace: Trace, given: dict[str, Floats]) -> Trace:
    """The outline between the landmarks follows those that the user has moved."""
    names = sorted(
        (name for name in LANDMARKS if "." not in name and name not in _SEAM), key=place_of
    )
    places = [place_of(name) for name in names]
    moves = np.array(
        [given.get(n, p) - p for n, p in zip(names, trace.pixels[places], strict=True)]
    )
    lengths = contours.along(prior().rest[midline()])
    spread = contours.interpolated(moves, lengths[places], lengths)
    return replace(trace, pixels=trace.pixels + spread)
