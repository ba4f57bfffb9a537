"""The reference head's flesh, and how its skin, teeth and lashes hang on that."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csgraph

from ...arrays import Bools, Floats, Ints
from .. import matrices
from ..contours import interpolate_line
from ..geometry import edges_of, lengths
from ..head.anatomy import reference_anatomy
from ..head.landmarks import LANDMARKS
from ..head.mesh import MeshPart, reference_head, skin_quads
from .flesh import Flesh, create_flesh

_GUMS = 500  # An island of the teeth's mesh with more vertices than this is no single tooth.


@dataclass(frozen=True, eq=False)
class Binding:
    """Ties a mesh to the flesh: each vertex moves by a weighted sum of some particles' moves."""

    particles: Ints
    weights: Floats


def cage() -> tuple[Floats, Ints]:
    """Return the vertices and quads of the reference skin before it was subdivided."""
    skin = reference_head().parts["skin"]
    quads = skin.corners.reshape(-1, 4, 4)[:, :, 0]
    return skin.vertices[: quads.max() + 1].astype(float), quads


@cache
def rim_loop(opening: int, row: int) -> Ints:
    """Return the closed loop along a row of a rim, with the corners that the anatomy omits."""
    (points, quads), rim = cage(), reference_anatomy().openings[opening]
    edges, upper, lower = edges_of(quads), rim.upper[row], rim.lower[row][::-1]
    links = matrices.Sparse((np.ones(len(edges)), edges.T), shape=(len(points),) * 2)

    def between(start: int, end: int) -> list[int]:
        path, before = [start], csgraph.breadth_first_order(links, end, directed=False)[1]
        while path[-1] != end:
            path.append(before[path[-1]])
        return path

    whole = (*upper, *between(upper[-1], lower[0]), *lower, *between(lower[-1], upper[0]))
    return np.array(list(dict.fromkeys(whole)))


@cache
def behind_rim(opening: int, row: int) -> Bools:
    """Return a mask of the cage's vertices on a row of an opening's rim, or further inside."""
    points, edges = cage()[0], edges_of(cage()[1])
    edges = edges[~np.isin(edges, rim_loop(opening, row)).any(axis=1)]
    island = matrices.islands(edges, len(points))
    return island != island[LANDMARKS["nose_tip"].vertex]


def mouth_lining() -> Ints:
    """Return the vertices of the cage that lie behind the edges of the lips."""
    return np.setdiff1d(np.flatnonzero(behind_rim(0, 0)), rim_loop(0, 0))


@cache
def reference_flesh() -> Flesh:
    return create_flesh(*cage(), reference_anatomy())


def _bilinear_weights() -> tuple[Ints, Floats]:
    """Return the four cage vertices and weights that interpolate each vertex of the skin."""
    skin = reference_head().parts["skin"]
    children = skin.corners.reshape(-1, 4, 4)
    vertices, weights = np.zeros((len(skin.vertices), 4), int), np.zeros((len(skin.vertices), 4))
    for corner in range(4):
        around = np.roll(children[:, :, 0], -corner, axis=1)
        for place, shares in enumerate(([1, 0, 0, 0], [0.5, 0.5, 0, 0], [0.25] * 4)):
            vertices[children[:, corner, place]] = around
            weights[children[:, corner, place]] = shares
    return vertices, weights


def skin_binding() -> Binding:
    """Bind each vertex of the subdivided skin to the moving particles of its quad."""
    (vertices, weights), flesh = _bilinear_weights(), reference_flesh()
    particles = np.minimum(np.searchsorted(flesh.vertices, vertices), len(flesh.vertices) - 1)
    moves = (flesh.vertices[particles] == vertices) & (flesh.free[particles] > 0)
    return Binding(particles, weights * moves)


def skin_from_particles() -> matrices.Sparse:
    """Return the matrix from the particles' moves to the skin's, as the skin's nodes apply it."""
    binding = skin_binding()
    bound = matrices.weighted_sums(binding.particles, binding.weights, len(reference_flesh().rest))
    return matrices.face_smoothing(skin_quads(), bound.shape[0]) @ bound


@cache
def skin_from_cage() -> matrices.Sparse:
    """Return the Catmull-Clark subdivision matrix, from values on the cage to the skin's."""
    bilinear = matrices.weighted_sums(*_bilinear_weights(), len(cage()[0]))
    return matrices.face_smoothing(skin_quads(), bilinear.shape[0]) @ bilinear


def lash_binding() -> Binding:
    """Bind each vertex of the lashes to the two nearest particles on its own lid's edge."""
    flesh, part = reference_flesh(), reference_head().parts["lashes"]
    lids = [
        np.searchsorted(flesh.vertices, rim[1])
        for eye in flesh.anatomy.openings[1:]
        for rim in (eye.upper, eye.lower)
    ]
    island = _islands(part)
    particles, weights = np.zeros((len(island), 4), int), np.zeros((len(island), 4))
    for strip in (np.flatnonzero(island == each) for each in np.unique(island)):
        points = part.vertices[strip]
        lid = min(lids, key=lambda lid: np.linalg.norm(flesh.rest[lid].mean(0) - points.mean(0)))
        places = np.linspace(0, len(lid) - 1.001, 20 * len(lid))
        curve = interpolate_line(flesh.rest[lid], np.arange(len(lid), dtype=float), places)
        place = places[[lengths(curve - point).argmin() for point in points]]
        first = place.astype(int)
        particles[strip, :2] = np.c_[lid[first], lid[first + 1]]
        weights[strip, :2] = np.c_[1 - place + first, place - first]
    return Binding(particles, weights)


@cache
def lower_teeth_mask() -> Floats:
    """Return 1 for the vertices of teeth and gums that the jaw carries, and 0 for the rest."""
    part = reference_head().parts["teeth"]
    _, y, z = part.vertices.T
    below = np.interp(y, *np.array(reference_anatomy().jaw.bite).T) - z
    island = _islands(part)
    sizes = np.bincount(island)
    of_tooth = (np.bincount(island, below) / sizes)[island]
    return (np.where(sizes[island] > _GUMS, below, of_tooth) > 0).astype(float)


def _islands(part: MeshPart) -> Ints:
    firsts = np.repeat(part.corners[np.cumsum(part.sizes) - part.sizes], part.sizes)
    return matrices.islands(np.c_[firsts, part.corners], len(part.vertices))
