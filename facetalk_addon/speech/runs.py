"""The runs of words that a voice engine is given, and helpers to shape the sound it returns."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..script.script import Delivery, Ending, Word
from .utterance import Audio, Phone

PEAK = 20000  # Leaves room for an angry or a stressed word to be louder.
EMPHASIS_GAIN = 0.25
FADE_S = 0.008


@dataclass(frozen=True)
class Run:
    """A phrase, or the part of one that has one voice."""

    words: list[Word]
    ending: Ending


@dataclass(frozen=True)
class SpokenRun:
    """A run's sound, and the phones of each of its words, timed from its first sample."""

    audio: Audio
    phones: list[list[Phone]]
    phonemes: str = ""  # eSpeak's phoneme text, if it was asked for.


def rate_and_pitch(word: Word) -> tuple[float, float]:
    return word.delivery.rate, word.delivery.pitch


def mean_delivery(words: Sequence[Word]) -> Delivery:
    """Return the words' mean rate and pitch, within what a natural voice can do."""
    rate, pitch = np.mean([rate_and_pitch(word) for word in words], axis=0)
    return Delivery(rate=float(np.clip(rate, 0.3, 3)), pitch=float(np.clip(pitch, -12, 12)))


def shift_pitch(sound: Floats, factor: float) -> Floats:
    """Resample sound as a tape is sped up. Ask the voice for the opposite change of pace."""
    import soxr

    return sound if factor == 1 else soxr.resample(sound, factor * 1000, 1000)


def normalizing_gain(sound: Floats) -> float:
    """Return the factor that brings a sound's peak to PEAK."""
    return PEAK / max(float(np.abs(sound).max(initial=0)), 1e-3)


def apply_volumes(
    sound: Floats, rate: int, phones: list[list[Phone]], words: Sequence[Word]
) -> SpokenRun:
    """Give each word its volume and emphasis, and fade the ends, which may have been cut."""
    said = [(word.delivery, own) for word, own in zip(words, phones, strict=True) if own]
    times = [0.0, *(time for _, own in said for time in (own[0].start + 0.02, own[-1].end - 0.02))]
    gains = np.repeat([d.volume * (1 + EMPHASIS_GAIN * d.emphasis) for d, _ in said] or [1.0], 2)
    now = np.arange(len(sound)) / rate
    gain = np.interp(now, np.maximum.accumulate(times), np.r_[gains[0], gains][: len(times)])
    fade = np.clip(np.minimum(now, len(sound) / rate - now) / FADE_S, 0, 1)
    samples = np.clip(sound * gain * fade, -32768, 32767)
    return SpokenRun(Audio(np.rint(samples).astype(np.int16), rate), phones)
