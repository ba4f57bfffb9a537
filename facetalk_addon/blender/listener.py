"""Where the listener is, as the character sees it."""

import warnings

import bpy
import numpy as np
from mathutils import Vector

from ..arrays import Floats
from ..errors import FaceTalkWarning
from ..motion.signals import smoothed
from ..rigs.eyes import AHEAD, Listener
from ..speech.model import RATE
from . import characters, compat

EVERY_FRAMES = 4  # Evaluating a scene is slow, and people move smoothly.
BEHIND_DEG = 100


def locate(
    scene: bpy.types.Scene, rig: bpy.types.Object, target: bpy.types.Object | None, frames: range
) -> Listener:
    if target is None or target == rig:
        return AHEAD
    if not (_may_move(target) or _may_move(rig)):
        scene.view_layers[0].update()
        angles = _direction(rig, target)
    else:
        angles = _followed(scene, rig, target, frames)
    if np.abs(angles[..., 1]).min() > BEHIND_DEG:
        message = f"'{target.name}' is behind '{rig.name}', who looks ahead. Pick another listener."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
        return AHEAD
    return Listener(angles)


def _may_move(thing: bpy.types.Object) -> bool:
    animation = thing.animation_data
    is_keyed = animation and (animation.drivers or animation.nla_tracks or _keys_move(thing))
    return bool(is_keyed or thing.constraints or (thing.parent and _may_move(thing.parent)))


def _keys_move(thing: bpy.types.Object) -> bool:
    holder = compat.channels(thing)
    face = ('["', 'pose.bones["head', 'pose.bones["neck', 'pose.bones["eye')
    return holder is not None and any(not c.data_path.startswith(face) for c in holder.fcurves)


def _followed(
    scene: bpy.types.Scene, rig: bpy.types.Object, target: bpy.types.Object, frames: range
) -> Floats:
    now, sampled, seen = scene.frame_current, [*frames[:-1:EVERY_FRAMES], frames[-1]], []
    try:
        for frame in sampled:
            scene.frame_set(frame)
            seen.append(_direction(rig, target))
    finally:
        scene.frame_set(now)
    columns = (np.interp(frames, sampled, column) for column in np.transpose(seen))
    return np.stack([smoothed(column, EVERY_FRAMES / 2 / RATE) for column in columns], axis=1)


def _direction(rig: bpy.types.Object, target: bpy.types.Object) -> Floats:
    """Pitch and yaw from between the eyes, with the chest as it is posed."""
    seen = target.matrix_world.translation
    if characters.is_character(target):
        seen = target.matrix_world @ _between_eyes(target)
    chest = rig.pose.bones["chest"]
    to_rest = chest.bone.matrix_local @ (rig.matrix_world @ chest.matrix).inverted_safe()
    left, back, up = to_rest @ seen - _between_eyes(rig)
    return np.degrees([np.arctan2(up, np.hypot(left, back)), np.arctan2(left, -back)])


def _between_eyes(rig: bpy.types.Object) -> Vector:
    return (rig.data.bones["eye.L"].head_local + rig.data.bones["eye.R"].head_local) / 2
