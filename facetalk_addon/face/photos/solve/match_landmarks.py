"""The last step of a fit: bring the landmarks to their triangulated places, in one of two ways."""

from collections import defaultdict

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation

from ....arrays import Floats
from ...geometry import normals, smoothstep
from ...head.landmarks import LANDMARKS
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ...skin.reference_flesh import mouth_lining
from ..imaging.skin_surface import zones

_BORDER_M = 0.003  # Parts blend over at least this,
_REACH_M = 0.035  # and fade out this far from their landmarks.
# A part that is thinner than this along an axis is hardly turned or stretched along it: with
# landmarks that were found, and with all of its own given by the user.
_STIFFNESS_M = (0.008, 0.003)
_FLESH_M = 0.003  # Enough between the skin and the lining.
_RADIUS_M = 0.1  # Of the radial basis functions.


def by_parts(cage: Floats, targets: dict[str, Floats], given: set[str]) -> Floats:
    """Move, turn and stretch each part of the face onto its landmarks, blending the borders."""
    rest, groups = prior().rest, defaultdict(list)
    for name in targets:
        groups[_part_of(name)].append(name)
    moves, total = np.zeros_like(cage), np.full(len(cage), _REACH_M**-4)
    for names in groups.values():
        vertices = [LANDMARKS[name].vertex for name in names]
        wanted = np.array([targets[name] for name in names])
        centred = cage - cage[vertices].mean(axis=0)
        stiffness = _STIFFNESS_M[given.issuperset(names)]
        pose = _fit_part(centred[vertices], wanted - wanted.mean(axis=0), stiffness)
        share = np.sum((cdist(rest, rest[vertices], "sqeuclidean") + _BORDER_M**2) ** -2, axis=1)
        moves += share[:, None] * (_turn_and_stretch(centred, pose) + wanted.mean(axis=0) - cage)
        total += share
    return cage + moves * (zones().free[: len(cage)] / total)[:, None]


def by_rbf(cage: Floats, targets: dict[str, Floats]) -> Floats:
    """Warp the cage exactly onto the landmarks, but move the lips as one so they stay shut."""
    rest, zone = prior().rest, zones()
    moves = {name: target - cage[LANDMARKS[name].vertex] for name, target in targets.items()}
    if "lip_upper" in moves and "lip_lower" in moves:
        moves["lip_upper"] = (moves["lip_upper"] + moves.pop("lip_lower")) / 2
    # The affine term would carry the back of the head away, were it not held.
    held = np.flatnonzero((zone.scalp[: len(cage)] > 0.99) | (zone.free[: len(cage)] < 0.01))[::12]
    sources = rest[[*(LANDMARKS[name].vertex for name in moves), *held]]
    wanted = np.r_[list(moves.values()), np.zeros((len(held), 3))]
    return cage + RbfWarp(sources, sources + wanted, radius=_RADIUS_M)(rest) - rest


def unfold_midline(cage: Floats) -> Floats:
    """Keep the skin beside the midline from crossing it, which sums of modes can make it do."""
    side, least = np.sign(prior().rest[:, 0]), np.abs(prior().rest[:, 0]) / 2
    return np.c_[side * np.maximum(side * cage[:, 0], least), cage[:, 1:]]


def hide_lining(cage: Floats) -> Floats:
    """Draw the mouth's lining back wherever a thin lip or a deep crease would let it show."""
    rest, quads, lining = prior().rest, prior().quads, mouth_lining()
    outer = np.setdiff1d(np.arange(len(rest)), lining)
    distances, nearest = KDTree(rest[outer]).query(rest[lining], 4)
    result, over, outward = cage.copy(), outer[nearest], normals(cage, quads)
    was = np.sum((rest[over] - rest[lining, None]) * normals(rest, quads)[over], axis=-1)
    now = np.sum((cage[over] - cage[lining, None]) * outward[over], axis=-1)
    lacking = np.maximum(np.minimum(0.6 * was, _FLESH_M) - now, 0).mean(axis=1)
    share = smoothstep(0.002, 0.004, distances[:, 0])  # At the lips' edges it is the skin itself.
    result[lining] -= outward[over].mean(axis=1) * (lacking * share)[:, None]
    return result


def _part_of(name: str) -> str:
    """Return the part that a landmark moves with. Chin, forehead, sides and ears are apart."""
    stem, _, side = name.partition(".")
    part = LANDMARKS[name].part
    if part == "outline":
        return ("ear" if stem.startswith("ear") else "side") + side if side else stem[:4]
    return part + side if part in ("eyes", "brows") else part


def _turn_and_stretch(points: Floats, pose: Floats) -> Floats:
    return Rotation.from_rotvec(pose[:3]).apply(points) * np.exp(pose[3:])


def _fit_part(points: Floats, wanted: Floats, stiffness: float) -> Floats:
    """Fit a rotation vector and the log of each axis's scale that take points to `wanted`."""

    def residuals(pose: Floats) -> Floats:
        return 1000 * np.r_[(_turn_and_stretch(points, pose) - wanted).ravel(), stiffness * pose]

    return least_squares(residuals, np.zeros(6), method="lm").x
