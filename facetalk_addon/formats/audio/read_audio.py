"""Read a sound file by its content, whatever its name, a block at a time."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...errors import InputError
from ...limits import check_time
from ...speech.utterance import RECOGNITION_HZ, Audio, Recording
from . import integrity
from .downmix import voice_weights

BLOCK = 1 << 16
LOWEST_HZ, HIGHEST_HZ = 4000, 48000  # A higher rate is brought down, to spare the memory.
SHORTEST_S = 0.05
_PLAIN_FORMATS = ("WAV", "WAVEX", "FLAC", "AIFF")
RUMBLE_HZ = 72  # Below this are traffic, wind and the mains, but no voice worth following.
FULL_LEVEL = 24000  # For all but the loudest few samples, so that a click cannot keep a voice down.


def needs_blender(path: Path) -> bool:
    """Tell whether only Blender might decode this file, as with M4A or a video."""
    integrity.check_file(path, path.name)
    if header := _header(path):
        return header.format == "MP3" and integrity.hides_its_length(path)
    return not integrity.is_libsndfile_format(path)


def is_lossless(path: Path) -> bool:
    header = _header(path)
    plain = header and header.subtype.startswith(("PCM", "FLOAT", "DOUBLE"))
    return bool(plain and header.channels <= 2 and header.format in _PLAIN_FORMATS)


def _header(path: Path) -> Any:
    import soundfile

    try:
        return soundfile.info(_name(path))
    except (soundfile.LibsndfileError, TypeError):  # It takes a name ending in .raw at its word.
        return None


def read_recording(path: Path, *, name: str | None = None) -> Recording:
    """Read a sound file as mono, with a levelled copy for analysis. Messages call it `name`."""
    import soundfile

    name = name or path.name
    if needs_blender(path):
        raise InputError(
            f"'{name}' cannot be read without Blender, if it is sound at all. "
            "Convert it to WAV, or use the panel, speak() or the facetalk command."
        )
    try:
        with _open(path) as file:
            integrity.check_header(file.extra_info, name)
            rate = file.samplerate
            if rate < LOWEST_HZ:
                raise InputError(f"'{name}' has only {rate} samples a second. Use 8000 or more.")
            if file.frames < 2**62:  # Or it is not known.
                check_time(file.frames / rate, f"'{name}'")
            channels = np.concatenate([*_resample(_read_blocks(file, name), rate, RECOGNITION_HZ)])
        if len(channels) < SHORTEST_S * RECOGNITION_HZ:
            raise InputError(f"'{name}' holds next to no sound. Record or export it again.")
        mix = voice_weights(channels)
        clear = Audio(_normalize(channels @ mix), RECOGNITION_HZ)
        del channels
        with _open(path) as file:
            samples, kept_rate = bytearray(), min(rate, HIGHEST_HZ)
            mono = ((block @ mix)[:, None] for block in _read_blocks(file, name))
            for block in _resample(mono, rate, kept_rate):
                samples += _as_16_bits(block * 32768).tobytes()
    except soundfile.LibsndfileError as error:
        raise integrity.truncated_error(name) from error
    return Recording(Audio(np.frombuffer(samples, np.int16), kept_rate), clear)


def _name(path: Path) -> str | bytes:
    """Return the path as soundfile takes it: outside Windows as bytes, which need not be UTF-8."""
    return str(path) if os.name == "nt" else os.fsencode(path)


def _open(path: Path) -> Any:
    import soundfile

    class Stream(soundfile.SoundFile):
        def seekable(self) -> bool:
            return False  # Or it seeks after each block, which garbles an MP3.

    return Stream(_name(path))


def _read_blocks(file: Any, name: str) -> Iterator[Floats]:
    done = 0
    while len(block := file.read(BLOCK, dtype="float32", always_2d=True)):
        yield np.clip(np.nan_to_num(block, posinf=0, neginf=0), -1e6, 1e6)
        done += len(block)
        check_time(done / file.samplerate, f"'{name}'")
    integrity.check_length(file, done, name)


def _resample(blocks: Iterable[Floats], rate: int, wanted: int) -> Iterator[Floats]:
    import soxr

    resampler, block = None, np.zeros((0, 1), np.float32)
    for block in blocks:
        resampler = resampler or soxr.ResampleStream(rate, wanted, block.shape[1])
        yield block if rate == wanted else resampler.resample_chunk(block)
    yield resampler.resample_chunk(block[:0], last=True) if resampler else block


def _normalize(samples: Floats) -> Ints:
    """Remove the rumble from a recording, and bring it to full level in 16 bits."""
    import soxr

    samples -= samples.mean(dtype=np.float64)
    low = soxr.resample(samples, RECOGNITION_HZ, 2 * RUMBLE_HZ)
    low = soxr.resample(low, 2 * RUMBLE_HZ, RECOGNITION_HZ)
    samples[: len(low)] -= low[: len(samples)]
    usable = len(samples) // 160 * 160
    peaks = np.abs(samples[:usable]).reshape(-1, 160).max(axis=1)
    loud = np.sort(peaks)[-min(5, len(peaks))]
    samples *= FULL_LEVEL / loud if loud > 1e-7 else 0
    return _as_16_bits(samples)


def _as_16_bits(samples: Floats) -> Ints:
    return np.rint(np.clip(samples, -32768, 32767, out=samples), out=samples).astype(np.int16)
