"""The mapping for FaceTalk's own heads, which have a property for each muscle and a few bones."""

from functools import cache

import numpy as np

from ...motion.channels import CONTRACTIONS
from ...motion.performance import Performance
from ..controls import Control, quoted
from ..description import Joint, RigDescription
from ..mapping import Link, Mapping
from . import to_tracks
from .aim import AHEAD, Listener

_BONES = {"neck": "neck", "head": "head", "eye_left": "eye.L", "eye_right": "eye.R"}
MAPPING = Mapping(
    (
        *(Link(channel.name, "property", quoted(channel.name)) for channel in CONTRACTIONS),
        *(Link(role, "bone", name) for role, name in _BONES.items()),
    ),
    "FaceTalk",
)
# A bust's shoulders are ours to move. Those of a mesh that the user has had rigged are not.
WITH_CHEST = Mapping((*MAPPING.links, Link("chest", "bone", "chest")), MAPPING.name)


def tracks(performance: Performance, listener: Listener = AHEAD) -> to_tracks.ControlTracks:
    """Return a performance's tracks for the reference head at rest, with no need of Blender."""
    return to_tracks.tracks(performance, WITH_CHEST, _reference_rig(), listener)


@cache
def _reference_rig() -> RigDescription:
    from ...face.head.mesh import reference_head

    upright = np.array([(1.0, 0, 0), (0, 0, -1), (0, 1, 0)])  # All its bones point up.
    bones = {}
    for bone in reference_head().bones:
        path = f"pose.bones{quoted(bone.name)}"
        channels = Control(f"{path}.rotation_euler"), Control(f"{path}.location")
        at = np.array(bone.head)
        bones[bone.name] = Joint(bone.name, bone.parent, at, upright, upright, "ZXY", *channels)
    return RigDescription(bones=bones)
