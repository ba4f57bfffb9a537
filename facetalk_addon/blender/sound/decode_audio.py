"""Read sound through Blender's own decoders: M4A, videos, and strips in the sequencer."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import bpy

from ...errors import InputError
from ...formats.audio.read_audio import needs_blender, read_recording
from ...limits import check_time
from ...speech.utterance import Audio, Recording
from .. import compat
from ..compat import SoundStrip
from .sequencer import AudioSource

MIX_HZ = 48000


def decode(scene: bpy.types.Scene, audio: AudioSource | None) -> Path | Recording | None:
    """Return a file or a sound strip in a form that `perform` can read without Blender."""
    if isinstance(audio, Path):
        return decode_file(audio) if needs_blender(audio) else audio
    return None if audio is None else _decode_strip(scene, audio)


def decode_file(path: Path) -> Recording:
    """Decode a file that only Blender can read, such as an M4A or a video."""
    _require_sound(f"decode '{path.name}'. Convert it to WAV")
    if not str(path).isprintable():  # Blender cannot take a name that is not UTF-8.
        with _temporary_file("recording") as copy:
            return decode_file(shutil.copyfile(path, copy))
    import soundfile

    try:
        import aud
    except ImportError:  # Debian builds Blender without it.
        return _decode_as_strip(path)
    with _temporary_file("sound.wav") as decoded:
        try:
            sound = aud.Sound(str(path.absolute()))  # type: ignore[call-arg]
            check_time(max(sound.length, 0) / sound.specs[0], f"'{path.name}'")
            rate, samples = round(sound.specs[0]), sound.data()
        except aud.error:  # type: ignore[misc]
            raise _not_sound(path) from None
        soundfile.write(decoded, samples, rate, "FLOAT", format="W64")
        del samples
        return read_recording(decoded, name=path.name)


def _decode_as_strip(path: Path) -> Recording:
    """Decode a file as a strip in a scene of its own. It may start a few milliseconds off."""
    with _temporary(bpy.data.scenes, bpy.data.sounds):
        scene = bpy.data.scenes.new("FaceTalk")
        scene.render.fps = 100
        try:
            strip = compat.strips(scene).new_sound(path.name, str(path.absolute()), 1, 0)
        except RuntimeError:
            raise _not_sound(path) from None
        if strip is None or compat.strip_span(strip)[1] <= 1:
            raise _not_sound(path)
        return _decode_strip(scene, cast(SoundStrip, strip))


def _not_sound(path: Path) -> InputError:
    return InputError(
        f"'{path.name}' is not a sound file, or a video with sound. Choose another file."
    )


def _decode_strip(scene: bpy.types.Scene, strip: SoundStrip) -> Recording:
    """Return what the strip plays between its handles, with its retiming, at full volume."""
    _require_sound("play a sound strip. Use bpy 4.5 or later")
    if getattr(strip, "type", None) != "SOUND" or strip not in compat.sound_strips(scene):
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
    with _temporary_file("strip.wav") as mixed, _temporary(bpy.data.scenes, bpy.data.actions):
        copy = _solo_copy(scene, strip)
        with bpy.context.temp_override(scene=copy, view_layer=copy.view_layers[0]):
            bpy.ops.sound.mixdown(filepath=str(mixed), container="WAV", codec="PCM", format="F32")
        whole = read_recording(mixed, name=strip.name)
    # Blender mixes whole buffers, and so runs on a little.
    parts = (Audio(a.samples[: int(seconds * a.rate)], a.rate) for a in (whole.audio, whole.clear))
    return Recording(*parts)


def _solo_copy(scene: bpy.types.Scene, strip: SoundStrip) -> bpy.types.Scene:
    """Return a copy of the scene in which only this strip sounds, and that lasts as it does."""
    copy = scene.copy()
    copy.animation_data_clear()
    for thing in list(copy.collection.objects):
        copy.collection.objects.unlink(thing)
    for collection in list(copy.collection.children):
        copy.collection.children.unlink(collection)
    own = next(each for each in compat.sound_strips(copy) if each.name == strip.name)
    for each in compat.all_strips(copy):
        each.mute = each != own and each.type != "META"
    for holder in copy.sequence_editor, *compat.all_strips(copy):
        for channel in getattr(holder, "channels", ()):
            channel.mute = False
    own.volume, own.pan, copy.audio_volume, copy.use_audio = 1, 0, 1, True
    copy.render.ffmpeg.audio_channels, copy.render.ffmpeg.audio_mixrate = "STEREO", MIX_HZ
    copy.render.ffmpeg.audio_volume = 1
    start, stop = compat.audible_span(strip)
    copy.frame_start, copy.frame_end = start, stop - 1
    return copy


@contextmanager
def _temporary(*collections: Any) -> Iterator[None]:
    """Remove, in this order, whatever the block adds to these collections of `bpy.data`."""
    before = {block for collection in collections for block in collection}
    try:
        yield
    finally:
        for collection in collections:
            for block in set(collection) - before:
                collection.remove(block)


@contextmanager
def _temporary_file(name: str) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="facetalk-") as folder:
        yield Path(folder, name)


def _require_sound(what: str) -> None:
    if not compat.HAS_SOUND:
        raise InputError(f"This Blender is built without sound, so it cannot {what}.")
