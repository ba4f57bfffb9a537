"""Turn and slide bones whose axes, units and rotation modes may be anything."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...motion.performance import Channels
from ..controls import Control, ControlTrack
from ..description import Joint, RigDescription
from ..face_bones import SLIDES
from ..mapping import Link
from ..orientation import Orientation
from . import rotations

TOLERANCE_DEG = {"Head": 0.095, "Eyes": 0.18, "Jaw": 0.45, "Lids": 1.0}  # Neck's and head's add.
TOLERANCE_MM = 0.25
AXIS_TOLERANCE = 0.02  # Of an axis-angle's axis.
JAW_DROP_MM, JAW_DEG = 33, 22  # At jawOpen 1: of the lower lip; or of a jaw with no lip bone.
EYE_OPENING_MM, EYE_OPENING_DEG = 11, 50
AT_THE_EYE_MM = 6  # A lid bone this near the eye's centre turns about it. Others slide.


@dataclass(frozen=True, eq=False)
class BaseRotation:
    """A joint's rotation channels before the line: one row, or one for each frame.

    `layer` is where the line's keys lie: "" in their place, or in the NLA "over" or "under" them.
    """

    values: Floats
    layer: str = ""


@dataclass(frozen=True, eq=False)
class JointMover:
    """`angles` holds degrees of pitch, yaw and roll for "head", "neck", "chest" and "eye"."""

    figure: RigDescription
    links: Sequence[Link]
    bearing: Orientation
    sources: Channels
    angles: dict[str, Floats]

    def tracks(
        self, link: Link, stance: BaseRotation | None
    ) -> Iterator[tuple[Control, ControlTrack]]:
        joint = self.figure.joint(link.kind, link.target)
        if joint is None:
            return
        degrees, shift = self._motion(link, joint)
        if degrees is not None:
            degrees = link.gain * degrees
            yield from self._turn(link, joint, degrees, stance)
            if link.kind == "object" and link.source in ("head", "neck"):
                arm = joint.place - self.bearing.pivot  # Its origin may be far from the neck.
                yield from self._slide(
                    link, joint, rotations.rotate(self._in_space(degrees), arm) - arm
                )
        if shift is not None:
            yield from self._slide(link, joint, link.gain * shift @ self.bearing.axes)

    def _motion(self, link: Link, joint: Joint) -> tuple[Floats | None, Floats | None]:
        """Its turn, or its shift to the left, ahead and up."""
        role, mm = link.source, self.bearing.mm
        if role == "jaw":
            return np.outer(self.sources["jawOpen"], (-self._jaw_deg(joint), 0, 0)), None
        if role == "eye_target":
            pitch, yaw, _ = np.radians(self.angles["eye"]).T
            distance = (joint.place - self.bearing.eyes) @ self.bearing.axes[1]
            return None, distance * np.c_[np.tan(yaw), 0 * yaw, np.tan(pitch) / np.cos(yaw)]
        if role not in SLIDES:
            return self.angles[role.partition("_")[0]], None
        shift = np.sum(
            [np.outer(self.sources[s], move) for s, move in SLIDES[role].items()], axis=0
        )
        if "lid" not in role:
            return None, shift * (self.bearing.lip_mm if "lip" in role else mm)
        side = role.rpartition("_")[2]
        eye, upper, lower = (self._place(f"{n}_{side}") for n in ("eye", "upper_lid", "lower_lid"))
        if lower is None:  # The upper lid must go all the way alone.
            shift = shift / -SLIDES[role][f"eyeBlink{side.title()}"][2]
        opening = 0 if upper is None or lower is None else (upper - lower) @ self.bearing.axes[2]
        is_hinge = eye is None or np.linalg.norm(joint.place - eye) < AT_THE_EYE_MM * mm
        if is_hinge and opening < AT_THE_EYE_MM * mm:
            return np.outer(shift[:, 2], (EYE_OPENING_DEG, 0, 0)), None
        return None, shift * (opening or EYE_OPENING_MM * mm)

    def _place(self, role: str) -> Floats | None:
        joints = (self.figure.joint(k.kind, k.target) for k in self.links if k.source == role)
        return next((joint.place for joint in joints if joint), None)

    def _jaw_deg(self, jaw: Joint) -> float:
        lip = self._place("lower_lip")
        lever = 0 if lip is None else (lip - jaw.place) @ self.bearing.axes[1]
        drop = JAW_DROP_MM * self.bearing.lip_mm
        return float(np.degrees(drop / lever)) if lever > drop else JAW_DEG

    def _in_space(self, degrees: Floats, space: Floats | None = None) -> Floats:
        """Roll, then pitch, then yaw: each reads as its name."""
        axes = self.bearing.axes if space is None else self.bearing.axes @ space
        left, ahead, up = axes * (1 if space is None else np.sign(np.linalg.det(space)))
        pitch, yaw, roll = np.radians(degrees).T
        return rotations.product(
            *map(rotations.from_axis_angle, (up, -left, -ahead), (yaw, pitch, roll))
        )

    def _turn(
        self, link: Link, joint: Joint, degrees: Floats, stance: BaseRotation | None
    ) -> Iterator[tuple[Control, ControlTrack]]:
        turn = self._in_space(degrees, joint.turns)
        rest = {"QUATERNION": (1, 0, 0, 0), "AXIS_ANGLE": (0, 0, 1, 0)}.get(joint.mode, (0, 0, 0))
        stance = stance or BaseRotation(np.array([rest], float))
        before = np.broadcast_to(stance.values, (len(turn), len(rest)))
        posed = rotations.from_channels(before, joint.mode)
        if joint.mode == "QUATERNION" and stance.layer:  # The NLA multiplies these, lowest first.
            if stance.layer == "under":
                turn = rotations.product(posed, turn, rotations.inverse(posed))
            change = turn - rotations.IDENTITY
        else:
            after = rotations.to_channels(rotations.product(posed, turn), joint.mode, before)
            change = after - before
        radians = np.radians(TOLERANCE_DEG[link.group])
        allowed = {"QUATERNION": [radians / 2] * 4, "AXIS_ANGLE": [radians, *[AXIS_TOLERANCE] * 3]}
        for index, tolerance in enumerate(allowed.get(joint.mode, [radians] * 3)):
            control = replace(joint.rotation, index=index, group=link.group)
            yield control, ControlTrack(change[:, index], np.full(len(change), tolerance))

    def _slide(
        self, link: Link, joint: Joint, shift: Floats
    ) -> Iterator[tuple[Control, ControlTrack]]:
        back = np.linalg.pinv(joint.slides)
        for index, row in enumerate(back):
            tolerance = TOLERANCE_MM * self.bearing.mm * np.linalg.norm(row) or 1
            control = replace(joint.location, index=index, group=link.group)
            yield control, ControlTrack(shift @ row, np.full(len(shift), tolerance))
