"""Wrap the reference head's cage round another head, with its rims on that head's lips and lids."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ...arrays import Floats, Ints
from .. import matrices
from ..contours import interpolate_line
from ..geometry import edge_lengths, edges_of, lengths, normals
from ..head.anatomy import Opening, reference_anatomy
from ..head.landmarks import LANDMARKS
from ..rbf_warp import RbfWarp
from ..skin.reference_flesh import behind_rim, cage, reference_flesh
from ..skin.solver import Solver
from .find_face import Landmarks3D
from .slits import Slit
from .triangles import TriangleMesh

Correspondences = tuple[Floats, Floats]  # Points of the cage, and where they should go.
BLINKS = ("", "eyeBlinkLeft", "eyeBlinkRight")  # For each opening.
# Each pass: the cage's stiffness, and how far off it looks for the skin, in metres.
_PASSES = ((300, 0.04), (100, 0.03), (30, 0.02), (10, 0.015), (3, 0.01), (1, 0.006), (0.3, 0.004))
_LANDMARK_WEIGHT, _PIN_WEIGHT = 3.0, 1000.0  # Against one vertex's pull toward the skin.
_ON_RIMS = ("eye", "lid", "mouth", "lip_upper", "lip_lower")
_HELD_M = 0.06
_OVERLAP_M = 0.0004  # Of a shut upper lid, over the lower.


@cache
def blink_offsets(opening: int) -> Floats:
    """Return the cage's simulated blink. Undoing it opens shut eyes so that they shut again."""
    flesh, moves = reference_flesh(), np.zeros_like(cage()[0])
    blink = {flesh.anatomy.openings[opening].drive: 1}
    moves[flesh.vertices] = Solver(flesh).settle(blink) - flesh.rest
    return moves


def wrap(skin: TriangleMesh, landmarks: Landmarks3D, slits: Sequence[Slit]) -> Floats:
    """Fit the cage to the skin by non-rigid ICP. Where an eye is shut, so is the cage's."""
    (start, quads), openings = cage(), reference_anatomy().openings
    start = start + sum(blink_offsets(n) for n in (1, 2) if slits[n].is_shut)
    names = [name for name in landmarks if not name.startswith(_ON_RIMS)]
    vertices = np.array([LANDMARKS[name].vertex for name in names])
    places = skin.nearest(np.array([landmarks[name] for name in names]))[2]
    guides = [_rim_guides(start, *pair) for pair in zip(openings, slits, strict=True)]
    base = _warp_roughly(start, (start[vertices], places), guides)
    pinned, pins = _rim_pins(start, base, slits)
    is_outer = ~np.any([behind_rim(n, 1) for n in range(len(slits))], axis=0)
    points, smoothness = base, _smoothness()
    for stiffness, reach in _PASSES:
        triangles, shares, goals = skin.nearest(points)
        theirs = np.einsum("pc,pcx->px", shares, skin.normals[skin.triangles[triangles]])
        is_alike = np.einsum("ij,ij->i", theirs, normals(points, quads)) > 0.3
        pulls = is_outer * is_alike * np.maximum(1 - (lengths(goals - points) / reach) ** 2, 0)
        pulls[vertices], goals[vertices] = _LANDMARK_WEIGHT, places
        pulls = np.outer(pulls, np.ones(3))
        pulls[pinned, ::2], goals[pinned, ::2] = _PIN_WEIGHT, pins
        points = base.copy()
        for axes in [0, 2], [1]:
            system = stiffness * smoothness + sparse.diags(pulls[:, axes[0]] + 1e-6)
            points[:, axes] += matrices.factorize(system).solve((pulls * (goals - base))[:, axes])
    return points


