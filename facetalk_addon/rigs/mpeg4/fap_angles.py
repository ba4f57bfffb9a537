"""Convert head and eye angles to and from FAPs. Ours pitch upward, and a stream's downward."""

import numpy as np

from ...arrays import Bools, Floats
from ...face.mpeg4.fap_table import EYE_PITCHES, EYE_YAWS, HEAD_TURNS
from ...motion.channels import GAZE, HEAD
from ...motion.performance import Channels
from ..retarget.aim import EYE_LIMIT_DEG, gaze_of

_MRAD = 1000 * np.pi / 180  # In a degree.
_SIGNS = np.array([-1, 1, -1])  # Of pitch, yaw and roll. A stream's yaw is to the left, too.
_HEAD_LIMIT_DEG = np.array([70, 90, 60])


def with_angles(moves: Floats, head_deg: Floats, eyes_deg: Floats) -> Floats:
    """Return a copy of a table of moves, with the head's and the eyes' angles filled in."""
    result = moves.copy()
    result[:, HEAD_TURNS] = head_deg * _SIGNS * _MRAD
    result[:, EYE_PITCHES], result[:, EYE_YAWS] = (eyes_deg * _SIGNS[:2] * _MRAD).T[..., None]
    return result


def head_angles(moves: Floats) -> Floats:
    """Return the head's pitch, yaw and roll on each frame, in degrees."""
    return np.clip(moves[:, HEAD_TURNS] * _SIGNS / _MRAD, -_HEAD_LIMIT_DEG, _HEAD_LIMIT_DEG)


def eye_angles(moves: Floats, is_set: Bools) -> Floats:
    """Return the eyes' mean pitch and yaw in the head, in degrees. An unset eye does not count."""
    means = [moves[:, n].sum(axis=1) / max(is_set[n].sum(), 1) for n in (EYE_PITCHES, EYE_YAWS)]
    degrees = np.stack(means, axis=1) * _SIGNS[:2] / _MRAD
    return np.clip(degrees, np.negative(EYE_LIMIT_DEG), EYE_LIMIT_DEG)


def channels(head_deg: Floats, eyes_deg: Floats) -> Channels:
    """Return the head and gaze channels for a head's angles and those of the eyes within it."""
    return dict(zip((*HEAD, *GAZE), (*head_deg.T, *gaze_of(head_deg, eyes_deg).T), strict=True))
