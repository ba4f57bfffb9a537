"""Fit the zones of skin round the feature points to the residual that the muscles leave."""

from functools import cache

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...face.head.anatomy import reference_anatomy
from ...face.head.mesh import reference_head
from ...face.mpeg4 import fap_table, feature_points, zones
from ...face.mpeg4.fap_table import FAPS, LOWER_LIDS, UPPER_LIDS
from ...motion.channels import SEAL, both
from ...motion.performance import Channels
from . import point_moves
from .point_targets import PointTargets

_EVENNESS = 0.012  # Neighbouring points that are told to part share the difference, or skin folds.
_UNSEEN_MM = 0.3  # A zone that never moves further is left out.
# How far a zone may go against its FAP's direction, and along it, before skin folds or sinks.
_USUAL_MM = (-9.0, 9.0)
_LIMITS_MM = {
    **dict.fromkeys([fap_table.PUSH_LOWER_LIP, fap_table.PUSH_UPPER_LIP], (-2.0, 9.0)),
    **dict.fromkeys(UPPER_LIDS + LOWER_LIDS, (-2.5, 1.5)),
    **dict.fromkeys(fap_table.EYE_YAWS + fap_table.EYE_PITCHES, (-200.0, 200.0)),
    **dict.fromkeys(fap_table.EYE_THRUSTS + fap_table.DILATIONS, (-3.0, 3.0)),
    **dict.fromkeys([fap_table.THRUST_JAW, fap_table.SHIFT_JAW, 44, 45], (-12.0, 12.0)),
    **dict.fromkeys(fap_table.BROWS, (-6.5, 9.0)),
    **dict.fromkeys(fap_table.SQUEEZES, (-7.0, 3.5)),
    47: (0.0, 1500.0),
}
_MM_PER_MRAD = 0.015  # On an eyeball, or the tongue's border.
_SWEEPS = 12
_JAW_CARRIES, _CHEEK_CARRIES = 2.0, 0.2  # The chin, and the lower lid: at most, of their own moves.


def fit_zones(targets: PointTargets, levels: Channels) -> Channels:
    """Return each needed zone's value on each frame, by its FAP's channel and in its FAP's unit."""
    is_used = targets.is_set.copy()
    is_used[[fap_table.OPEN_JAW, *fap_table.HEAD_TURNS]] = False
    weights = point_moves.shape_weights(levels)
    residuals = _residuals(targets, weights @ point_moves.shape_table())
    overlaps = _overlaps()[is_used][:, is_used]
    evenness = _EVENNESS * (np.count_nonzero(np.abs(overlaps) > 0.05, axis=1) > 1)
    moves = np.zeros_like(residuals)
    inverse = np.linalg.solve(overlaps @ overlaps.T + np.diag(evenness), overlaps)
    moves[:, is_used] = residuals[:, is_used] @ inverse.T
    limits = [_LIMITS_MM.get(n, _USUAL_MM) for n in range(len(is_used))]
    moves = np.clip(moves, *np.transpose(limits))
    for eye, name in enumerate(both(blink=1)):  # Shut lids are the blink's alone.
        moves[:, [UPPER_LIDS[eye], LOWER_LIDS[eye]]] *= 1 - levels[name][:, None] ** 4
    is_used &= _is_visible(moves)
    shut = np.maximum(targets.shut_lips, levels[SEAL] == 1)
    moves = _constrain_lips(moves * is_used, is_used, weights, shut)
    return {FAPS[n].channel: moves[:, n] / point_moves.units()[n] for n in np.flatnonzero(is_used)}


def _residuals(targets: PointTargets, done: Floats) -> Floats:
    """Return the targets less the muscles' moves, ignoring how far one part may carry another."""
    # Programs differ on how far the jaw carries the lip and the chin, and a cheek its lid.
    residuals, jaw = targets.moves - done, done[:, fap_table.OPEN_JAW]
    of_jaw = point_moves.shape_table()[point_moves.SHAPES.index("jawOpen")]
    retreat = -jaw * of_jaw[fap_table.PUSH_LOWER_LIP] / of_jaw[fap_table.OPEN_JAW]
    lip, chin = residuals[:, fap_table.PUSH_LOWER_LIP], residuals[:, fap_table.RAISE_CHIN]
    lip -= np.clip(lip, 0, np.maximum(retreat, 0))
    chin -= np.clip(chin, -_JAW_CARRIES * np.abs(jaw), np.abs(done[:, fap_table.RAISE_CHIN]))
    lifted = _CHEEK_CARRIES * np.maximum(targets.moves[:, fap_table.CHEEKS], 0)
    residuals[:, LOWER_LIDS] -= np.clip(residuals[:, LOWER_LIDS], -lifted, 0)
    return residuals


def _is_visible(moves: Floats) -> Bools:
    is_angle = [n in FAPS and FAPS[n].unit == "AU" for n in range(moves.shape[1])]
    return np.abs(moves).max(axis=0) * np.where(is_angle, _MM_PER_MRAD, 1) > _UNSEEN_MM


@cache
def _overlaps() -> Floats:
    """Return a matrix whose row n is how far zone n moves each FAP's point."""
    found, places = np.eye(point_moves.COLUMNS), feature_points.point_vertices()
    for fap in (fap for fap in FAPS.values() if zones.part_of(fap) in ("skin", "tongue")):
        zone = zones.part_zone(fap)
        for other in (x for x in FAPS.values() if zones.part_of(x) == zones.part_of(fap)):
            if other != fap and fap_table.NOWHERE not in (fap.direction, other.direction):
                found[fap.number, other.number] = zone[places[other.point][1]] @ other.direction
    return found


def _constrain_lips(moves: Floats, is_used: Bools, weights: Floats, shut: Floats) -> Floats:
    """Adjust the zones so that they neither push the lips through each other nor part shut ones."""
    of_shapes, of_zones = _gaps()
    of_zones, gaps = of_zones * is_used[:, None], weights @ of_shapes
    least = np.minimum(-gaps, 0)
    most = np.where(shut[:, None] > 0, least + (1 - shut[:, None]) * _USUAL_MM[1], np.inf)
    for _ in range(_SWEEPS):
        for place, effect in enumerate(of_zones.T):
            added = moves @ effect
            excess = added - np.clip(added, least[:, place], most[:, place])
            moves -= np.outer(excess, effect / (effect @ effect + _EVENNESS))
    return moves


@cache
def _gaps() -> tuple[Floats, Floats]:
    """Return how far each shape, and each zone, parts the lips at points along them."""
    mouth, skin = reference_anatomy().openings[0], reference_head().parts["skin"]
    upper, lower = np.array(mouth.upper[0]), np.array(mouth.lower[0][1:-1])
    above: Ints = upper[np.abs(skin.vertices[upper, :1] - skin.vertices[lower, 0]).argmin(axis=0)]

    def parting(moves: Floats) -> Floats:
        return moves[above, 2] - moves[lower, 2]

    still = np.zeros_like(skin.vertices)
    of_zones = np.zeros((point_moves.COLUMNS, len(lower)))
    for fap in (fap for fap in FAPS.values() if zones.part_of(fap) == "skin"):
        of_zones[fap.number] = parting(zones.part_zone(fap))
    of_shapes = [1000 * parting(skin.shapes.get(name, still)) for name in point_moves.SHAPES]
    return np.array(of_shapes), of_zones
