"""The reference head's flesh, and how its skin, teeth and lashes hang on that."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import csgraph

from ...arrays import Floats, Ints
from .. import matrices
from ..geometry import lengths
from ..head.anatomy import reference_anatomy
from ..head.mesh import reference_head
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
    (vertices, weights), flesh = _bilinear_weights(), reference_flesh()
    particles = np.minimum(np.searchsorted(flesh.vertices, vertices), len(flesh.vertices) - 1)
    moves = (flesh.vertices[particles] == vertices) & (flesh.free[particles] > 0)
    return Binding(particles, weights * moves)


def skin_from_particles() -> matrices.Sparse:
    """Return the matrix from the particles' moves to the skin's, as the skin's nodes apply it."""
    binding = skin_binding()
    return _smooth_over_faces(
        matrices.weighted_sums(binding.particles, binding.weights, len(reference_flesh().rest))
    )


@cache
def skin_from_cage() -> matrices.Sparse:
    """Return the Catmull-Clark subdivision matrix, from values on the cage to the skin's."""
    return _smooth_over_faces(matrices.weighted_sums(*_bilinear_weights(), len(cage()[0])))


def _smooth_over_faces(bound: matrices.Sparse) -> matrices.Sparse:
    skin = reference_head().parts["skin"]
    faces = matrices.means(skin.corners.reshape(-1, 4), len(skin.vertices))
    return matrices.normalize_rows(faces.T) @ faces @ bound


def lash_binding() -> Binding:
    """Bind each vertex of the lashes to the two nearest particles on its own lid's edge."""
    flesh, part = reference_flesh(), reference_head().parts["lashes"]
    lids = [
        np.searchsorted(flesh.vertices, rim[1])
        for eye in flesh.anatomy.openings[1:]
        for rim in (eye.upper, eye.lower)
    ]
    island = _islands(part.corners, part.sizes)
    particles, weights = np.zeros((len(island), 4), int), np.zeros((len(island), 4))
    for strip in (np.flatnonzero(island == each) for each in np.unique(island)):
        points = part.vertices[strip]
        lid = min(lids, key=lambda lid: np.linalg.norm(flesh.rest[lid].mean(0) - points.mean(0)))
        line = flesh.rest[lid]
        places = np.linspace(0, len(lid) - 1.001, 20 * len(lid))
        curve = np.stack([np.interp(places, np.arange(len(lid)), x) for x in line.T], axis=1)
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
    island = _islands(part.corners, part.sizes)
    sizes = np.bincount(island)
    of_tooth = (np.bincount(island, below) / sizes)[island]
    return (np.where(sizes[island] > _GUMS, below, of_tooth) > 0).astype(float)


def _islands(corners: Ints, sizes: Ints) -> Ints:
    firsts = np.repeat(corners[np.cumsum(sizes) - sizes], sizes)
    links = matrices.Sparse(
        (np.ones(len(corners)), (firsts, corners)), shape=[corners.max() + 1] * 2
    )
    return csgraph.connected_components(links, directed=False)[1]
