"""Build the particles of the skin simulation from a mesh and an anatomy."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints
from .. import matrices
from ..contours import interpolate_line
from ..geometry import edge_lengths, edges_of, lengths, normals, smoothstep
from ..head.anatomy import Anatomy, Muscle, Opening, Vec3
from .muscle_forces import pulls_by_drive
from .springs import SpringNetwork

_SPRING_MM = 3.0  # A spring of this length has a weight of one.
_LIP_HZ, _CHEEK_HZ = 16.0, 8.0
_SHARP = 5.0  # How quickly, beside a corner, the upper rim's pull gives way to the lower's.
_CHEEK_MM = 4.0  # The thickness of flesh that swells when it is squeezed.


@dataclass(frozen=True, eq=False)
class Rims:
    """How each particle follows the shutting of the opening nearest to it."""

    table: Ints  # The particles of every rim, a column of `RIM_ROWS` after another.
    opening: Ints
    upper: Floats  # The column of the table above which it lies; it may be between two.
    lower: Floats
    share: Floats  # Of the gap that it travels: downward if negative.
    overlap: Floats


@dataclass(frozen=True, eq=False)
class Flesh:
    """The simulated skin at rest: its particles, their springs, and what moves each one."""

    anatomy: Anatomy
    vertices: Ints  # The vertex of the mesh that each particle stands for.
    rest: Floats
    quads: Ints
    network: SpringNetwork
    on_jaw: Floats  # How much of the jaw's turn carries it.
    side: Floats  # 1 in the upper lip and lids, -1 in the lower.
    free: Floats  # Fades to 0 toward the ears, scalp and neck, where muscles move nothing.
    swell: Floats  # The move that doubles its thickness.
    rims: Rims
    source: "FleshSource | None" = None

    def pulls(self) -> dict[str, Floats]:
        """Return, for each drive, how far its full contraction pulls each particle's anchor."""
        if self.source:
            return self.source.pulls(self.anatomy.muscles)
        found = pulls_by_drive(self.anatomy.muscles, self.rest, self.side)
        return {drive: pull * self.free[:, None] for drive, pull in found.items()}


@dataclass(frozen=True, eq=False)
class FleshSource:
    """The flesh that a reshaped head's came from. Pulls are found on it, and stretched to fit.

    So the same contractions give the same mouth shapes, whatever a head's proportions.
    """

    flesh: Flesh
    carried: tuple[Muscle, ...]  # Its muscles, as they came to lie on the other head.
    stretch: Floats

    def pulls(self, muscles: tuple[Muscle, ...]) -> dict[str, Floats]:
        pairs = zip(self.flesh.anatomy.muscles, self.carried, strict=True)
        shifts = {a.name: np.subtract(_ends(a), _ends(b)) for a, b in pairs}
        ends = (np.add(_ends(muscle), shifts.get(muscle.name, 0)).tolist() for muscle in muscles)
        back = tuple(
            replace(muscle, origin=tuple(origin), insertion=tuple(insertion))
            for muscle, (origin, insertion) in zip(muscles, ends, strict=True)
        )
        found = replace(self.flesh, anatomy=replace(self.flesh.anatomy, muscles=back)).pulls()
        return {name: np.einsum("nij,nj->ni", self.stretch, pull) for name, pull in found.items()}


def _ends(muscle: Muscle) -> tuple[Vec3, Vec3]:
    return muscle.origin, muscle.insertion


def create_flesh(points: Floats, quads: Ints, anatomy: Anatomy) -> Flesh:
    """Build the particles and springs for the part of a skin that muscles can move."""
    mm = anatomy.unit
    free = _mobility(points, anatomy)
    kept = quads[(free[quads] > 0).any(axis=1)]
    vertices, corners = np.unique(kept, return_inverse=True)
    rest, quads, free = points[vertices].astype(float), corners.reshape(-1, 4), free[vertices]
    rims = [
        (np.searchsorted(vertices, opening.upper), np.searchsorted(vertices, opening.lower))
        for opening in anatomy.openings
    ]
    edges = edges_of(quads)
    spans = edge_lengths(rest, edges)
    weights = np.clip(_SPRING_MM * mm / spans, 0.3, 3)
    smoothing = matrices.laplacian(edges, _SPRING_MM * mm / spans, len(rest))
    bending = smoothing @ sparse.diags(1 / smoothing.diagonal()) @ smoothing + 0.02 * smoothing
    sides = np.array([_side_weights(rest, bending, *rim, mm) for rim in rims])
    away = np.array([_distance_to(rest, rest[np.c_[rim].ravel()]) for rim in rims])
    # Each side holds near its own opening, and they blend where no muscle tells sides apart.
    nearness = 1 / (away + mm) ** 6
    side = (sides * nearness).sum(axis=0) / nearness.sum(axis=0)
    cheek = smoothstep(4 * mm, 20 * mm, away[0]) * smoothstep(70 * mm, 45 * mm, away[0])
    fleshy = smoothstep(70 * mm, 40 * mm, away[0]) * smoothstep(6 * mm, 20 * mm, away[1:].min(0))
    rates = 2 * np.pi * (_LIP_HZ + (_CHEEK_HZ - _LIP_HZ) * cheek)
    thickness = _CHEEK_MM * mm * fleshy * free * (0.25 + 0.75 * cheek)
    return Flesh(
        anatomy,
        vertices,
        rest,
        quads,
        SpringNetwork(edges, spans, weights, 1 + 200 * (1 - free) ** 8, rates),
        _jaw_weights(rest, bending, rims[0], anatomy) * smoothstep(0, 0.5, free),
        side,
        free,
        normals(rest, quads) * thickness[:, None],
        _build_rims(rest, rims, sides, anatomy.openings),
    )


