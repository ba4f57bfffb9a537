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

TrackItems = Iterator[tuple[Control, ControlTrack]]


@dataclass(frozen=True, eq=False)
class BaseRotation:
    """A joint's rotation channels without the line: one row, or one for each frame.

    `layer` is where the line's keys lie: "" in their place, or in the NLA "over" or "under" them.
    """

    values: Floats
    layer: str = ""


@dataclass(frozen=True, eq=False)
class JointMover:
    """Turns the sources and angles of a performance into tracks for bones and objects."""

    rig: RigDescription
    links: Sequence[Link]
    face: Orientation
    sources: Channels
    angles: dict[str, Floats]  # Degrees of pitch, yaw and roll for head, neck, chest and eye.

    def tracks(self, link: Link, base: BaseRotation | None) -> TrackItems:
        joint = self.rig.joint(link.kind, link.target)
        if joint is None:
            return
        degrees, shift = self._motion(link, joint)
        if degrees is not None:
            degrees = link.gain * degrees
            yield from self._turn(link, joint, degrees, base)
            if link.kind == "object" and link.source in ("head", "neck"):
                arm = joint.position - self.face.pivot  # Its origin may be far from the neck.
                swing = rotations.rotate(self._quaternions(degrees), arm) - arm
                yield from self._slide(link, joint, swing)
        if shift is not None:
            yield from self._slide(link, joint, link.gain * shift @ self.face.axes)

    def _motion(self, link: Link, joint: Joint) -> tuple[Floats | None, Floats | None]:
        """Return a joint's turn in degrees, or else its shift to the left, ahead and up."""
        role, mm = link.source, self.face.mm
        if role == "jaw":
            return np.outer(self.sources["jawOpen"], (-self._jaw_deg(joint), 0, 0)), None
        if role == "eye_target":
            pitch, yaw, _ = np.radians(self.angles["eye"]).T
            distance = (joint.position - self.face.eyes) @ self.face.axes[1]
            return None, distance * np.c_[np.tan(yaw), 0 * yaw, np.tan(pitch) / np.cos(yaw)]
        if role not in SLIDES:
            return self.angles[role.partition("_")[0]], None
        moves = [np.outer(self.sources[source], move) for source, move in SLIDES[role].items()]
        shift = np.sum(moves, axis=0)
        if "lid" not in role:
            return None, shift * (self.face.lip_mm if "lip" in role else mm)
        side = role.rpartition("_")[2]
        roles = f"eye_{side}", f"upper_lid_{side}", f"lower_lid_{side}"
        eye, upper, lower = map(self._position, roles)
        if lower is None:  # The upper lid must go all the way alone.
            shift = shift / -SLIDES[role][f"eyeBlink{side.title()}"][2]
        opening = 0 if upper is None or lower is None else (upper - lower) @ self.face.axes[2]
        is_hinge = eye is None or np.linalg.norm(joint.position - eye) < AT_THE_EYE_MM * mm
        if is_hinge and opening < AT_THE_EYE_MM * mm:
            return np.outer(shift[:, 2], (EYE_OPENING_DEG, 0, 0)), None
        return None, shift * (opening or EYE_OPENING_MM * mm)

    def _position(self, role: str) -> Floats | None:
        joints = (self.rig.joint(k.kind, k.target) for k in self.links if k.source == role)
        return next((joint.position for joint in joints if joint), None)

    def _jaw_deg(self, jaw: Joint) -> float:
        lip = self._position("lower_lip")
        lever = 0 if lip is None else (lip - jaw.position) @ self.face.axes[1]
        drop = JAW_DROP_MM * self.face.lip_mm
        return float(np.degrees(drop / lever)) if lever > drop else JAW_DEG

    def _quaternions(self, degrees: Floats, space: Floats | None = None) -> Floats:
        """Return the rotations for pitch, yaw and roll. Roll is applied first, and yaw last."""
        axes = self.face.axes if space is None else self.face.axes @ space
        left, ahead, up = axes * (1 if space is None else np.sign(np.linalg.det(space)))
        pitch, yaw, roll = np.radians(degrees).T
        turns = map(rotations.from_axis_angle, (up, -left, -ahead), (yaw, pitch, roll))
        return rotations.product(*turns)

    def _turn(
        self, link: Link, joint: Joint, degrees: Floats, base: BaseRotation | None
    ) -> TrackItems:
        turn = self._quaternions(degrees, joint.rotation_axes)
        rest = {"QUATERNION": (1, 0, 0, 0), "AXIS_ANGLE": (0, 0, 1, 0)}.get(joint.mode, (0, 0, 0))
        base = base or BaseRotation(np.array([rest], float))
        before = np.broadcast_to(base.values, (len(turn), len(rest)))
        posed = rotations.from_channels(before, joint.mode)
        if joint.mode == "QUATERNION" and base.layer:  # The NLA multiplies these, lowest first.
            if base.layer == "under":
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

    def _slide(self, link: Link, joint: Joint, shift: Floats) -> TrackItems:
        back = np.linalg.pinv(joint.location_axes)
        for index, row in enumerate(back):
            tolerance = TOLERANCE_MM * self.face.mm * np.linalg.norm(row) or 1
            control = replace(joint.location, index=index, group=link.group)
            yield control, ControlTrack(shift @ row, np.full(len(shift), tolerance))
