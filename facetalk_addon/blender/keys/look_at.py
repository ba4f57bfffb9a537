"""Where the listener is, as the character sees it."""

from collections.abc import Callable
from contextlib import ExitStack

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
        """From the space that `bearing` is in."""
        if not self._bone:
            return space_of(self.character)
        head = self.character.pose.bones[self._bone]
        return self.character.matrix_world @ head.matrix @ head.bone.matrix_local.inverted()

    def eyes(self) -> Vector:
        return self.to_world() @ Vector(self.orientation.eyes)

    def eyes_toward(self, point: Vector) -> Vector:
        """Where they will be once the head has turned to it. At arm's length, that matters."""
        pitch, yaw = np.radians(turn_toward(self.angles_to(point, self.eyes())))
        turn = Matrix.Rotation(-yaw, 3, "Z") @ Matrix.Rotation(pitch, 3, "X")
        arm = (
            np.array(turn @ Vector(EYES_FROM_PIVOT_MM))
            * self.orientation.mm
            @ self.orientation.axes
        )
        return self.to_world() @ Vector(self.orientation.pivot + arm)

    def angles_to(self, point: Vector, eyes: Vector) -> Floats:
        seen = self.to_world().inverted_safe().to_3x3() @ (point - eyes)
        left, ahead, up = self.orientation.axes @ np.array(seen)
        return np.degrees([np.arctan2(up, np.hypot(left, ahead)), np.arctan2(left, ahead)])


def angles_to(
    scene: bpy.types.Scene,
    mapped: MappedRig,
    target: bpy.types.Object,
    frames: range,
    *,
    turns: bool,
    is_mutual: bool,
) -> Floats | None:
    """Pitch and yaw from the head as the user has posed it; or None, if the target is behind.

    If the look `is_mutual`, the target's head will turn too, whether or not it is keyed yet.
    """
    face = PosedFace(mapped)
    theirs = mapped_rig(target) if characters.is_character(target) else None
    other, turns_too = theirs and PosedFace(theirs), is_mutual and not _may_move(target)

    def look() -> Floats:
        point = other.eyes() if other else target.matrix_world.translation
        point = other.eyes_toward(face.eyes()) if other and turns_too else point
        return face.angles_to(point, face.eyes_toward(point) if turns else face.eyes())

    with ExitStack() as stack:
        if theirs and is_mutual:
            lines = locate.locate_lines(theirs.blocks, line_store.lines(target))
            stack.enter_context(keyframes.mute_group(theirs.blocks, lines, "Head"))
        return _measure_angles(scene, face, target, look, frames)


def _measure_angles(
    scene: bpy.types.Scene,
    face: PosedFace,
    target: bpy.types.Object,
    look: Callable[[], Floats],
    frames: range,
) -> Floats | None:
    if _may_move(target) or _may_move(face.character):
        return _track_angles(scene, look, frames)
    scene.view_layers[0].update()
    angles = look()
    return angles if abs(angles[1]) <= BEHIND_DEG else None


def _may_move(thing: bpy.types.Object) -> bool:
    ours = {curve.control.path for line in line_store.lines(thing) for curve in line.curves}
    keyed = {curve.data_path for curve in getattr(compat.active_channelbag(thing), "fcurves", ())}
    is_driven = thing.animation_data and thing.animation_data.drivers
    is_bound = any(b.constraints for b in (thing, *(thing.pose.bones if thing.pose else ())))
    is_keyed = keyed - ours or actions.paths_in_user_strips(thing)
    return bool(is_keyed or is_driven or is_bound or (thing.parent and _may_move(thing.parent)))


def _track_angles(
    scene: bpy.types.Scene, look: Callable[[], Floats], frames: range
) -> Floats | None:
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
