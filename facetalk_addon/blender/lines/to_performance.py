"""A line that is on a character, as a Performance again, for exporting."""

from dataclasses import replace

import bpy
import numpy as np

from ...errors import InputError, warn
from ...motion.capture import resample
from ...motion.channels import PART_OF
from ...motion.mouth.viseme_weights import nearest_visemes
from ...motion.performance import Performance
from ...pipeline import perform
from ...settings import Settings
from ...takes import with_takes
from ..data import characters, line_store
from ..data.datablocks import Datablocks
from ..data.line_store import Line
from ..data.scene_time import frame_rate
from ..keys import keyframes, locate
from ..sound import decode_audio
from ..sound.sequencer import scene_of
from . import edit


def performance_of(
    character: bpy.types.Object, line: Line, *, scene: bpy.types.Scene | None = None
) -> Performance:
    """It is performed anew. Edits to the muscles of FaceTalk's own heads are in it."""
    rig = characters.require_character(character)
    line = line_store.require_line(rig, line)
    scene = scene or scene_of(rig, line)
    text, settings, audio = source_of(scene, line)
    acted = perform(text, settings, audio=decode_audio.decode(scene, audio), fps=frame_rate(scene))
    return apply_edits(rig, line, acted)


def source_of(scene: bpy.types.Scene, line: Line) -> tuple[str, Settings, object]:
    """Its text, its settings, and its recording if it has one."""
    if line.settings is None:
        raise InputError("This line is older than lines' own settings. Speak it once more first.")
    redo = edit.plan_redo(replace(line, locked=()))
    return redo.text, redo.settings, redo.audio(scene)


def apply_edits(rig: bpy.types.Object, line: Line, acted: Performance) -> Performance:
    blocks = Datablocks(rig)
    existing = locate.locate_lines(blocks, line_store.lines(rig))
    line = line_store.find(existing, line) or line
    acted = with_takes(acted.people.get(line.role, acted), line.settings or Settings(), line.takes)
    frames, length = np.array(line.frames), len(next(iter(acted.channels.values())))
    changed, left_out = {}, []
    for control, draft in keyframes.read_drafts(blocks, line, existing).items():
        is_edited = len(draft.edits.changed) or len(draft.edits.deleted) or draft.edits.is_deleted
        if not is_edited and control.part not in line.locked:
            continue
        if control.name not in PART_OF:
            left_out += [control.name] * bool(is_edited)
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
