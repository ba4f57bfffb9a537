"""Work out where a stream puts the feature points, limited to where a face can go."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats
from ...face.mpeg4 import fap_table
from ...face.mpeg4.fap_table import FAPS, LOWER_LIP, UPPER_LIP
from ...motion.fap_stream import FapStream
from . import fap_angles, high_level_faps, point_moves

_FURTHEST_MM, _FURTHEST_SQUEEZE_MM = 45, 8  # Any further, and the brows would meet.
# Lips that would cross by more push each other aside. Beside the middle, a smile slants the pair.
_PRESSED_MM = (0.7, 1.6, 1.6)
_SHUT_MM = (0.8, 0.3)  # Between these gaps, lips come to count as shut.
_LIDS_MET = 0.99
# First and last FAPs: of the inner lips, their push, the chin, cheeks, outer lips and nose.
_ALL_OR_NONE = ((4, 13), (16, 17), (18, 18), (39, 40), (41, 42), (51, 60), (61, 64))


@dataclass(frozen=True, eq=False)
class PointTargets:
    """The face that a stream asks for, with a row for each frame."""

    moves: Floats
    is_set: Bools  # For each column. The others may go where the muscles take them.
    posed: Floats  # The muscles of the visemes and expressions, to which the other FAPs add.
    head_deg: Floats
    eyes_deg: Floats
    shut_eyes: Bools
    shut_lips: Floats  # From 0 to 1.


def targets_of(stream: FapStream) -> PointTargets:
    given = stream.low_level * point_moves.units()
    is_set = _intended_faps(stream.is_set, given.any(axis=0))
    head, eyes = fap_angles.head_angles(given), fap_angles.eye_angles(given, stream.is_set)
    posed, still = high_level_faps.contractions(stream), point_moves.look_weights(0 * eyes)
    moves = point_moves.moves(dict(zip(high_level_faps.NAMES, posed.T, strict=True)) | still)
    moves = point_moves.with_streams_lids(moves) + _limit_moves(given, stream.is_set)
    shut_eyes = point_moves.lid_closure(moves) >= _LIDS_MET
    moves = _uncross_lips(point_moves.with_heads_lids(moves), is_set)
    return PointTargets(moves, is_set, posed, head, eyes, shut_eyes, _lip_closure(moves, is_set))


def _intended_faps(is_set: Bools, is_moved: Bools) -> Bools:
    """Return a mask of the set FAPs and their twins, less the groups that never move."""
    # A group that is all zeros is unused, and must not pin the skin.
    is_set = _with_twins(is_set)
    for first, last in _ALL_OR_NONE:
        is_set[first : last + 1] &= is_moved[first : last + 1].any()
    return is_set


def _with_twins(is_set: Bools) -> Bools:
    """Mark each set FAP's twin as set: a stream that moves one side means the other to stay."""
    return is_set | is_set[[FAPS[n].twin if n in FAPS else n for n in range(len(is_set))]]


def _limit_moves(given: Floats, is_set: Bools) -> Floats:
    """Clip the moves to what a face can do, and take out of the eyes' turns what both share."""
    limits = np.full(point_moves.COLUMNS, np.inf)
    limits[[n for n, fap in FAPS.items() if fap.unit != "AU"]] = _FURTHEST_MM
    limits[fap_table.SQUEEZES] = _FURTHEST_SQUEEZE_MM
    moves = np.clip(given, -limits, limits)
    moves[:, fap_table.UNSIGNED] = np.maximum(moves[:, fap_table.UNSIGNED], 0)
    for eyes in fap_table.EYE_YAWS, fap_table.EYE_PITCHES:
        if is_set[eyes].any():
            mean = moves[:, eyes].sum(axis=1, keepdims=True) / is_set[eyes].sum()
            moves[:, eyes] = (moves[:, eyes] - mean) * is_set[eyes].all()  # The gaze has the rest.
    return moves


def _uncross_lips(moves: Floats, is_set: Bools) -> Floats:
    """Move back lips that would pass through each other."""
    excess = np.maximum(moves[:, UPPER_LIP] + moves[:, LOWER_LIP] - _PRESSED_MM, 0)
    for lip in UPPER_LIP, LOWER_LIP:
        moves[:, lip] -= excess / 2 * (is_set[UPPER_LIP] & is_set[LOWER_LIP])
    return moves


def _lip_closure(moves: Floats, is_set: Bools) -> Floats:
    """Return how shut the lips are, from 0 to 1, by their inner edges or else their outer."""
    outer = fap_table.OUTER_UPPER_LIP, fap_table.OUTER_LOWER_LIP
    for upper, lower in (UPPER_LIP, LOWER_LIP), outer:
        if is_set[upper[0]] and is_set[lower[0]]:
            gap = -(moves[:, upper] + moves[:, lower])[:, is_set[upper] | is_set[lower]].min(axis=1)
            return np.interp(gap, _SHUT_MM[::-1], (1, 0))
    return np.zeros(len(moves))
