"""Small tools for points and for meshes of quads."""

import numpy as np

from ..arrays import Floats, Ints


def smoothstep(low: float | Floats, high: float | Floats, x: Floats) -> Floats:
    """Return 0 at `low`, easing to 1 at `high`; `low` may be the greater."""
    t = np.clip((x - low) / (high - low), 0, 1)
    return t * t * (3 - 2 * t)


def lengths(vectors: Floats) -> Floats:
    return np.sqrt(np.einsum("ij,ij->i", vectors, vectors))


def edges_of(quads: Ints) -> Ints:
    """Return each edge of the faces once, as a pair of vertices with the lower first."""
    sides = np.stack([quads, np.roll(quads, -1, axis=1)], axis=-1).reshape(-1, 2)
    low, high = np.sort(sides, axis=1).T.astype(np.int64)
    count = int(high.max(initial=0)) + 1
    return np.c_[np.divmod(np.unique((low * count + high)[low != high]), count)]


def edge_lengths(points: Floats, edges: Ints) -> Floats:
    return lengths(points[edges[:, 1]] - points[edges[:, 0]])


def split_quads(quads: Ints) -> Ints:
    """Return two triangles for each quad."""
    return np.r_[quads[:, :3], quads[:, [0, 2, 3]]]


def normals(vertices: Floats, quads: Ints) -> Floats:
    """Return each vertex's unit normal, weighting its faces by their areas."""
    corners = vertices[quads]
    of_faces = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    total = np.zeros_like(vertices)
    np.add.at(total, quads, of_faces[:, None])
    return total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-12)


def rotate_points(points: Floats, pivot: Floats, axis: int, radians: Floats | float) -> Floats:
    """Rotate points about an axis (0 to 2) through `pivot`, by one angle or by one each."""
    a, b = (axis + 1) % 3, (axis + 2) % 3
    local = points - pivot
    cos, sin = np.cos(radians), np.sin(radians)
    result = local.copy()
    result[:, a] = local[:, a] * cos - local[:, b] * sin
    result[:, b] = local[:, a] * sin + local[:, b] * cos
    return result + pivot


def transform_points(points: Floats, matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]
