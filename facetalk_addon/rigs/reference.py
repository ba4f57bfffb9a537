"""A Performance as keys for the controls of FaceTalk's own heads."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..motion import curves
from ..motion.acting.head import neck_part
from ..motion.channels import CONTRACTIONS
from ..motion.model import Performance
from .eyes import AHEAD, Listener, aim

TOLERANCE = 0.028
HELD_TOLERANCE = 0.008  # Where a muscle rests. A jaw left ajar shows.
CONTACT_TOLERANCE = 0.002  # Where it is fully contracted: shut lips, shut lids.
EYE_TOLERANCE_DEG = 0.18
HEAD_TOLERANCE_DEG = 0.095  # For the neck and for the head, whose errors add.
# All the bones point up. Their X turns them down and their Z to the right, against our signs.
SIGNS = (-1, 1, -1)


@dataclass(frozen=True)
class Control:
    path: str  # From the armature object.
    index: int
    group: str


@dataclass(frozen=True, eq=False)
class Track:
    values: Floats  # One for each frame.
    tolerances: Floats


def tracks(performance: Performance, listener: Listener = AHEAD) -> dict[Control, Track]:
    """What each control should do on every frame. Those that would not move are left out."""
    channels = performance.on_frames()
    found = {
        Control(f'["{channel.name}"]', 0, channel.part): _muscle(channels[channel.name])
        for channel in CONTRACTIONS
    }
    head, eyes = aim(performance, listener)
    for axis in range(3):
        neck = neck_part(head[:, axis], performance.fps)
        found |= _turn("neck", axis, neck, "Head", HEAD_TOLERANCE_DEG)
        found |= _turn("head", axis, head[:, axis] - neck, "Head", HEAD_TOLERANCE_DEG)
    for bone in "eye.L", "eye.R":
        for axis in 0, 1:
            found |= _turn(bone, axis, eyes[:, axis], "Eyes", EYE_TOLERANCE_DEG)
    return {control: t for control, t in found.items() if (np.abs(t.values) > t.tolerances).any()}


def keys(performance: Performance, listener: Listener = AHEAD) -> dict[Control, curves.Keys]:
    wanted = tracks(performance, listener)
    fitted = curves.fit(
        [t.values for t in wanted.values()], [t.tolerances for t in wanted.values()]
    )
    return dict(zip(wanted, fitted, strict=True))


def _muscle(values: Floats) -> Track:
    relaxed = np.pad(values < 0.001, 2, constant_values=True)
    rests = relaxed[:-4] & relaxed[2:-2] & relaxed[4:]
    tolerances = np.where(rests, HELD_TOLERANCE, TOLERANCE)
    return Track(values, np.where(values > 0.999, CONTACT_TOLERANCE, tolerances))


def _turn(
    bone: str, axis: int, degrees: Floats, group: str, tolerance: float
) -> dict[Control, Track]:
    control = Control(f'pose.bones["{bone}"].rotation_euler', axis, group)
    tolerances = np.full(len(degrees), np.radians(tolerance))
    return {control: Track(SIGNS[axis] * np.radians(degrees), tolerances)}
