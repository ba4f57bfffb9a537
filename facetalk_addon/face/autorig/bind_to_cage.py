"""Tie each vertex of a mesh to the cage that is wrapped round it. Lips go with their own lip."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...arrays import Bools, Floats, Ints
from .. import matrices
from ..geometry import lengths, smoothstep, split_quads
from ..head.anatomy import reference_anatomy
from ..head.mesh import skin_quads
from ..skin.reference_flesh import behind_rim, cage, reference_flesh, skin_from_cage
from .find_face import misfit
from .measure_head import HeadMeasurements
from .slits import Slit, side_weights
from .triangles import TriangleMesh

MAX_INFLUENCES = 12  # Of the cage's vertices that one of the mesh's follows.
_REACH = (0.6, 0.4, 0.4)  # Of each opening's width: within this, sides are kept apart.
_CLEAR_SIDE = 0.1  # A side weaker than this is a corner, which is both.
_LOOSE_M = (0.001, 0.004)  # From the cage. Between these, neighbours come to matter more.
_PASSES = 4
_HUMAN_M = 0.007  # Landmarks further than this from the reference head's are a creature's.
_EVEN_M = 0.005


def smooth_cage(points: Floats) -> TriangleMesh:
    """Subdivide the cage at these points into a triangle mesh."""
    return TriangleMesh(skin_from_cage() @ points, split_quads(skin_quads().astype(int)))


def vertex_sides(surface: TriangleMesh, is_skin: Bools, slits: Sequence[Slit]) -> Floats:
    """Return a row for each opening, from 1 at vertices above it to -1 below, and 0 far off."""
    found, skin = np.zeros((len(slits), len(is_skin))), surface.subset(is_skin)
    for side, slit, reach in zip(found, slits, _REACH, strict=True):
        is_near = slit.distance(surface.points) < reach * slit.width
        by_height = np.sign(surface.points[:, 2] - np.mean(slit.edges_at(surface.points), axis=0))
        votes = np.bincount(surface.islands, by_height * is_near)
        most = (votes / np.maximum(np.bincount(surface.islands, is_near), 1))[surface.islands]
        loose = np.where(np.abs(most) > 0.6, np.sign(most), by_height)
        side[:] = is_near * np.where(is_skin, side_weights(skin, slit), loose)
    return found


def cage_weights(surface: TriangleMesh, side: Floats, fit: HeadMeasurements) -> matrices.Sparse:
    """Return the binding weights: a row for each vertex, and a column for each of the cage's."""
    smooth = smooth_cage(fit.cage)
    allowed = _cage_regions(smooth, fit.slits)
    found, away = _bind_to_nearest(surface.points, side, smooth, allowed)
    if misfit(fit.landmarks) > _HUMAN_M:
        places = _smooth_positions(found @ cage()[0], surface, fit.slits)
        found = _bind_to_nearest(places, side, smooth_cage(cage()[0]), allowed)[0]
    # Off the cage, the nearest point jumps about, which would crease the mesh.
    loose = 0.7 * smoothstep(*_LOOSE_M, away)
    mixing = sparse.diags(1 - loose) + sparse.diags(loose) @ surface.local_mean
    for _ in range(_PASSES):
        found = matrices.weighted_sums(*strongest_weights(mixing @ found), len(fit.cage))
    return _pin_cut_to_lips(found, surface.points, side[0], fit) if fit.slits[0].is_fused else found


def _pin_cut_to_lips(
    found: matrices.Sparse, points: Floats, side: Floats, fit: HeadMeasurements
) -> matrices.Sparse:
    """Rebind the edges of a cut mouth to the lines where the cage's lips meet, so they meet."""
    slit, mouth = fit.slits[0], reference_anatomy().openings[0]
    upper, lower = slit.edges_at(points)
    off = np.abs(points[:, 2] - np.where(side > 0, upper, lower)) / slit.width
    near = smoothstep(0.08, 0.01, off) * smoothstep(0.3, 0.15, slit.distance(points) / slit.width)
    for sign, rim in (1, mouth.upper), (-1, mouth.lower):
        row, share = np.array(rim[1]), near * smoothstep(_CLEAR_SIDE, 3 * _CLEAR_SIDE, sign * side)
        row = row[np.argsort(fit.cage[row, 0])]
        columns = np.linspace(0, len(row) - 1.001, len(row))
        place = np.interp(points[:, 0], fit.cage[row, 0], columns)
        first = place.astype(int)
        shares = np.c_[1 - place + first, place - first] * share[:, None]
        on_line = matrices.weighted_sums(row[np.c_[first, first + 1]], shares, len(fit.cage))
        found = sparse.diags(1 - share) @ found + on_line
    return found


