"""The head's and the eyes' angles. Ours are up and to the left, and a stream's down and right."""

import numpy as np

from ...arrays import Bools, Floats
from ...face.geometry import rotate_points
from ...face.mpeg4.fap_table import EYE_PITCHES, EYE_YAWS, HEAD_TURNS
from ...motion.channels import GAZE, HEAD
from ...motion.performance import Channels
from ..retarget.aim import EYE_LIMIT_DEG

_MRAD = 1000 * np.pi / 180  # In a degree.
_SIGNS = np.array([-1, 1, -1])  # Of pitch, yaw and roll. A stream's yaw is to the left, too.
_HEAD_LIMIT_DEG = np.array([70, 90, 60])


def with_angles(moves: Floats, head_deg: Floats, eyes_deg: Floats) -> Floats:
    result = moves.copy()
    result[:, HEAD_TURNS] = head_deg * _SIGNS * _MRAD
    result[:, EYE_PITCHES], result[:, EYE_YAWS] = (eyes_deg * _SIGNS[:2] * _MRAD).T[..., None]
    return result


def head_angles(moves: Floats) -> Floats:
    return np.clip(moves[:, HEAD_TURNS] * _SIGNS / _MRAD, -_HEAD_LIMIT_DEG, _HEAD_LIMIT_DEG)


def eye_angles(moves: Floats, is_set: Bools) -> Floats:
    """The mean of the two, in the head. Where only one is given, the other goes with it."""
    means = [moves[:, n].sum(axis=1) / max(is_set[n].sum(), 1) for n in (EYE_PITCHES, EYE_YAWS)]
    degrees = np.stack(means, axis=1) * _SIGNS[:2] / _MRAD
    return np.clip(degrees, np.negative(EYE_LIMIT_DEG), EYE_LIMIT_DEG)


def channels(head_deg: Floats, eyes_deg: Floats) -> Channels:
    """A stream's eyes turn with its head, and the gaze's channels do not."""
    (pitch, yaw, roll), (up, left) = np.radians(head_deg).T, np.radians(eyes_deg).T
    sight = np.c_[np.cos(up) * np.sin(left), -np.cos(up) * np.cos(left), np.sin(up)]
    for axis, radians in (1, roll), (0, -pitch), (2, yaw):
        sight = rotate_points(sight, np.zeros(3), axis, radians)
    gaze = np.degrees([np.arcsin(sight[:, 2].clip(-1, 1)), np.arctan2(sight[:, 0], -sight[:, 1])])
    return dict(zip((*HEAD, *GAZE), (*head_deg.T, *gaze), strict=True))
