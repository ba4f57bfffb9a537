"""A line's own sound, packed into the .blend. What the user has done to its strip stays."""

import hashlib
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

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
    """If the sound is as it was, so are its strips. A new one inherits the mix and the fades."""
    digest = hashlib.sha256(performance.utterance.audio.samples.tobytes()).hexdigest()[:16]
    starts = {old.id: old.start_frame for old in replaced}
    were = [strip for strip in compat.all_strips(scene) if strip.get(OWNER) in starts]
    if same := [strip for strip in were if strip.get(_DIGEST) == digest]:
        for strip in same:
            if shift := line.start_frame - starts[strip[OWNER]]:
                strip.channel = channel
                compat.slide_strip(strip, shift * (compat.content_start(strip) != line.start_frame))
            strip[OWNER] = line.id
        return
    mix = {name: getattr(strip, name) for strip in were[:1] for name in _MIX}
    curves = getattr(compat.active_channelbag(scene), "fcurves", ())
    fades = [c for strip in were[:1] for c in curves if f"{quoted(strip.name)}." in c.data_path]
    shift = line.start_frame - starts[were[0][OWNER]] if were else 0
    for curve in fades:  # Blender would delete them with their strip.
        curve.data_path = curve.data_path.rpartition(".")[2]
    for strip in were:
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
) -> Any:
    """A compressed recording is packed as it was analysed: Blender plays MP3s 25 ms early."""
    words = " ".join(timed.word.text for timed in acted.utterance.words[:5]).strip()
    name = "".join(filter(str.isprintable, recording.stem if recording else words))[:40]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"facetalk_{line.id}.wav")
        if recording and is_lossless(recording) and recording.stat().st_size <= LARGEST_BYTES:
            path = shutil.copyfile(recording, path.with_suffix(recording.suffix[:6] or ".wav"))
        else:
            wav.write(acted, path)
        strips = compat.strips(scene)
        strip = strips.new_sound(name or "FaceTalk", str(path), channel, line.start_frame)
        strip.sound.pack()
        # The sequencer paints a strip red if its path does not exist, packed or not. This one
        # always does, and unpacking then names the file after the sound.
        strip.sound.filepath = "./"
    return strip
