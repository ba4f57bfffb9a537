"""Turn the head toward the listener, and keep the eyes on their target as the head moves."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...motion.channels import GAZE, HEAD
from ...motion.performance import Performance
from ...motion.signals import ease

EYES_ALONE_DEG = 12  # Toward a listener any further aside, the head turns too.
HEAD_SHARE = 0.75
HEAD_LIMIT_DEG = (25, 55)
EYE_LIMIT_DEG = (28, 38)
EYES_TURN_S, HEAD_TURN_S, HEAD_LEAD_S = 0.12, 0.7, 0.08  # From one listener to another.


@dataclass(frozen=True, eq=False)
class Listener:
    """Where a listener is, in degrees up and to the left: one pair, or one for each frame."""

    angles: Floats
    turns_head: bool = True  # Not where the animator has chosen where the head points.
    facing: Floats | None = None  # The same angles, as slowly as a head would follow them.


AHEAD = Listener(np.zeros(2))


def aim(
    performance: Performance, listener: Listener = AHEAD, head_gain: float = 1
) -> tuple[Floats, Floats]:
    """Return each frame's head pitch, yaw and roll, and eye pitch and yaw within it, in degrees.

    The eyes allow for a head that turns only `head_gain` as far.
    """
    channels = performance.on_frames()
    head = np.stack([channels[name] for name in HEAD], axis=1)
    gaze = np.stack([channels[name] for name in GAZE], axis=1)
    if not head.any() and not gaze.any():
        return head, gaze
    if head.any() and listener.turns_head:
        head[:, :2] += turn_toward(listener.angles if listener.facing is None else listener.facing)
    pitch, yaw = np.radians(gaze + listener.angles).T
    left, up, ahead = np.cos(pitch) * np.sin(yaw), np.sin(pitch), np.cos(pitch) * np.cos(yaw)
    # Undo the head's yaw, then its pitch, then its roll.
    head_pitch, head_yaw, head_roll = np.radians(head_gain * head).T
    ahead, left = _rotate(ahead, left, -head_yaw)
    ahead, up = _rotate(ahead, up, -head_pitch)
    up, left = _rotate(up, left, -head_roll)
    eyes = np.degrees(np.stack([np.arcsin(up.clip(-1, 1)), np.arctan2(left, ahead)], axis=1))
    return head, np.clip(eyes, np.negative(EYE_LIMIT_DEG), EYE_LIMIT_DEG)


def turn_toward(angles: Floats) -> Floats:
    """Return the share of the pitch and yaw to a listener that the head turns."""
    beyond = angles - np.clip(angles, -EYES_ALONE_DEG, EYES_ALONE_DEG)
    return np.clip(HEAD_SHARE * beyond, np.negative(HEAD_LIMIT_DEG), HEAD_LIMIT_DEG)


def follow_listeners(
    starts: Floats, angles: Sequence[Floats], count: int, fps: float
) -> tuple[Floats, Floats]:
    """Return the eyes' and head's angles on each frame, turning to each listener at its start."""
    times = np.arange(count)[:, None] / fps
    eyes, head = (np.zeros((count, 2)) + angles[0] for _ in range(2))
    for start, (before, now) in zip(starts[1:], pairwise(angles), strict=True):
        eyes += (now - before) * ease((times - start) / EYES_TURN_S)
        head += (now - before) * ease((times - start + HEAD_LEAD_S) / HEAD_TURN_S)
    return eyes, head


def gaze_of(head: Floats, eyes: Floats) -> Floats:
    """Return the gaze's pitch and yaw, given the head's angles and the eyes' within it."""
    pitch, yaw = np.radians(eyes).T
    left, up, ahead = np.cos(pitch) * np.sin(yaw), np.sin(pitch), np.cos(pitch) * np.cos(yaw)
    head_pitch, head_yaw, head_roll = np.radians(head).T
    up, left = _rotate(up, left, head_roll)
    ahead, up = _rotate(ahead, up, head_pitch)
    ahead, left = _rotate(ahead, left, head_yaw)
    return np.degrees(np.stack([np.arcsin(up.clip(-1, 1)), np.arctan2(left, ahead)], axis=1))


def _rotate(x: Floats, y: Floats, radians: Floats) -> tuple[Floats, Floats]:
    """Rotate points in a plane, from x toward y."""
    return x * np.cos(radians) - y * np.sin(radians), x * np.sin(radians) + y * np.cos(radians)
