"""Sparse matrices on a mesh."""

from typing import TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from ..arrays import Floats, Ints

Sparse: TypeAlias = sparse.csr_matrix
Factorization: TypeAlias = SuperLU


def weighted_sums(groups: Ints, shares: Floats | float, count: int) -> Sparse:
    """A row for each group, which sums its members, each times its share."""
    rows = np.repeat(np.arange(len(groups)), groups.shape[1])
    values = np.broadcast_to(shares, groups.shape).ravel()
    return sparse.csr_matrix((values, (rows, groups.ravel())), shape=(len(groups), count))


def means(groups: Ints, count: int) -> Sparse:
    return weighted_sums(groups, 1 / groups.shape[1], count)


def normalize_rows(matrix: Sparse) -> Sparse:
    """The same with rows that sum to one."""
    return (sparse.diags(1 / np.asarray(matrix.sum(axis=1)).ravel()) @ matrix).tocsr()


def incidence(edges: Ints, count: int) -> Sparse:
    """A row for each edge: its second end less its first."""
    return weighted_sums(edges, np.array([-1.0, 1.0]), count)


def laplacian(edges: Ints, weights: Floats, count: int) -> Sparse:
    along = incidence(edges, count)
    return (along.T @ sparse.diags(weights) @ along).tocsr()


def factorize(matrix: Sparse) -> Factorization:
    """For a symmetric, positive matrix, this ordering halves the time of each solve."""
    return splu(
        matrix.tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        relax=1,  # Or it pads the factors with zeros, which is slow on a large mesh.
        options={"SymmetricMode": True},
    )


def fill_in(smoothness: Sparse, known: Floats) -> Floats:
    """The smoothest values for those that are NaN."""
    free = np.isnan(known)
    result = np.nan_to_num(known)
    result[free] = factorize(smoothness[free][:, free]).solve(-(smoothness @ result)[free])
    return result
