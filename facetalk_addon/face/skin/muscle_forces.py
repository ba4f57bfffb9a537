"""How each muscle pulls on the flesh around it."""

from collections.abc import Iterable

import numpy as np

from ...arrays import Floats
from ..geometry import lengths, smoothstep
from ..head.anatomy import Muscle


def muscle_pull(muscle: Muscle, points: Floats, side: Floats) -> Floats:
    """Return how far a fully contracted muscle would move each point against its ligament alone.

    `side` is 1 in the upper lip and lids, and -1 in the lower.
    """
    shape = _ring_pull if muscle.kind == "ring" else _straight_pull
    hold = 1 - abs(muscle.side) * (1 - np.sign(muscle.side) * side) / 2
    return shape(muscle, points) * (muscle.strength * hold)[:, None]


def pulls_by_drive(muscles: Iterable[Muscle], points: Floats, side: Floats) -> dict[str, Floats]:
    """Sum the pulls of the muscles that share each drive."""
    total: dict[str, Floats] = {}
    for muscle in muscles:
        total[muscle.drive] = total.get(muscle.drive, 0) + muscle_pull(muscle, points, side)
    return total


def _falloff(distance: Floats, width: float) -> Floats:
    """Return a bell curve of distance: a third at `width`, and exactly 0 from twice that."""
    return np.maximum(1 - (distance / (2 * width)) ** 2, 0) ** 4


def _straight_pull(muscle: Muscle, points: Floats) -> Floats:
    origin, insertion = np.array(muscle.origin), np.array(muscle.insertion)
    axis = insertion - origin
    # Ends that the user has put on one spot leave no direction to pull in.
    length = max(float(np.linalg.norm(axis)), 1e-3 * muscle.width)
    along = np.clip((points - origin) @ axis / length**2, 0, 1)
    near = _falloff(lengths(points - origin - np.outer(along, axis)), muscle.width)
    direction = -axis / length
    if muscle.kind == "linear":
        inward = origin - points
        direction = inward / np.hypot(lengths(inward), 0.3 * muscle.width)[:, None]
    held = near * smoothstep(-0.2, 1.2, (points - origin) @ axis / length**2)
    return (muscle.travel * direction + muscle.bulge) * held[:, None]


def _ring_pull(muscle: Muscle, points: Floats) -> Floats:
    middle = np.array(muscle.origin)
    half, back, up = np.array(muscle.insertion) - middle
    across = (points[:, 0] - middle[0]) / max(abs(half), 1e-3 * muscle.width)
    t = np.tanh(across**3 / 3 + across)  # Smoothly, the nearest place on the arc.
    arc = middle + np.c_[t * abs(half), t * t * back, t * t * up]
    near = _falloff(lengths(points - arc), muscle.width)
    moved = np.outer(1 - t * t / 2, muscle.bulge)
    moved[:, 0] -= muscle.travel * t
    return moved * near[:, None]
