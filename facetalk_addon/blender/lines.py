"""Make a character say a line: keys, sound and markers together."""

import math
import os
import uuid
import warnings
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import bpy

from ..errors import FaceTalkWarning, InputError
from ..motion.channels import GAZE, HEAD
from ..motion.model import Performance
from ..motion.settling import settled_within
from ..pipeline import Settings, perform
from ..rigs import reference
from . import characters, compat, decoding, keyframes, neighbours, record, sequencer
from .listener import locate
from .record import Line

NO_SOUND = "This Blender is built without sound, so the line is silent. Use bpy 4.5 or later."
KEYS_ELSEWHERE = "The old line's keys were moved or are in an NLA strip. Remove them by hand."
BEFORE_ZERO = "Blender plays from frame 0, so the line's start is cut off. Start it later."
LAST_FRAME = 1_048_574  # Blender's own limit.


def speak(
    character: bpy.types.Object,
    text: str = "",
    settings: Settings | None = None,
    *,
    audio: Any = None,
    start_frame: float = 1,
    scene: bpy.types.Scene | None = None,
    listener: bpy.types.Object | None = None,
    markers: bool = False,
) -> Line:
    """Key the line and add its sound. The listener is the scene's camera unless one is given.

    `audio` is a recording's path, or a sound strip, which stays as it is and sets the start frame.
    """
    scene = scene or bpy.context.scene
    if listener is not None and not isinstance(listener, bpy.types.Object):
        raise InputError(f"The listener is {listener!r}. Give an object, as from bpy.data.objects.")
    if start_frame != round(start_frame):
        raise InputError(f"The start frame is {start_frame}. Give a whole number.")
    characters.checked(character)
    if isinstance(audio, str | PathLike):
        audio = Path(bpy.path.abspath(os.fspath(audio)))
    performance = perform(text, settings, audio=decoding.ready(scene, audio), fps=frame_rate(scene))
    start = round(start_frame)
    return apply(scene, character, text, performance, start, listener, markers=markers, audio=audio)


def apply(
    scene: bpy.types.Scene,
    character: bpy.types.Object,
    text: str,
    performance: Performance,
    start_frame: int,
    listener: bpy.types.Object | None = None,
    *,
    markers: bool = False,
    audio: Any = None,
) -> Line:
    """Everything that can be refused is checked before the scene is touched."""
    rig = characters.checked(character)
    existing = record.lines(rig)
    file, strip = (audio, None) if isinstance(audio, Path) else (None, audio)
    sound = range(
        start_frame, start_frame + math.ceil(performance.utterance.audio.duration * performance.fps)
    )
    if strip:
        sound = range(*compat.heard_span(strip))
        start_frame = sound.start
    if audio:
        performance = settled_within(performance, neighbours.room(scene, sound, strip, existing))
    frames = range(start_frame, start_frame + performance.frame_count)
    if max(-frames[0], frames[-1]) > LAST_FRAME:
        raise InputError(f"Blender has no frames beyond {LAST_FRAME}. Start the line nearer to 1.")
    line = Line(
        uuid.uuid4().hex[:12],
        text if text.strip() else performance.heard or "",
        frames[0],
        frames[-1],
        audio=str(file.absolute()) if file else "",
        strip=strip.name if strip else "",
    )
    around = neighbours.of(scene, line, strip, existing)
    replaced = around.replaced
    leaving = [old for old in replaced if _is_only_on(rig, old)]
    channel = strip.channel if strip else sequencer.free_channel(scene, line, leaving)
    acts = any(performance.channels[name].any() for name in (*HEAD, *GAZE))
    target = listener or scene.camera if acts else None
    keys = reference.keys(performance, locate(scene, rig, target, frames))

    mix = sequencer.mix_of(scene, replaced)
    if strip:
        sequencer.claim(scene, strip, line)
    found = [_erase(scene, rig, old) for old in replaced]
    others = [
        keyframes.hurry(rig, old, start_frame - 1) if old in around.hurried else old
        for old in existing
        if old not in replaced
    ]
    if compat.HAS_SOUND and not strip:
        sequencer.add(scene, line, performance, channel, mix, file)
    if markers:
        for timed in (timed for timed in performance.utterance.words if timed.word.text):
            frame = start_frame + round(timed.start * performance.fps)
            line.markers.append(
                (scene.timeline_markers.new(timed.word.text, frame=frame).name, frame)
            )
    scene.frame_start = min(scene.frame_start, max(line.start_frame, 0))
    scene.frame_end = max(scene.frame_end, line.end_frame)
    curves, notes = keyframes.write(rig, keys, start_frame, replaced, others)
    line = replace(line, curves=curves)
    record.store(rig, [*others, line])
    rig.update_tag(refresh={"OBJECT", "TIME"})
    troubles = {
        NO_SOUND: not compat.HAS_SOUND,
        KEYS_ELSEWHERE: not all(found),
        BEFORE_ZERO: start_frame < 0,
    }
    notes += [note for note, holds in troubles.items() if holds]
    for note in notes:
        warnings.warn(note, FaceTalkWarning, stacklevel=1)
    return line


def remove_line(
    character: bpy.types.Object, line: Line, *, scene: bpy.types.Scene | None = None
) -> None:
    """Take away the line's keys, sound and markers. Keys that the user has changed stay."""
    rig = characters.checked(character)
    found = _erase(scene or bpy.context.scene, rig, line)
    keyframes.drop_empty_action(rig)
    record.store(rig, [other for other in record.lines(rig) if other.id != line.id])
    if not found:
        warnings.warn(KEYS_ELSEWHERE, FaceTalkWarning, stacklevel=1)


def frame_rate(scene: bpy.types.Scene) -> float:
    return scene.render.fps / scene.render.fps_base


def _erase(scene: bpy.types.Scene, rig: bpy.types.Object, line: Line) -> bool:
    """False if its keys were not found."""
    if _is_only_on(rig, line):
        sequencer.remove(scene, line)
        ours = set(map(tuple, line.markers))
        for marker in list(scene.timeline_markers):
            if (marker.name, marker.frame) in ours and marker.camera is None:
                scene.timeline_markers.remove(marker)
    return keyframes.erase(rig, line)


def _is_only_on(rig: bpy.types.Object, line: Line) -> bool:
    """A duplicated character shares its lines' sound with the original."""
    rigs = (thing for thing in bpy.data.objects if thing != rig and characters.is_character(thing))
    return all(other.id != line.id for thing in rigs for other in record.lines(thing))
