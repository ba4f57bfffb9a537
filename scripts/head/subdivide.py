"""Subdivide a part once, shapes and all. A modifier doing so on every frame is ten times slower."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from facetalk_addon.arrays import Ints
from facetalk_addon.face.head.mesh import MeshPart
from facetalk_addon.face.matrices import means, normalize_rows

from .mesh import limit_surface


def subdivide(part: MeshPart) -> MeshPart:
    """Subdivide a part onto its Catmull-Clark surface. Old vertices keep their numbers."""
    matrix, quads = catmull_clark(part.corners.reshape(-1, 4), len(part.vertices))
    uvs = part.uvs.reshape(-1, 4, 2)
    halfway = (uvs + np.roll(uvs, -1, axis=1)) / 2
    middle = np.broadcast_to(uvs.mean(axis=1, keepdims=True), uvs.shape)
    return MeshPart(
        matrix @ part.vertices,
        quads.ravel(),
        np.full(len(quads), 4),
        _split(uvs, halfway, middle).reshape(-1, 2),
        {bone: np.round(matrix @ weights, 2) for bone, weights in part.weights.items()},
        {name: matrix @ offsets for name, offsets in part.shapes.items()},
        part.regions,
    )


def _split(corners: NDArray[Any], halfway: NDArray[Any], middle: NDArray[Any]) -> NDArray[Any]:
    return np.stack([corners, halfway, middle, np.roll(halfway, 1, axis=1)], axis=2)


def catmull_clark(quads: Ints, count: int) -> tuple[sparse.csr_matrix, Ints]:
    """Return the matrix from old vertices to new, and the new quads. Open borders stay put."""
    sides = np.sort(np.stack([quads, np.roll(quads, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
    edges, edge_of, uses = np.unique(sides, axis=0, return_inverse=True, return_counts=True)
    edge_of = edge_of.reshape(-1, 4)
    faces, midpoints = means(quads, count), means(edges, count)
    inner_edges = (midpoints + normalize_rows(means(edge_of, len(edges)).T) @ faces) / 2
    valence = np.bincount(edges.ravel(), minlength=count)
    around = normalize_rows(faces.T) @ faces + 2 * normalize_rows(midpoints.T) @ midpoints
    inner_vertices = sparse.diags(1 / valence) @ (around + sparse.diags(valence - 3.0))
    on_border = np.r_[np.isin(np.arange(count), edges[uses != 2]), uses != 2, np.zeros(len(quads))]

    corners = np.broadcast_to(count + len(edges) + np.arange(len(quads))[:, None], quads.shape)
    new_quads = _split(quads, count + edge_of, corners).reshape(-1, 4)
    flat = sparse.vstack([sparse.identity(count), midpoints, faces])
    inside, border = sparse.diags(1 - on_border), sparse.diags(on_border)
    once = inside @ sparse.vstack([inner_vertices, inner_edges, faces]) + border @ flat
    return (inside @ limit_surface(new_quads, len(on_border)) + border) @ once, new_quads
