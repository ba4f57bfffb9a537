"""Work out which way a face looks, where its eyes are and how big it is, in any axes and units."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .description import Joint, RigDescription
from .mapping import Link
from .match_names import side_of

EYES_APART_MM, MOUTH_MM = 63, 50
HEAD_BONE_MM, BUST_MM = 190, 330
EYES_FROM_PIVOT_MM = np.array([0, 85, 65])  # Left, ahead and up.
EYES_FROM_MOUTH_MM = np.array([0, -15, 80])
EYEBALL_MM = 12
# Rigs are built upright, though a spine leans, and a neck or a face's profile leans more.
SPINE_LEAN_DEG, NECK_LEAN_DEG, ASYMMETRY_DEG = 12, 35, 3
_MOUTH = ("jawOpen", "mouthOpen", "mouthPucker", "viseme_aa", "viseme_oo")


@dataclass(frozen=True, eq=False)
class Orientation:
    """A face's axes, position and scale, in its character's own space."""

    axes: Floats  # Rows: to its left, ahead, and up.
    eyes: Floats  # Between them.
    mm: float  # What stands for a millimetre on an adult's face.
    lip_mm: float  # The same for the mouth, which a cartoon may have in any size.

    @property
    def pivot(self) -> Floats:
        """The point about which a head with no bones turns."""
        return self.eyes - self.mm * EYES_FROM_PIVOT_MM @ self.axes


def orientation_of(rig: RigDescription, links: Iterable[Link]) -> Orientation:
    """Estimate a face's orientation from where its linked bones and shape keys are."""
    positions = _source_positions(rig, list(links))
    heads = (rig.bones.get(k.target) for k in links if (k.source, k.kind) == ("head", "bone"))
    head = next(heads, None)
    eyes = _pair(positions, "eyeBlink{}", "eye_{}", "upper_lid_{}")
    sides = _pair(positions, "eye_{}", "upper_lid_{}", "eyeBlink{}", "mouthSmile{}")
    both = positions.get("eyeBlink") if eyes is None else eyes.mean(axis=0)
    mouth = next((positions[name] for name in _MOUTH if name in positions), None)
    up = _up(rig, head, None if both is None or mouth is None else both - mouth)
    face = next((x for x in (both, mouth, positions.get("jaw_tip")) if x is not None), None)
    forward = None if face is None else face - (head.position if head else rig.box.mean(axis=0))
    left = _left(rig, sides, forward, up)
    axes = np.array([left, np.cross(left, up), up])
    if eyes is not None and (apart := abs((eyes[0] - eyes[1]) @ left)):
        mm = apart / EYES_APART_MM
    else:
        mm = head.length / HEAD_BONE_MM if head else np.ptp(rig.box @ up) / BUST_MM
    corners = _pair(positions, "lip_corner_{}")
    lip_mm = mm if corners is None else float(np.linalg.norm(corners[0] - corners[1])) / MOUTH_MM
    if both is not None:
        is_pivot = "eye_left" in positions and "eyeBlinkLeft" not in positions
        centre = both if is_pivot else both - EYEBALL_MM * mm * axes[1]
    elif mouth is not None:
        centre = mouth + mm * EYES_FROM_MOUTH_MM @ axes
    else:
        centre = head.position + mm * EYES_FROM_PIVOT_MM @ axes if head else rig.box.mean(axis=0)
    return Orientation(axes, centre, mm or 0.001, lip_mm or 0.001)


def _source_positions(rig: RigDescription, links: list[Link]) -> dict[str, Floats]:
    """Return the position at which each source acts. The mesh with the most keys is the face."""
    found: dict[str, Floats] = {}
    meshes = sorted(rig.shapes.values(), key=len, reverse=True)
    for link in links:
        if link.kind == "shape" and (keys := [m for m in meshes if link.target in m]):
            found.setdefault(link.source, keys[0][link.target])
        elif joint := rig.joint(link.kind, link.target):
            found.setdefault(link.source, joint.position)
            if link.source == "jaw":
                tip = joint.position + joint.length * joint.rotation_axes[:, 1]
                found.setdefault("jaw_tip", tip)
    return found


def _pair(positions: dict[str, Floats], *forms: str) -> Floats | None:
    """Return the left and right positions for the first form of name that has both."""
    for form in forms:
        for sides in ("Left", "Right"), ("left", "right"):
            if all(form.format(side) in positions for side in sides):
                return np.array([positions[form.format(side)] for side in sides])
    return None


def _up(rig: RigDescription, head: Joint | None, mouth_to_eyes: Floats | None) -> Floats:
    """Return the upward direction: along the spine, or else from the mouth to the eyes."""
    spine = [joint for joint in rig.ancestors(head) if joint.follows] if head else []
    if head and spine:
        lowest = max(spine, key=lambda joint: float(np.linalg.norm(head.position - joint.position)))
        if (rise := head.position - lowest.position).any():
            return _snap_to_axis(rise, SPINE_LEAN_DEG if len(spine) > 3 else NECK_LEAN_DEG)
    if mouth_to_eyes is not None and mouth_to_eyes.any():
        return _snap_to_axis(mouth_to_eyes, NECK_LEAN_DEG)
    return np.array([0.0, 0, 1])


def _left(rig: RigDescription, sides: Floats | None, forward: Floats | None, up: Floats) -> Floats:
    """Return the direction to the face's left: by the eyes, paired bones, or where it faces."""
    guesses = [
        None if sides is None else sides[0] - sides[1],
        _across_bones(rig),
        None if forward is None else _snap_to_axis(np.cross(up, forward), SPINE_LEAN_DEG),
        np.array([1.0, 0, 0]),
        np.array([0, 1.0, 0]),
    ]
    level = (guess - (guess @ up) * up for guess in guesses if guess is not None)
    left = _snap_to_axis(next(guess for guess in level if guess.any()), ASYMMETRY_DEG)
    left = _snap_to_axis(left - (left @ up) * up, 0)
    # A mirrored character has its left bones on its right.
    is_mirrored = sides is not None and forward is not None and np.cross(left, up) @ forward < 0
    return -left if is_mirrored and rig.bones else left


def _across_bones(rig: RigDescription) -> Floats:
    """Return the sum of the vectors from each right bone to its left twin."""
    positions = {side_of(name): joint.position for name, joint in rig.bones.items()}
    pairs = (rest for side, rest in positions if side == "l" and ("r", rest) in positions)
    return sum((positions["l", rest] - positions["r", rest] for rest in pairs), np.zeros(3))


def _snap_to_axis(vector: Floats, within_deg: float) -> Floats:
    """Return the vector normalized, or the nearest axis if that is within `within_deg`."""
    unit = vector / (np.linalg.norm(vector) or 1)
    nearest = int(np.abs(unit).argmax())
    if abs(unit[nearest]) >= np.cos(np.radians(within_deg)):
        return np.eye(3)[nearest] * np.sign(unit[nearest])
    return unit
