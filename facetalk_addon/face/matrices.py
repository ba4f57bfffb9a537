"""Sparse matrices on a mesh."""

from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Floats, Ints

Sparse: TypeAlias = sparse.csr_matrix
Factorization: TypeAlias = SuperLU


def weighted_sums(groups: Ints, weights: Floats | float, count: int) -> Sparse:
    """Return the matrix that sums the values in each row of `groups`, times `weights`."""
    rows = np.repeat(np.arange(len(groups)), groups.shape[1])
    values = np.broadcast_to(weights, groups.shape).ravel()
    return sparse.csr_matrix((values, (rows, groups.ravel())), shape=(len(groups), count))


def means(groups: Ints, count: int) -> Sparse:
    """Return the matrix that averages the values that each row of `groups` indexes."""
    return weighted_sums(groups, 1 / groups.shape[1], count)


def normalize_rows(matrix: Sparse) -> Sparse:
    return (sparse.diags(1 / np.asarray(matrix.sum(axis=1)).ravel()) @ matrix).tocsr()


def face_smoothing(quads: Ints, count: int) -> Sparse:
    """Return the matrix that gives each vertex the mean value over the faces round it."""
    faces = means(quads, count)
    return normalize_rows(faces.T) @ faces


def graph(edges: Ints, count: int, weights: Floats | float = 1.0) -> Sparse:
    """Return the symmetric adjacency matrix of `count` vertices joined by these edges."""
    one_way = sparse.csr_matrix((weights * np.ones(len(edges)), edges.T), shape=(count, count))
    return one_way + one_way.T


def islands(edges: Ints, count: int) -> Ints:
    """Return the number of the connected component that each vertex lies in."""
    return csgraph.connected_components(graph(edges, count), directed=False)[1].astype(int)


def incidence(edges: Ints, count: int) -> Sparse:
    """Return the matrix that gives each edge the value at its second end less that at its first."""
    return weighted_sums(edges, np.array([-1.0, 1.0]), count)


def laplacian(edges: Ints, weights: Floats, count: int) -> Sparse:
    along = incidence(edges, count)
    return (along.T @ sparse.diags(weights) @ along).tocsr()


def factorize(matrix: Sparse) -> Factorization:
    """LU-factorize a symmetric, positive matrix, in an ordering that halves each solve's time."""
    return splu(
        matrix.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,  # Or it pads the factors with zeros, which is slow on a large mesh.
        options={"SymmetricMode": True},
    )


def fill_in(smoothness: Sparse, known: Floats) -> Floats:
    """Replace the NaNs in `known` with the values that minimize the `smoothness` energy."""
    free = np.isnan(known)
    result = np.nan_to_num(known)
    result[free] = factorize(smoothness[free][:, free]).solve(-(smoothness @ result)[free])
    return result
