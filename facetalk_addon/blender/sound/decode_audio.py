"""Sound through Blender's own decoders: M4A, videos, and strips in the sequencer."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...errors import InputError
from ...formats.audio.read_audio import needs_blender, read_recording
from ...limits import check_time
from ...speech.utterance import Audio, Recording
from .. import compat

MIX_HZ = 48000


def decode(scene: bpy.types.Scene | None, audio: Any) -> Path | Recording | None:
    """A path or a sound strip, as something that `perform` can take without Blender."""
    if audio is None:
        return None
    if isinstance(audio, Path):
        return _from_file(audio) if needs_blender(audio) else audio
    return _from_strip(scene, audio)


def _from_file(path: Path) -> Recording:
    _require_sound(f"decode '{path.name}'. Convert it to WAV")
    if not str(path).isprintable():  # Blender cannot take a name that is not UTF-8.
        with tempfile.TemporaryDirectory(prefix="facetalk-") as folder:
            return _from_file(shutil.copyfile(path, Path(folder, "recording")))
    import soundfile

    try:
        import aud
    except ImportError:  # Debian builds Blender without it.
        return _from_temporary_strip(path)
    with tempfile.TemporaryDirectory(prefix="facetalk-") as folder:
        decoded = Path(folder, "sound.wav")
        try:
            sound = aud.Sound(str(path.absolute()))
            check_time(max(sound.length, 0) / sound.specs[0], f"'{path.name}'")
            rate, samples = round(sound.specs[0]), sound.data()
        except aud.error:
            raise _not_sound(path) from None
        soundfile.write(decoded, samples, rate, "FLOAT", format="W64")
        del samples
        return read_recording(decoded, name=path.name)


def _from_temporary_strip(path: Path) -> Recording:
    """Through a strip in a scene of its own. A strip may start a few milliseconds off."""
    scene, before = bpy.data.scenes.new("FaceTalk"), set(bpy.data.sounds)
    try:
        scene.render.fps = 100
        try:
            strip = compat.strips(scene).new_sound(path.name, str(path.absolute()), 1, 0)
        except RuntimeError:
            raise _not_sound(path) from None
        if strip is None or compat.strip_span(strip)[1] <= 1:
            raise _not_sound(path)
        return _from_strip(scene, strip)
    finally:
        bpy.data.scenes.remove(scene)
        for sound in set(bpy.data.sounds) - before:
            bpy.data.sounds.remove(sound)


def _not_sound(path: Path) -> InputError:
    return InputError(
        f"'{path.name}' is not a sound file, or a video with sound. Choose another file."
    )


def _from_strip(scene: bpy.types.Scene, strip: Any) -> Recording:
    """What the strip plays between its handles, with its offset and retiming, at full volume."""
    _require_sound("play a sound strip. Use bpy 4.5 or later")
    if getattr(strip, "type", None) != "SOUND" or strip not in compat.all_strips(scene):
        name = getattr(strip, "name", strip)
        raise InputError(f"{name!r} is not a sound strip of the scene. Give one, or a file's path.")
    start, stop = compat.audible_span(strip)
    if stop <= start:
        raise InputError(f"No part of the strip '{strip.name}' plays. Move it after frame 0.")
    seconds = (stop - start) * scene.render.fps_base / scene.render.fps
    check_time(seconds, f"The strip '{strip.name}'")
    sound = strip.sound
    if sound is None or not (
        sound.packed_file or Path(bpy.path.abspath(sound.filepath, library=sound.library)).is_file()
    ):
        raise InputError(f"The file of the strip '{strip.name}' is missing. Relink it first.")
    with (
        tempfile.TemporaryDirectory(prefix="facetalk-") as folder,
        _solo_scene(scene, strip) as copy,
    ):
        mixed = Path(folder, "strip.wav")
        with bpy.context.temp_override(scene=copy, view_layer=copy.view_layers[0]):
            bpy.ops.sound.mixdown(filepath=str(mixed), container="WAV", codec="PCM", format="F32")
        whole = read_recording(mixed, name=strip.name)
    # Blender mixes whole buffers, and so runs on a little.
    parts = (Audio(a.samples[: int(seconds * a.rate)], a.rate) for a in (whole.audio, whole.clear))
    return Recording(*parts)


@contextmanager
def _solo_scene(scene: bpy.types.Scene, strip: Any) -> Iterator[bpy.types.Scene]:
    """A copy of the scene in which only this strip sounds. The user's own is not touched."""
    before = set(bpy.data.actions)
    copy = scene.copy()
    try:
        copy.animation_data_clear()
        for holder in copy.collection.objects, copy.collection.children:
            for each in list(holder):
                holder.unlink(each)
        own = next(each for each in compat.all_strips(copy) if each.name == strip.name)
        for each in compat.all_strips(copy):
            each.mute = each != own and each.type != "META"
            for channel in getattr(each, "channels", ()):
                channel.mute = False
        for channel in copy.sequence_editor.channels:
            channel.mute = False
        own.volume, own.pan, copy.audio_volume, copy.use_audio = 1, 0, 1, True
        copy.render.ffmpeg.audio_channels, copy.render.ffmpeg.audio_mixrate = "STEREO", MIX_HZ
        copy.render.ffmpeg.audio_volume = 1
        start, stop = compat.audible_span(strip)
        copy.frame_start, copy.frame_end = start, stop - 1
        yield copy
    finally:
        bpy.data.scenes.remove(copy)
        for action in set(bpy.data.actions) - before:
            bpy.data.actions.remove(action)


def _require_sound(what: str) -> None:
    if not compat.HAS_SOUND:
        raise InputError(f"This Blender is built without sound, so it cannot {what}.")
