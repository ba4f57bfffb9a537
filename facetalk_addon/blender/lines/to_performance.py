"""Turn a character's line back into a Performance, for export."""

from dataclasses import replace

import bpy
import numpy as np

from ...errors import warn
from ...motion.capture import resample
from ...motion.channels import PART_OF
from ...motion.mouth.viseme_weights import nearest_visemes
from ...motion.performance import Performance
from ...settings import Settings
from ...takes import with_takes
from ..data import characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..keys import keyframes, locate
from ..sound.sequencer import AudioSource, scene_of
from . import edit, speak


def performance_of(
    character: bpy.types.Object, line: Line, *, scene: bpy.types.Scene | None = None
) -> Performance:
    """Perform a line again, with any edits to the muscles of FaceTalk's own head."""
    rig = characters.require_character(character)
    line = line_store.require_line(rig, line)
    scene = scene or scene_of(rig, line)
    return apply_edits(rig, line, speak.perform_in_scene(scene, *source_of(scene, line)))


def source_of(scene: bpy.types.Scene, line: Line) -> tuple[str, Settings, AudioSource | None]:
    """Return the text, the settings and any recording that the line was performed from."""
    redo = edit.plan_redo(replace(line, locked=()))
    return redo.text, redo.settings, redo.audio(scene)


def apply_edits(rig: bpy.types.Object, line: Line, acted: Performance) -> Performance:
    """Return the performance with the line's takes, and its edited or locked muscle curves."""
    line, drafts = keyframes.current_drafts(blocks := Datablocks(rig), line)
    acted = with_takes(acted.people.get(line.role, acted), line.settings or Settings(), line.takes)
    frames, length = np.array(line.frames), len(next(iter(acted.channels.values())))
    changed, left_out = {}, []
    for control, draft in drafts.items():
        is_edited = len(draft.edits.changed) or len(draft.edits.deleted) or draft.edits.is_deleted
        if not is_edited and control.part not in line.locked:
            continue
        if control.name not in PART_OF:
            if is_edited:
                left_out.append(control.name)
            continue
        fcurve = locate.fcurve_of(blocks, line, draft.curve)
        values = np.array([fcurve.evaluate(frame) if fcurve else 0 for frame in frames], float)
        times = (frames - line.start_frame) / acted.fps
        changed[control.name] = resample(times, values.clip(0, 1), acted.fps, length)
    if left_out:
        names = ", ".join(list(dict.fromkeys(left_out))[:6])
        warn([f"Your edits to {names} are left out. A .glb or .fbx would have them."])
    if not changed:
        return acted
    channels = acted.channels | changed
    visemes = nearest_visemes(channels) if acted.is_captured else acted.visemes
    return replace(acted, channels=channels, visemes=visemes, shapes={})