def _warp_roughly(start: Floats, marked: Correspondences, guides: list[Correspondences]) -> Floats:
    """Warp the cage onto landmarks and rims, held loosely elsewhere so that it cannot swing."""
    sources, targets = map(np.concatenate, zip(marked, *guides, strict=True))
    around = [_guides_around(start, *guide, marked[0]) for guide in guides]
    near = [np.concatenate(each) for each in zip(*around, strict=True)]
    away, held = KDTree(sources).query(start)[0], []
    while away.max() > _HELD_M:
        held.append(start[away.argmax()])
        away = np.minimum(away, lengths(start - held[-1]))
    smoothing = np.repeat([2e-4, 2e-3, 0.02], [len(sources), len(near[0]), len(held)])
    sources, targets = np.r_[sources, near[0], held], np.r_[targets, near[1], held]
    return RbfWarp(sources, targets, radius=0.25, smoothing=smoothing)(start)


def _guides_around(
    start: Floats, sources: Floats, targets: Floats, marked: Floats
) -> Correspondences:
    """Return guides that scale the skin with its opening, or a small mouth would fold it."""
    was, now = sources.mean(axis=0), targets.mean(axis=0)
    size, width = np.ptp(targets[:, 0]) / np.ptp(sources[:, 0]), np.ptp(sources[:, 0])
    turns = np.arange(8) * np.pi / 4
    ring = width * np.c_[0.85 * np.cos(turns), 0 * turns, 0.4 * np.sin(turns)]
    points = np.r_[start[KDTree(start).query(was + ring - (0, 0.003, 0))[1]], [was + (0, width, 0)]]
    points = points[KDTree(marked).query(points)[0] > 0.2 * width]
    return points, now + (points - was) * size ** np.array([0.8, 1, 0.8])


@cache
def _smoothness() -> matrices.Sparse:
    points, edges = cage()[0], edges_of(cage()[1])
    weights = np.clip(0.003 / edge_lengths(points, edges), 0.3, 3)
    stretching = matrices.laplacian(edges, weights, len(points))
    return 0.3 * stretching + stretching @ stretching / 8


def _corner_xs(points: Floats, opening: Opening) -> Floats:
    return points[np.array(opening.upper[0])[[0, -1]], 0]


def _rim_guides(start: Floats, opening: Opening, slit: Slit) -> Correspondences:
    """Pair a few points of the rims with the slit's. Rims that meet count as one line."""
    shares, sources, targets = np.linspace(0, 1, 7), [], []
    at = np.interp(shares, (0, 1), _corner_xs(start, opening))
    x, rims = np.interp(shares, (0, 1), slit.x[[0, -1]]), (opening.upper, opening.lower)
    for rows, z, y in zip(rims, (slit.upper, slit.lower), slit.depth, strict=True):
        line = start[list(rows[0])]
        line = line[np.argsort(line[:, 0])]
        sources.append(np.c_[at, interpolate_line(line[:, 1:], line[:, 0], at)])
        targets.append(np.c_[x, np.interp(x, slit.x, y), np.interp(x, slit.x, z)])
    if opening is reference_anatomy().openings[0] or slit.is_shut:
        return np.mean(sources, axis=0), np.mean(targets, axis=0)
    return np.r_[sources[0], sources[1][1:-1]], np.r_[targets[0], targets[1][1:-1]]


def _rim_pins(start: Floats, base: Floats, slits: Sequence[Slit]) -> tuple[Ints, Floats]:
    """Return the lip and lid rims' vertices, and the X and Z that put them on the slits."""
    vertices, pins = [], []
    for number, (opening, slit) in enumerate(zip(reference_anatomy().openings, slits, strict=True)):
        lap = _OVERLAP_M * (number > 0 and slit.is_shut)
        sides = (opening.upper, slit.upper - lap, np.min), (opening.lower, slit.lower, np.max)
        for rim, edge, outline in sides:
            rows = np.array(rim)
            x = np.interp(start[rows[0], 0], _corner_xs(start, opening), slit.x[[0, -1]])
            z = base[rows, 2] - outline(base[rows, 2], axis=0) + np.interp(x, slit.x, edge)
            vertices.append(rows.ravel())
            pins.append(np.c_[(base[rows, 0] - base[rows[0], 0] + x).ravel(), z.ravel()])
    return np.concatenate(vertices), np.concatenate(pins)