def _mobility(points: Floats, anatomy: Anatomy) -> Floats:
    """Return how freely muscles move each point: 1 on the face, 0 at ears, crown and collar."""
    mm, jaw = anatomy.unit, anatomy.jaw
    _, y, z = points.T
    before_ears = smoothstep(jaw.hinge[1], jaw.hinge[1] - 35 * mm, y)
    above_collar = smoothstep(jaw.chin[2] - 40 * mm, jaw.chin[2] - 10 * mm, z)
    below_crown = smoothstep(jaw.hinge[2] + 135 * mm, jaw.hinge[2] + 105 * mm, z)
    return before_ears * above_collar * below_crown


def _distance_to(rest: Floats, points: Floats) -> Floats:
    return np.min([lengths(rest - point) for point in points], axis=0)


def _across_opening(rest: Floats, upper: Ints) -> Floats:
    """Return each particle's X, scaled to run from -1 to 1 between an opening's corners."""
    first, last = rest[upper[1, [0, -1]], 0]
    return (2 * rest[:, 0] - first - last) / (last - first)


def _rim_signs(rest: Floats, upper: Ints, lower: Ints, ease: float) -> Floats:
    """Return 1 on the upper rim and -1 on the lower, easing to 0 at corners; NaN elsewhere."""
    known = np.full(len(rest), np.nan)
    taper = np.maximum(1 - _across_opening(rest, upper) ** 2, 0) ** ease
    known[upper[1]], known[lower[1]] = taper[upper[1]], -taper[lower[1]]
    return known


def _offsets_from_opening(rest: Floats, upper: Ints, lower: Ints) -> tuple[Floats, Floats]:
    """Return each particle's height over an opening, and its distance beside or behind it."""
    corner = rest[upper[1, [0, -1]]]
    half = (corner[1, 0] - corner[0, 0]) / 2
    beyond = np.hypot(
        np.maximum(np.abs(_across_opening(rest, upper)) - 0.5, 0) * half,
        np.maximum(rest[:, 1] - corner[:, 1].mean(), 0),
    )
    return rest[:, 2] - rest[np.r_[upper[1], lower[1]], 2].mean(), beyond


def _side_weights(
    rest: Floats, bending: matrices.Sparse, upper: Ints, lower: Ints, mm: float
) -> Floats:
    """Return a smooth field that runs from 1 above an opening to -1 below it."""
    known = _rim_signs(rest, upper, lower, ease=0.3)
    height, beyond = _offsets_from_opening(rest, upper, lower)
    clear = np.abs(height) > 8 * mm + 0.8 * beyond
    known[clear] = np.sign(height[clear])
    return np.clip(matrices.fill_in(bending, known), -1, 1)


def _jaw_weights(
    rest: Floats, bending: matrices.Sparse, rim: tuple[Ints, Ints], anatomy: Anatomy
) -> Floats:
    """Return how much each particle follows the jaw, not the skull. Cheeks hang in between."""
    mm, jaw = anatomy.unit, anatomy.jaw
    known = (1 - _rim_signs(rest, *rim, ease=0.55)) / 2
    height, beyond = _offsets_from_opening(rest, *rim)
    _, y, z = rest.T
    border = np.interp(y, [jaw.chin[1], jaw.gonion[1]], [jaw.chin[2], jaw.gonion[2]])
    known[height > 22 * mm + 0.45 * beyond] = 0
    known[(height < -10 * mm - 0.45 * beyond) & (z > border) & (y < jaw.gonion[1])] = 1
    known[(y > jaw.hinge[1] - 3 * mm) | (z < jaw.chin[2] - 30 * mm)] = 0
    return np.clip(matrices.fill_in(bending, known), 0, 1)


def _build_rims(
    rest: Floats, rims: list[tuple[Ints, Ints]], sides: Floats, openings: tuple[Opening, ...]
) -> Rims:
    columns, shares, overlaps, start = [], [], [], 0
    for rim, side, opening in zip(rims, sides, openings, strict=True):
        indices, follows = [], []
        for rows, reach in zip(rim, opening.reach, strict=True):
            line = rest[rows[1]]
            # The last column is left a hair short, so that the one after it always exists.
            numbers = np.linspace(0, len(line) - 1.0001, len(line))
            indices.append(start + np.interp(rest[:, 0], line[:, 0], numbers))
            start += len(line)
            dense = np.linspace(0, len(line) - 1, 8 * len(line))
            curve = interpolate_line(line, np.arange(len(line), dtype=float), dense)
            follows.append(smoothstep(reach, 0.1 * reach, _distance_to(rest, curve)))
        above = np.clip(_SHARP * side, 0, 1) * opening.upper_share * follows[0]
        below = np.clip(-_SHARP * side, 0, 1) * (1 - opening.upper_share) * follows[1]
        columns.append(indices)
        shares.append(below - above)
        across = np.abs(_across_opening(rest, rim[0]))
        overlaps.append(opening.overlap * smoothstep(1.3, 0.9, across))
    nearest, each = np.abs(shares).argmax(axis=0), np.arange(len(rest))
    upper, lower = np.array(columns)[nearest, :, each].T
    table = np.concatenate([rows.T.ravel() for rim in rims for rows in rim])
    share, overlap = np.array([shares, overlaps])[:, nearest, each]
    return Rims(table, nearest, upper, lower, share, overlap)
