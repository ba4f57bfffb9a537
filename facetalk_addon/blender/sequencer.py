"""A line's sound, as a strip whose file is packed into the .blend."""

import tempfile
from pathlib import Path

import bpy

from ..errors import InputError
from ..formats import wav
from ..motion.model import Performance
from . import compat
from .record import Line

_OWNER = "facetalk_line"
CHANNELS = range(1, 129)


def free_channel(scene: bpy.types.Scene, line: Line, replaced: list[Line]) -> int:
    """The lowest channel that is empty under the line, and neither muted nor locked."""
    leaving = {old.id for old in replaced}
    taken = set()
    for strip in compat.all_strips(scene):
        start, stop = compat.strip_span(strip)
        if start <= line.end_frame and stop > line.start_frame and strip.get(_OWNER) not in leaving:
            taken.add(strip.channel)
    if editor := scene.sequence_editor:
        taken |= {number for number, c in enumerate(editor.channels) if c.mute or c.lock}
    if taken >= set(CHANNELS):
        raise InputError("No sequencer channel is free under this line. Clear one.")
    return next(channel for channel in CHANNELS if channel not in taken)


def mix_of(scene: bpy.types.Scene, lines: list[Line]) -> dict[str, float]:
    """How the user has set these lines' sound, for the strip that takes their place."""
    strips = (s for s in compat.all_strips(scene) if s.get(_OWNER) in {line.id for line in lines})
    return {name: getattr(strip, name) for strip in strips for name in ("volume", "pan", "mute")}


def add(
    scene: bpy.types.Scene,
    line: Line,
    performance: Performance,
    channel: int,
    mix: dict[str, float],
) -> None:
    name = " ".join(timed.word.text for timed in performance.utterance.words[:5])[:40] or "FaceTalk"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"facetalk_{line.id}.wav")
        wav.write(performance, path)
        strip = compat.strips(scene).new_sound(name, str(path), channel, line.start_frame)
        strip.sound.pack()
        # The sequencer paints a strip red if its path does not exist, packed or not. This one
        # always does, and unpacking then names the file after the sound.
        strip.sound.filepath = "./"
    for setting, value in mix.items():
        setattr(strip, setting, value)
    strip[_OWNER] = line.id
    strip.show_waveform = True
    scene.sync_mode, scene.use_audio_scrub = "AUDIO_SYNC", True
    compat.show_strips(scene)


def remove(scene: bpy.types.Scene, line: Line) -> None:
    for strip in [s for s in compat.all_strips(scene) if s.get(_OWNER) == line.id]:
        sound = strip.sound
        compat.strips(scene, inside=strip.parent_meta()).remove(strip)
        if sound and not sound.users:
            bpy.data.sounds.remove(sound)
