"""Pitch, loudness and spectral tilt, measured from the sound alone.

Pitch follows Boersma (1993): the autocorrelation of a window, divided by the window's own.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arrays import Floats, Ints
from ..utterance import RATE, Audio, ProsodyTracks

LOWEST_HZ, HIGHEST_HZ = 60, 600
WINDOW_S = 2.7 / LOWEST_HZ
ANALYSIS_HZ = 5300  # A few harmonics are enough, and fewer samples are quicker.
VOICING = 0.48  # The least correlation that counts as a voice.
SILENCE_DB, NEARBY_S = 30, 1.5  # A frame this far below the loud parts nearby has no pitch.
DEEPEST_DB = 55  # Nor has a frame this far below the loudest of all.
OCTAVE_COST = 0.02  # Favours the higher of two candidates that fit equally.
STRAY_COST = 0.35  # For each octave away from the pitch nearby.
TILT_EDGE_HZ = 1000
BLOCK = 1000  # Frames analysed at once, which bounds the memory.


def analyse_prosody(audio: Audio) -> ProsodyTracks:
    step = max(1, audio.rate // ANALYSIS_HZ)
    rate = audio.rate / step
    size = round(WINDOW_S * rate)
    signal = np.pad(_decimate(audio, step), (size // 2, size))
    starts = np.rint(np.arange(int(audio.duration * RATE) + 1) * rate / RATE).astype(int)
    loudness = _loudness(signal, starts + size // 2, round(0.015 * rate))
    heard = np.flatnonzero(loudness > _threshold(loudness))
    pitch, tilt = np.zeros((2, len(starts)))
    if not len(heard):
        return ProsodyTracks(pitch, loudness, tilt)
    windows = sliding_window_view(signal, size)
    parts = np.split(starts[heard], range(BLOCK, len(heard), BLOCK))
    blocks = [_candidates(windows[part], rate) for part in parts]
    hertz, strength, tilt[heard] = map(np.concatenate, zip(*blocks, strict=True))
    pitch[heard] = _choose_pitch(hertz, strength)
    return ProsodyTracks(_remove_blips(pitch), loudness, tilt)


def _threshold(loudness: Floats) -> Floats:
    """Return the loudness below which a frame has no pitch. It is lower in quiet passages."""
    reach = round(NEARBY_S * RATE)
    around = sliding_window_view(np.pad(loudness, reach, "edge"), 2 * reach + 1)[::10]
    nearby = np.repeat(around.max(axis=1), 10)[: len(loudness)]
    loud = np.minimum(nearby, np.percentile(loudness, 98))
    return np.maximum(loud - SILENCE_DB, max(loudness.max() - DEEPEST_DB, -80))


def _decimate(audio: Audio, step: int) -> Floats:
    """Return every `step`th sample, low-passed by a triangular filter and scaled to ±1."""
    count = len(audio.samples) // step
    rows = audio.samples[: count * step].reshape(count, step).astype(np.float32)
    ramp = ((np.arange(step) + 0.5) / step**2 / 32768).astype(np.float32)
    signal = np.einsum("ij,j->i", rows, ramp[::-1])
    signal[1:] += np.einsum("ij,j->i", rows[:-1], ramp)
    return signal


def _loudness(signal: Floats, centres: Ints, reach: int) -> Floats:
    energy = np.cumsum(np.square(signal), dtype=np.float64)
    power = (energy[centres + reach] - energy[centres - reach]) / (2 * reach)
    return 10 * np.log10(np.maximum(power, 1e-10))


def _candidates(frames: Floats, rate: float, count: int = 4) -> tuple[Floats, Floats, Floats]:
    """Return each frame's best pitches, their strengths, and the frame's spectral tilt."""
    window = np.hanning(frames.shape[1] + 2)[1:-1]
    longest, shortest = int(rate / LOWEST_HZ) + 2, int(rate / HIGHEST_HZ)
    size = 128 * -(-(frames.shape[1] + longest) // 128)
    spectrum = np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * window, size)
    power = spectrum.real**2 + spectrum.imag**2 + 1e-20
    edge = round(TILT_EDGE_HZ * size / rate)
    tilt = 10 * np.log10(power[:, edge:].sum(axis=1) / power[:, :edge].sum(axis=1))
    of_window = np.fft.irfft(np.abs(np.fft.rfft(window, size)) ** 2)[:longest]
    correlation = np.fft.irfft(power)[:, :longest] / of_window
    correlation /= correlation[:, :1]
    before, here, after = (correlation[:, shortest + i : longest - 2 + i] for i in range(3))
    peaks = np.where((here > before) & (here >= after), here, -1)
    peaks -= OCTAVE_COST * np.log2(np.arange(shortest + 1, longest - 1) / shortest)
    best = np.argpartition(-peaks, count, axis=1)[:, :count]
    a, b, c, is_peak = (np.take_along_axis(x, best, 1) for x in (before, here, after, peaks > 0))
    offset = np.where(is_peak, 0.5 * (a - c) / np.minimum(a - 2 * b + c, -1e-9), 0)
    strength = np.where(is_peak, np.minimum(b + 0.25 * (c - a) * offset, 1), -1)
    return rate / (best + shortest + 1 + offset), strength, tilt


def _choose_pitch(hertz: Floats, strength: Floats) -> Floats:
    """Return each frame's pitch, or 0: first by strength, then leaning to sure choices nearby."""
    rows, octaves = np.arange(len(hertz)), np.log2(hertz)
    score = strength + OCTAVE_COST * octaves
    choice = score.argmax(axis=1)
    for reach in 40, 6:
        sure = np.flatnonzero(strength[rows, choice] > VOICING + 0.1)
        if not len(sure):
            break
        padded = np.pad(octaves[sure, choice[sure]], reach, "reflect")
        usual = np.interp(rows, sure, np.median(sliding_window_view(padded, 2 * reach + 1), axis=1))
        stray = np.maximum(np.abs(octaves - usual[:, None]) - 0.25, 0)
        choice = (score - STRAY_COST * stray).argmax(axis=1)
        fit = strength[rows, choice] - STRAY_COST * stray[rows, choice]
    return np.where(fit > VOICING, hertz[rows, choice], 0) if len(sure) else np.zeros(len(rows))


def _remove_blips(pitch: Floats) -> Floats:
    """Zero the pitch wherever it lasts fewer than three frames."""
    voiced = np.pad(pitch > 0, 2)
    in_three = voiced[:-2] & voiced[1:-1] & voiced[2:]
    return np.where(in_three[:-2] | in_three[1:-1] | in_three[2:], pitch, 0)
