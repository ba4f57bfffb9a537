"""Pack a line's own sound into the .blend, keeping what the user has done to its strip."""

import hashlib
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import cast

import bpy

from ...formats.audio import wav
from ...formats.audio.read_audio import is_lossless
from ...motion.performance import Performance
from ...rigs.controls import quoted
from .. import compat
from ..data.line_store import Line
from . import sequencer
from .sequencer import OWNER

LARGEST_BYTES = 60e6  # Blender keeps several copies of a packed file in memory.
_DIGEST = "facetalk_sound"
_MIX = ("volume", "pan", "mute")


def place(
    scene: bpy.types.Scene,
    line: Line,
    performance: Performance,
    channel: int,
    replaced: Sequence[Line],
    recording: Path | None,
) -> None:
    """Give the line a sound strip. If the sound is as it was, the replaced strips serve."""
    digest = hashlib.sha256(performance.utterance.audio.samples.tobytes()).hexdigest()[:16]
    shifts = {old.id: line.start_frame - old.start_frame for old in replaced}
    old_strips = [strip for strip in compat.sound_strips(scene) if strip.get(OWNER) in shifts]
    if same := [strip for strip in old_strips if strip.get(_DIGEST) == digest]:
        for strip in same:
            if shift := shifts[strip[OWNER]]:
                strip.channel = channel
                if compat.content_start(strip) != line.start_frame:  # Or it was dragged there.
                    compat.slide_strip(strip, shift)
            strip[OWNER] = line.id
        return
    mix, fades, shift = {}, [], 0  # A new strip inherits the first old one's mix and fades.
    if old_strips:
        first = old_strips[0]
        mix, shift = {name: getattr(first, name) for name in _MIX}, shifts[first[OWNER]]
        fades = [c for c in compat.active_fcurves(scene) if f"{quoted(first.name)}." in c.data_path]
    for curve in fades:  # Blender would delete them with their strip.
        curve.data_path = curve.data_path.rpartition(".")[2]
    for strip in old_strips:
        sequencer.remove_strip(scene, strip)
    strip = _new_strip(scene, line, performance, channel, recording)
    for setting, value in mix.items():
        setattr(strip, setting, value)
    for curve in fades:
        curve.data_path = strip.path_from_id(curve.data_path)
        for key in curve.keyframe_points:
            for point in key.co, key.handle_left, key.handle_right:
                point.x += shift
    strip[OWNER], strip[_DIGEST], strip.show_waveform = line.id, digest, True
    sequencer.enable_audio_sync(scene)


def _new_strip(
    scene: bpy.types.Scene, line: Line, acted: Performance, channel: int, recording: Path | None
) -> compat.SoundStrip:
    """Add a strip with packed sound. Lossy files go in as WAV: Blender plays MP3s 25 ms early."""
    words = " ".join(timed.word.text for timed in acted.utterance.words[:5]).strip()
    title = recording.stem if recording else words
    name = "".join(filter(str.isprintable, title))[:40] or "FaceTalk"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"facetalk_{line.id}.wav")
        if recording and is_lossless(recording) and recording.stat().st_size <= LARGEST_BYTES:
            path = shutil.copyfile(recording, path.with_suffix(recording.suffix[:6] or ".wav"))
        else:
            wav.write(acted, path)
        new = compat.strips(scene).new_sound(name, str(path), channel, line.start_frame)
        strip = cast(compat.SoundStrip, new)
        strip.sound.pack()
        # The sequencer paints a strip red if its path does not exist, packed or not. This one
        # always does, and unpacking then names the file after the sound.
        strip.sound.filepath = "./"
    return strip
