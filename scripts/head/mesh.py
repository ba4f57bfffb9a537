"""Small tools for meshes of quads."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from facetalk_addon.arrays import Floats, Ints


def adjacency(quads: Ints, count: int, step: int = 1) -> sparse.csr_matrix:
    """Return a matrix of which vertices share an edge (step 1) or a quad's diagonal (step 2)."""
    a, b = quads.ravel(), np.roll(quads, step, axis=1).ravel()
    matrix = sparse.coo_matrix((np.ones(len(a)), (a, b)), shape=(count, count))
    return ((matrix + matrix.T) > 0).astype(float).tocsr()


def islands(quads: Ints) -> Ints:
    """Return a label for each quad, the same for quads that are connected."""
    return csgraph.connected_components(adjacency(quads, quads.max() + 1))[1][quads[:, 0]]


def limit_surface(quads: Ints, count: int) -> sparse.csr_matrix:
    """Return the matrix that moves each vertex to where Catmull-Clark subdivision leaves it."""
    edges, diagonals = adjacency(quads, count), adjacency(quads, count, 2)
    valence = np.maximum(np.asarray(edges.sum(axis=1)).ravel(), 1)
    stencil = sparse.diags(valence**2) + 4 * edges + diagonals
    return (sparse.diags(1 / np.asarray(stencil.sum(axis=1)).ravel()) @ stencil).tocsr()


def distance_along(vertices: Floats, quads: Ints, sources: Ints) -> Floats:
    """Return how far each vertex is from the nearest source, over the surface."""
    graph = (adjacency(quads, len(vertices)) + adjacency(quads, len(vertices), 2)).tocoo()
    graph.data = np.linalg.norm(vertices[graph.row] - vertices[graph.col], axis=1)
    return csgraph.dijkstra(graph.tocsr(), indices=sources, min_only=True)


def edge_loop(quads: Ints, first: int, second: int, most: int = 999) -> Ints:
    """Return the vertices straight on from an edge, until the loop closes or meets a pole."""
    path = [first, second]
    while len(path) < most:
        around = quads[(quads == path[-1]).any(axis=1)]
        behind = (around == path[-2]).any(axis=1)
        if len(around) != 4:
            break
        ahead = (set(around[~behind][0]) & set(around[~behind][1])) - {path[-1]}
        if (following := ahead.pop()) == first:
            break
        path.append(following)
    return np.array(path)
