"""Give the neck and the chest a share of the head's slower moves."""

import numpy as np

from ..arrays import Floats
from ..speech.utterance import RATE
from .channels import HEAD, HEAD_PITCH
from .performance import Gesture, Performance
from .signals import smooth, sum_gestures

NECK_SHARE, NECK_LAG_S = 0.4, 0.07
CHEST_SHARES, CHEST_LAG_S = (0.15, 0.35, 0.3), 0.3  # Of pitch, yaw and roll.
BREATH_DEG, INHALING_S, SHORTEST_INHALING_S = 0.7, 0.5, 0.2


def neck_angles(head: Floats, fps: float) -> Floats:
    """Return the neck's pitch, yaw and roll on each frame: a share of the head's slow moves."""
    return NECK_SHARE * _low_pass(head, NECK_LAG_S, fps)


def chest_angles(performance: Performance) -> Floats:
    """Return the chest's pitch, yaw and roll on each frame. It follows the head, and breathes."""
    own = performance.sampled({name: performance.channels[name] for name in HEAD})
    head = np.stack(list(own.values()), axis=1)
    chest = CHEST_SHARES * _low_pass(head, CHEST_LAG_S, performance.fps)
    breaths = [
        Gesture("", max(p.start, p.end - INHALING_S), p.end, p.end, p.before.end, {HEAD_PITCH: 1})
        for p in performance.utterance.pauses
        if p.end - p.start >= SHORTEST_INHALING_S
    ]
    lift = sum_gestures(breaths, len(performance.channels[HEAD_PITCH]))[HEAD_PITCH]
    depth = BREATH_DEG * min(head.std(), 1)  # A head that is kept still has still shoulders.
    chest[:, 0] += depth * performance.sampled({"": lift})[""]
    return chest


def _low_pass(angles: Floats, seconds: float, fps: float) -> Floats:
    slow = np.stack([smooth(x, seconds * fps / RATE) for x in angles.T], axis=1)
    # Blurring spreads the motion onto the first and last frames, where it must be at rest.
    return slow - np.linspace(slow[0] - angles[0], slow[-1] - angles[-1], len(angles))