def _cage_regions(smooth: TriangleMesh, slits: Sequence[Slit]) -> dict[tuple[int, int], Bools]:
    """Return the vertices that each (opening, side) may bind to. (0, 0) is for all the rest."""
    flesh, side = reference_flesh(), np.zeros(len(cage()[0]))
    side[flesh.vertices] = flesh.side
    side, is_inner = skin_from_cage() @ side, np.zeros(len(side))
    for number in (number for number, slit in enumerate(slits) if slit.is_fused):
        is_inner[behind_rim(number, 2)] = 1  # The mesh has nothing there but a lining.
    found = {(0, 0): skin_from_cage() @ is_inner < 0.5}
    for number, (slit, reach) in enumerate(zip(slits, _REACH, strict=True)):
        is_near = found[0, 0] & (slit.distance(smooth.points) < 1.3 * reach * slit.width)
        found |= {(number, sign): is_near & (sign * side > -_CLEAR_SIDE) for sign in (1, -1)}
    return found


def _bind_to_nearest(
    points: Floats, side: Floats, smooth: TriangleMesh, allowed: dict[tuple[int, int], Bools]
) -> tuple[matrices.Sparse, Floats]:
    """Return the weights of each point's nearest allowed spot on the cage, and its distance."""
    corners, (shares, places) = np.zeros(points.shape, int), np.zeros((2, *points.shape))
    for (number, sign), vertices in allowed.items():
        some, part = (sign * side[number] > _CLEAR_SIDE) | (sign == 0), smooth.subset(vertices)
        if some.any() and len(part.triangles):
            triangles, shares[some], places[some] = part.nearest(points[some], 10 if sign else 5)
            corners[some] = part.triangles[triangles]
    found = matrices.weighted_sums(corners, shares, len(smooth.points)) @ skin_from_cage()
    return found, lengths(places - points)


def _smooth_positions(places: Floats, surface: TriangleMesh, slits: Sequence[Slit]) -> Floats:
    """Smooth cage positions over the mesh, except at the rims: a creature crumples the cage."""
    away = np.min([slit.distance(surface.points) / slit.width for slit in slits], axis=0)
    totals = np.asarray(surface.adjacency.sum(axis=1)).ravel()
    spans = totals / np.maximum(surface.adjacency.getnnz(1), 1)
    holds = (spans / _EVEN_M) ** 2 + 100 * smoothstep(0.05, 0.01, away) + 1e-6
    smoothness = matrices.laplacian(surface.edges, np.ones(len(surface.edges)), len(places))
    return matrices.factorize(smoothness + sparse.diags(holds)).solve(holds[:, None] * places)


def strongest_weights(matrix: matrices.Sparse) -> tuple[Ints, Floats]:
    """Return each row's largest weights and their columns, less the next largest, normalized."""
    # Subtracting the next one keeps a weight from jumping as it enters or leaves the list.
    matrix = matrix.tocsr()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    order = np.argsort(rows - matrix.data / 2)
    ranks = np.arange(len(rows)) - matrix.indptr[rows]
    kept = ranks <= MAX_INFLUENCES
    columns, shares = np.zeros((2, matrix.shape[0], MAX_INFLUENCES + 1))
    columns[rows[kept], ranks[kept]] = matrix.indices[order[kept]]
    shares[rows[kept], ranks[kept]] = matrix.data[order[kept]]
    shares = np.maximum(shares[:, :MAX_INFLUENCES] - shares[:, MAX_INFLUENCES:], 0)
    shares[:, 0] += 1e-30  # So that a row of equal weights does not sum to 0.
    return columns[:, :MAX_INFLUENCES].astype(int), shares / shares.sum(axis=1, keepdims=True)
