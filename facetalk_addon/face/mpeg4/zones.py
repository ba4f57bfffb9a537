"""The zone that each feature point drags with it, on the reference head.

A zone is the move of each vertex when the point moves by one metre, or its part turns by a radian.
"""

from functools import cache

import numpy as np
from scipy.sparse import csgraph

from ...arrays import Floats
from .. import matrices
from ..geometry import edge_lengths, edges_of, lengths, smoothstep
from ..head.anatomy import reference_anatomy
from ..head.mesh import reference_head
from ..skin.reference_flesh import cage, skin_from_cage
from . import fap_table, feature_points
from .fap_table import Fap

# By the group of a point: how far its zone reaches along the skin.
_REACH_M = {2: 0.019, 3: 0.016, 4: 0.034, 5: 0.034, 8: 0.024, 9: 0.02, 10: 0.034}
_CORNERS, _CORNER_REACH_M = ("2.4", "2.5", "8.3", "8.4"), 0.03
_LIPS = (2, 8)
_CLEAR_OF_LIDS_M = (0.002, 0.013)  # Brows, cheeks and nose leave the lids' edges to their own FAPs.
_SOCKET_M = (0.03, 0.018)  # From an eyeball's centre.
_TONGUE_REACH_M = 0.04
_PUPIL_M, _IRIS_M = 0.002, 0.006  # Their radii.
# A point that moves over the teeth or an eyeball must also go round it: back, for each step.
_ROUNDING = {6: 0.5, 7: 0.5, 53: 0.5, 54: 0.5, 19: -0.1, 20: -0.1, 21: -0.4, 22: -0.4}


def part_of(fap: Fap) -> str | None:
    """Return the mesh part that a FAP deforms, or None if it moves the jaw or head whole."""
    if fap.point in ("2.1", "7.1"):
        return None
    if fap.point in feature_points.PUPILS:
        return "eyes"
    return feature_points.point_vertices()[fap.point][0]


@cache
def cage_zone(fap: Fap) -> Floats:
    """Return each cage vertex's offset for one metre of a FAP that moves the skin."""
    if fap.number in fap_table.EYE_THRUSTS:  # The lids go with the ball, or it would pierce them.
        ball = reference_anatomy().solids[fap_table.EYE_THRUSTS.index(fap.number)]
        return np.outer(smoothstep(*_SOCKET_M, lengths(cage()[0] - ball.centre)), fap.direction)
    vertex, group = feature_points.point_vertices()[fap.point][1], int(fap.point.partition(".")[0])
    reach = _CORNER_REACH_M if fap.point in _CORNERS else _REACH_M[group]
    distance = csgraph.dijkstra(_skin_graph(), indices=vertex) / reach
    weights = _tapered_gaussian(distance) if group in _LIPS else _raised_cosine(distance)
    weights *= _own_lid_mask(fap) if group == 3 else _off_lids_mask()
    weights /= (skin_from_cage() @ weights)[vertex]  # Subdivision lowers the peak a little.
    return np.outer(weights, np.add(fap.direction, (0, _ROUNDING.get(fap.number, 0), 0)))


def skin_zone(fap: Fap) -> Floats:
    return skin_from_cage() @ cage_zone(fap)


def part_zone(fap: Fap) -> Floats:
    """Return a FAP's zone on the vertices of the mesh that `part_of` names."""
    part = part_of(fap)
    if part == "skin":
        return skin_zone(fap)
    return _eye_zone(fap) if part == "eyes" else _tongue_zone(fap)


def _raised_cosine(distance: Floats) -> Floats:
    return (1 + np.cos(np.pi * np.minimum(distance, 1))) / 2


def _tapered_gaussian(distance: Floats) -> Floats:
    """Return a Gaussian that fades to 0 at 1, where its 0.61 would show as a step."""
    return np.exp(-(distance**2) / 2) * smoothstep(1, 0.05, distance)


@cache
def _skin_graph() -> matrices.Sparse:
    """Return a graph for distances along the cage's skin, so one lip cannot drag the other."""
    rest, quads = cage()
    edges = edges_of(np.r_[quads, quads[:, [0, 2, 1, 3]]])
    return matrices.graph(edges, len(rest), edge_lengths(rest, edges))


@cache
def _lid_distances() -> tuple[Floats, Floats]:
    """Return each vertex's distance along the skin to the upper lids' edges, and to the lower."""
    _, left, right = reference_anatomy().openings
    upper, lower = (
        csgraph.dijkstra(_skin_graph(), indices=[*one[1], *other[1]], min_only=True)
        for one, other in ((left.upper, right.upper), (left.lower, right.lower))
    )
    return upper, lower


def _off_lids_mask() -> Floats:
    return smoothstep(*_CLEAR_OF_LIDS_M, np.minimum(*_lid_distances()))


def _own_lid_mask(fap: Fap) -> Floats:
    """Return weights that fade to 0 at the opposite lid, which the socket's lining joins."""
    other = _lid_distances()[fap.number in fap_table.UPPER_LIDS]
    return smoothstep(0, 0.006, other)


def _tongue_zone(fap: Fap) -> Floats:
    rest = reference_head().parts["tongue"].vertices.astype(float)
    at = rest[feature_points.point_vertices()[fap.point][1]]
    if fap.direction == fap_table.NOWHERE:  # Its borders curl up.
        return np.outer(rest[:, 0] ** 2 / abs(at[0]) / 2, fap_table.UP)
    return np.outer(_raised_cosine(lengths(rest - at) / _TONGUE_REACH_M), fap.direction)


def _eye_zone(fap: Fap) -> Floats:
    head, name = reference_head(), "eye.L" if fap.number < fap.twin else "eye.R"
    eyes, centre = head.parts["eyes"], next(bone.head for bone in head.bones if bone.name == name)
    offsets, mask = eyes.vertices - np.array(centre), (eyes.weights[name][:, None] > 0) * 1.0
    if fap.unit == "AU":
        axis = fap_table.UP if fap.number in fap_table.EYE_YAWS else fap_table.LEFT
        return np.cross(axis, offsets) * mask
    if fap.direction != fap_table.NOWHERE:
        return np.outer(mask, fap.direction)
    across = offsets * (1, 0, 1) * (offsets[:, 1:2] < 0)
    radii = np.maximum(lengths(across), 1e-9)
    growth = np.interp(radii, (0, _PUPIL_M, _IRIS_M), (0, 0.5, 0))  # The FAP is of its diameter.
    return across * (growth / radii)[:, None] * mask
