"""A triangle mesh that holds all of a character's meshes, and queries on it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...arrays import Bools, Floats, Ints
from .. import matrices
from ..geometry import edge_lengths, edges_of, normals, transform_points

_WELD_DISTANCE = 1e-6  # Of the whole size: border vertices this close are two sides of a seam.


@dataclass(frozen=True, eq=False)
class Texturing:
    """The colouring of each triangle: its image, and each corner's UV and tint."""

    images: tuple[Floats, ...]  # With alpha, and the bottom row first.
    image: Ints
    uvs: Floats
    tints: Floats

    def sample(self, triangles: Ints, shares: Floats) -> Floats:
        uvs = np.einsum("pc,pcx->px", shares, self.uvs[triangles]) % 1
        colours, which = np.ones((len(triangles), 4)), self.image[triangles]
        for number in np.unique(which):
            image, its = self.images[number], which == number
            x, y = (uvs[its] * image.shape[1::-1] * 0.999999).astype(int).T
            colours[its] = image[y, x]
        colours[:, :3] *= np.einsum("pc,pcx->px", shares, self.tints[triangles])
        return colours


@dataclass(frozen=True, eq=False)
class TriangleMesh:
    points: Floats
    triangles: Ints
    texturing: Texturing | None = None

    def transform(self, matrix: Floats) -> "TriangleMesh":
        return replace(self, points=transform_points(self.points, matrix))

    def flip(self) -> "TriangleMesh":
        """Return the mesh with its normals reversed."""
        old = self.texturing
        new = old and replace(old, uvs=old.uvs[:, ::-1], tints=old.tints[:, ::-1])
        return TriangleMesh(self.points, self.triangles[:, ::-1], new)

    def subset(self, vertices: Bools) -> "TriangleMesh":
        """Return the triangles whose vertices are all in the mask. Vertices keep their numbers."""
        kept, old = vertices[self.triangles].all(axis=1), self.texturing
        new = old and Texturing(old.images, old.image[kept], old.uvs[kept], old.tints[kept])
        return TriangleMesh(self.points, self.triangles[kept], new)

    def weld(self) -> tuple["TriangleMesh", Ints]:
        """Return a mesh with its seams merged, and the vertex that each old one became."""
        count, border = len(self.points), self.border
        near = _WELD_DISTANCE * np.ptp(self.points, axis=0).max()
        pairs = KDTree(self.points[border]).query_pairs(near, output_type="ndarray")
        groups = matrices.islands(border[pairs], count)
        _, firsts, into = np.unique(groups, return_index=True, return_inverse=True)
        return TriangleMesh(self.points[firsts], into[self.triangles], self.texturing), into

    @cached_property
    def border(self) -> Ints:
        """The vertices of edges that have only one face."""
        sides = np.sort(np.c_[self.triangles.ravel(), np.roll(self.triangles, 1, 1).ravel()], 1)
        codes, uses = np.unique(sides[:, 0] * len(self.points) + sides[:, 1], return_counts=True)
        return np.unique(np.divmod(codes[uses == 1], len(self.points)))

    @cached_property
    def edges(self) -> Ints:
        return edges_of(self.triangles)

    @cached_property
    def adjacency(self) -> sparse.csr_matrix:
        """The matrix of edge lengths between vertices."""
        spans = edge_lengths(self.points, self.edges) + 1e-12
        return matrices.graph(self.edges, len(self.points), spans)

    @cached_property
    def smoothness(self) -> matrices.Sparse:
        """A Laplacian for `fill_in`, regularized so that an island with no known value solves."""
        spans, count = edge_lengths(self.points, self.edges), len(self.points)
        found = matrices.laplacian(self.edges, 1 / (spans + 1e-4), count)
        return (found + 1e-6 * sparse.identity(count)).tocsr()

    @cached_property
    def local_mean(self) -> matrices.Sparse:
        """The matrix that averages each vertex with its neighbours."""
        return matrices.normalize_rows((self.adjacency > 0) + sparse.identity(len(self.points)))

    @cached_property
    def islands(self) -> Ints:
        return matrices.islands(self.edges, len(self.points))

    @cached_property
    def normals(self) -> Floats:
        return normals(self.points, self.triangles[:, [0, 1, 2, 2]])

    @cached_property
    def used(self) -> Ints:
        return np.flatnonzero(np.bincount(self.triangles.ravel(), minlength=len(self.points)))

    def nearest_vertices(self, points: Floats) -> Ints:
        return self.used[KDTree(self.points[self.used]).query(points)[1]]

    def nearest(self, points: Floats, tries: int = 10) -> tuple[Ints, Floats, Floats]:
        """Return each point's nearest triangle, and the barycentrics and position on it."""
        tree, sources = self._samples
        found = []
        for chunk in np.array_split(points, len(points) // 20_000 + 1):
            candidates = sources[tree.query(chunk, list(range(1, min(tries, len(sources)) + 1)))[1]]
            corners = self.points[self.triangles[candidates]]
            shares = _closest_barycentrics(chunk[:, None], corners)
            places = np.einsum("ptc,ptcx->ptx", shares, corners)
            squares = ((places - chunk[:, None]) ** 2).sum(axis=2)
            best = np.arange(len(chunk)), squares.argmin(axis=1)
            found.append((candidates[best], shares[best], places[best]))
        triangles, shares, places = map(np.concatenate, zip(*found, strict=True))
        return triangles, shares, places

    @cached_property
    def _samples(self) -> tuple[KDTree, Ints]:
        """A search tree of points on the triangles, and the triangle of each point."""
        spots = np.full((1, 3), 1 / 3)
        if len(self.triangles) < 20_000:
            spots = np.r_[spots, 0.1 + 0.7 * np.eye(3)]
        points = np.einsum("sc,tcx->tsx", spots, self.points[self.triangles]).reshape(-1, 3)
        return KDTree(points), np.repeat(np.arange(len(self.triangles)), len(spots))


def _closest_barycentrics(points: Floats, corners: Floats) -> Floats:
    """Return the barycentric weights of each triangle's point that is nearest the given one."""

    def dot(one: Floats, other: Floats) -> Floats:
        return np.einsum("...x,...x", one, other)

    arms, sides = points[..., None, :] - corners, np.roll(corners, -1, axis=-2) - corners
    normal = np.cross(sides[..., 0, :], sides[..., 1, :])[..., None, :]
    inside = np.roll(dot(np.cross(sides, arms), normal), -1, axis=-1)
    along = np.clip(dot(arms, sides) / np.maximum(dot(sides, sides), 1e-300), 0, 1)
    misses = arms - along[..., None] * sides
    is_nearest = np.eye(3)[dot(misses, misses).argmin(axis=-1)]
    on_side = is_nearest * (1 - along) + np.roll(is_nearest * along, 1, axis=-1)
    is_inside = (inside > 0).all(axis=-1, keepdims=True)
    return np.where(is_inside, inside / np.maximum(inside.sum(-1, keepdims=True), 1e-300), on_side)
