"""How far muscles move the reference head's feature points.

A table of moves has a row for each frame. Its column n is FAP n, in millimetres or milliradians.
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from ...arrays import Floats
from ...face.head.mesh import reference_head
from ...face.mpeg4 import fap_table, feature_points
from ...face.mpeg4.fap_table import FAPS, LOWER_LIDS, UPPER_LIDS
from .. import to_arkit

COLUMNS = fap_table.COUNT + 1
SHAPES = (*to_arkit.TERMS, *to_arkit.LOOKS)
# These count from where the jaw's opening has carried them. The lips count from the skull.
_ON_THE_JAW = (fap_table.RAISE_CHIN, *fap_table.TONGUE)
_SLIDES = (fap_table.THRUST_JAW, fap_table.SHIFT_JAW)  # These carry all that is on the jaw.
# A blink takes the upper lid well past the lower one's edge, but lids of the standard are shut when
# they meet. So from this share of the opening on, a stream's lids move less than the head's.
_NEARLY_SHUT = 0.75


@cache
def units() -> Floats:
    """Return the millimetres or milliradians that a FAP value of 1 stands for, in each column."""
    sizes = feature_points.reference_points().units
    return np.array([1000 * sizes[FAPS[n].unit] if n in FAPS else 1 for n in range(COLUMNS)])


@cache
def shape_table() -> Floats:
    """Return a row of moves for each of SHAPES."""
    return np.array([shape_moves(name) for name in SHAPES])


def shape_moves(name: str) -> Floats:
    """Return how far one shape at full weight moves each FAP's point."""
    moves, places = np.zeros(COLUMNS), feature_points.point_vertices()
    is_slide = name.startswith("jaw") and name != "jawOpen"
    for fap in (fap for fap in FAPS.values() if fap.point in places):
        part, vertex = places[fap.point]
        shapes = reference_head().parts[part].shapes
        is_carried = name == "jawOpen" and fap.number in _ON_THE_JAW
        if name in shapes and not is_carried and is_slide == (fap.number in _SLIDES):
            moves[fap.number] = 1000 * shapes[name][vertex] @ fap.direction
    return moves


def look_weights(eyes_deg: Floats) -> dict[str, Floats]:
    """Return the weights of the eyeLook shapes for these eye angles, with the lids open."""
    angles = dict(zip(("pitch", "yaw"), np.radians(eyes_deg).T, strict=True))
    open_wide = np.zeros(len(eyes_deg))
    return {name: k.weight(angles[k.angle], open_wide) for name, k in to_arkit.LOOKS.items()}


def shape_weights(levels: Mapping[str, Floats]) -> Floats:
    """Return a column of weights for each of SHAPES, from contractions and `look_weights`."""
    found = to_arkit.weights(levels, len(next(iter(levels.values()))))
    found |= {name: levels[name] * (1 - levels[k.blink]) for name, k in to_arkit.LOOKS.items()}
    return np.stack([found[name] for name in SHAPES], axis=1)


def moves(levels: Mapping[str, Floats]) -> Floats:
    """Return the table of moves that contractions and `look_weights` give."""
    return shape_weights(levels) @ shape_table()


def lid_closure(moved: Floats) -> Floats:
    """Return the share of each eye's opening that its lids have closed."""
    return (moved[:, UPPER_LIDS] + moved[:, LOWER_LIDS]) / _opening()


def with_streams_lids(moved: Floats) -> Floats:
    """Rescale the upper lids' moves from the head's range to the standard's."""
    return _with_lids(moved, _blink(), 1)


def with_heads_lids(moved: Floats) -> Floats:
    """Rescale the upper lids' moves from the standard's range to the head's."""
    return _with_lids(moved, 1, _blink())


def _with_lids(moved: Floats, shut_was: float, shut_now: float) -> Floats:
    was, result = lid_closure(moved), moved.copy()
    now = np.interp(was, (_NEARLY_SHUT, shut_was), (_NEARLY_SHUT, shut_now))
    result[:, UPPER_LIDS] += np.where(was > _NEARLY_SHUT, now - was, 0) * _opening()
    return result


def _opening() -> float:
    return float(feature_points.STEPS * units()[UPPER_LIDS[0]])


def _blink() -> float:
    return float(lid_closure(shape_table())[SHAPES.index("eyeBlinkLeft"), 0])
