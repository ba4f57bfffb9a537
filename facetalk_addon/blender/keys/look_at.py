"""Measure where the listener is, as the character sees it."""

from collections.abc import Callable

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...arrays import Floats
from ...motion.signals import ease, smooth
from ...rigs.orientation import EYES_FROM_PIVOT_MM, Orientation, orientation_of
from ...rigs.retarget.aim import turn_toward
from ...speech.utterance import RATE
from .. import compat
from ..character.describe import space_of
from ..character.mapping_store import MappedRig, mapped_rig
from ..data import actions, characters, line_store
from ..data.line_store import Line
from . import keyframes, locate

EVERY_FRAMES = 4  # Evaluating a scene is slow, and people move smoothly.
BEHIND_DEG, LETTING_GO_DEG = 100, 30


class PosedFace:
    """A character's face, wherever its pose has carried it."""

    def __init__(self, mapped: MappedRig) -> None:
        links = mapped.mapping.links
        self.character = mapped.blocks.character
        self.orientation: Orientation = orientation_of(mapped.description, links)
        self._bone = next((k.target for k in links if (k.source, k.kind) == ("head", "bone")), "")

    def to_world(self) -> Matrix:
        """Return the matrix from the space of `orientation` to the world."""
        if not self._bone:
            return space_of(self.character)
        head = self.character.pose.bones[self._bone]
        return self.character.matrix_world @ head.matrix @ head.bone.matrix_local.inverted()

    def eyes(self) -> Vector:
        """Return the point between the eyes, in world space."""
        return self.to_world() @ Vector(tuple(self.orientation.eyes))

    def eyes_toward(self, point: Vector) -> Vector:
        """Return where the eyes will be once the head has turned to a point, which may be near."""
        pitch, yaw = np.radians(turn_toward(self.angles_to(point, self.eyes())))
        turn = Matrix.Rotation(-yaw, 3, "Z") @ Matrix.Rotation(pitch, 3, "X")
        arm = np.array(turn @ Vector(tuple(EYES_FROM_PIVOT_MM))) * self.orientation.mm
        return self.to_world() @ Vector(tuple(self.orientation.pivot + arm @ self.orientation.axes))

    def angles_to(self, point: Vector, eyes: Vector) -> Floats:
        """Return the pitch and yaw, in degrees, at which the face sees a point from `eyes`."""
        seen = self.to_world().inverted_safe().to_3x3() @ (point - eyes)
        left, ahead, up = self.orientation.axes @ np.array(seen)
        return np.degrees([np.arctan2(up, np.hypot(left, ahead)), np.arctan2(left, ahead)])


def angles_to(
    scene: bpy.types.Scene, mapped: MappedRig, target: bpy.types.Object, line: Line, *, turns: bool
) -> Floats | None:
    """Return the target's pitch and yaw from the user's head pose, or None if it is behind.

    In a dialogue, the target's head will turn too, whether or not it is keyed yet.
    """
    face = PosedFace(mapped)
    theirs = mapped_rig(target) if characters.is_character(target) else None
    other, turns_too = theirs and PosedFace(theirs), line.role and not _may_move(target)

    def look() -> Floats:
        point = other.eyes() if other else target.matrix_world.translation
        point = other.eyes_toward(face.eyes()) if other and turns_too else point
        return face.angles_to(point, face.eyes_toward(point) if turns else face.eyes())

    their_lines = locate.locate_lines(theirs.blocks) if theirs and line.role else []
    with keyframes.mute_head((theirs or mapped).blocks, their_lines):
        if _may_move(target) or _may_move(face.character):
            return _track_angles(scene, look, line.frames)
        scene.view_layers[0].update()
        angles = look()
    return angles if abs(angles[1]) <= BEHIND_DEG else None


def _may_move(thing: bpy.types.Object) -> bool:
    """Return whether anything but our lines may move the object from frame to frame."""
    ours = {curve.control.path for line in line_store.lines(thing) for curve in line.curves}
    keyed = {curve.data_path for curve in compat.active_fcurves(thing)}
    is_driven = thing.animation_data and thing.animation_data.drivers
    is_bound = any(b.constraints for b in (thing, *(thing.pose.bones if thing.pose else ())))
    is_keyed = keyed - ours or actions.paths_in_user_strips(thing)
    return bool(is_keyed or is_driven or is_bound or (thing.parent and _may_move(thing.parent)))


def _track_angles(
    scene: bpy.types.Scene, look: Callable[[], Floats], frames: range
) -> Floats | None:
    """Return `look`'s angles on each frame, smoothed, or None if the target is always behind."""
    now, sampled, seen = scene.frame_current, [*frames[:-1:EVERY_FRAMES], frames[-1]], []
    try:
        for frame in sampled:
            scene.frame_set(frame)
            seen.append(look())
    finally:
        scene.frame_set(now)
    aside = np.abs(seen)[:, 1:]
    if aside.min() > BEHIND_DEG:
        return None
    held = np.multiply(seen, ease(1 - (aside - BEHIND_DEG) / LETTING_GO_DEG))  # As it walks past.
    columns = (np.interp(frames, sampled, column) for column in held.T)
    return np.stack([smooth(column, EVERY_FRAMES / 2 / RATE) for column in columns], axis=1)
