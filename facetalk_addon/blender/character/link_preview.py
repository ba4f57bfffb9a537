"""Preview one link at full strength, without making keys."""

import bpy
import numpy as np

from ...rigs.controls import Control
from ...rigs.description import RigDescription
from ...rigs.mapping import Link, Mapping
from ...rigs.retarget import to_tracks
from ...rigs.retarget.joints import BaseRotation
from ..data.datablocks import Datablocks
from . import driver_inputs

_shown: dict[str, dict[Control, float]] = {}  # For a character's name, the values to go back to.


def show(
    character: bpy.types.Object, description: RigDescription, mapping: Mapping, link: Link
) -> None:
    """Pose the character as the link would at full strength, until `end` is called."""
    end()
    blocks, joint, base = Datablocks(character), description.joint(link.kind, link.target), None
    if joint:
        base = BaseRotation(np.array([[blocks.value(control) for control in joint.channels]]))
    tracks = to_tracks.preview_tracks(link, mapping, description, base)
    tracks = {control: track for control, track in tracks.items() if blocks.has(control)}
    tracks, _ = driver_inputs.redirect_tracks(blocks, tracks)
    before = _shown[character.name] = {control: blocks.value(control) for control in tracks}
    for control, track in tracks.items():
        blocks.set(control, track.values[0] + (0 if track.stepped else before[control]))


def end() -> None:
    """Undo the preview. Call this before reading a pose or saving, lest it be taken for one."""
    while _shown:
        name, values = _shown.popitem()
        if character := bpy.data.objects.get((name, None)):
            blocks = Datablocks(character)
            for control, value in values.items():
                blocks.set(control, value)
