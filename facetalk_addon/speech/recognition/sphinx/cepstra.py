"""Compute the acoustic model's features: mel cepstra, less the room and the microphone."""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....arrays import Bools, Floats, Ints
from ...utterance import RECOGNITION_HZ
from . import acoustic_model

# These are the model's own: it was trained on cepstra made this way.
HOP, WINDOW, FFT = 160, 410, 512
EMPHASIS = 0.97
BANDS, LOWEST_HZ, HIGHEST_HZ = 25, 130, 6800
CEPSTRA, LIFTER = 13, 22

# How much higher than an adult's a voice's formants may be: a child's are, or a cartoon's.
WARPS = (1.0, 0.9, 1.1, 1.22, 1.36, 1.5)
NOISE_PERCENTILE, NOISE_REACH = 20, 500  # Of the frames this near that lack a full voice.
OVERSUBTRACTION, LEAST_GAIN, GAIN_SPREAD = 2.0, 0.015, 2
FLOOR_DB, VALLEY_DB = 55, 24  # No band is further below the speech, or below its own frame.
MEAN_REACH = 400
# A word or a note alone is too little to take a mean over, so it is mixed with that of talk. The
# first number, the energy, counts from the loud frames.
USUAL_MEAN, USUAL_FRAMES = (-18, 5, 0, 8, 0, -1, -3, -5, -3, -1, 2, -3, 0), 30
BLOCK = 2000


def mel_bands(samples: Ints, numbers: Ints) -> Floats:
    """Return the power by frame, warp and mel band. Frame n is centred on n / 100 seconds."""
    padded = np.pad(samples, (WINDOW // 2 + 1, WINDOW + HOP))
    windows = sliding_window_view(padded, WINDOW + 1)[::HOP]
    filters = np.concatenate([_mel_filters(warp) for warp in WARPS]).T
    blocks = []
    for start in range(0, len(numbers), BLOCK):
        block = windows[numbers[start : start + BLOCK]]
        spectrum = np.fft.rfft((block[:, 1:] - EMPHASIS * block[:, :-1]) * np.hamming(WINDOW), FFT)
        blocks.append(((spectrum.real**2 + spectrum.imag**2) @ filters).astype(np.float32))
    return np.concatenate(blocks).reshape(len(numbers), len(WARPS), BANDS)


@cache
def _mel_filters(warp: float) -> Floats:
    mels = np.linspace(np.log1p(LOWEST_HZ / 700), np.log1p(HIGHEST_HZ / 700), BANDS + 2)
    hertz = 700 * np.expm1(mels)
    knee = 0.7 * HIGHEST_HZ / max(warp, 1)
    hertz = np.interp(hertz, (0, knee, RECOGNITION_HZ / 2), (0, knee * warp, RECOGNITION_HZ / 2))
    edges = hertz * FFT / RECOGNITION_HZ
    bins = np.arange(FFT // 2 + 1)
    triangles = [np.interp(bins, edges[band : band + 3], (0, 1, 0)) for band in range(BANDS)]
    return triangles / np.sum(triangles, axis=1, keepdims=True)


def features(bands: Floats, counted: Bools, is_full: Bools) -> Floats:
    """Return the cepstra, their slopes and their curvatures. `counted` flags the speech."""
    order = np.arange(CEPSTRA)
    cosines = np.cos(np.pi / BANDS * np.outer(np.arange(BANDS) + 0.5, order))
    lifter = 1 + LIFTER / 2 * np.sin(np.pi * order / LIFTER)
    cosines *= lifter * np.sqrt((1 + (order > 0)) / BANDS)
    cepstra = np.log(_suppress_noise(bands, counted, is_full)) @ cosines
    # Taking away the mean takes away the microphone, the room and the gain.
    at = np.flatnonzero(counted)
    sums = np.cumsum(np.vstack([np.zeros(CEPSTRA), cepstra[at]]), axis=0)
    first = np.clip(np.cumsum(counted) - MEAN_REACH, 0, max(len(at) - 2 * MEAN_REACH, 0))
    stop = np.minimum(first + 2 * MEAN_REACH, len(at))
    usual = np.r_[np.percentile(cepstra[at, 0], 90), [0] * (CEPSTRA - 1)] + USUAL_MEAN
    counts = stop - first + USUAL_FRAMES
    cepstra -= (sums[stop] - sums[first] + USUAL_FRAMES * usual) / counts[:, None]
    # A scream or a synthesizer has sharper peaks than the model has heard, so tone those down.
    spread = cepstra[counted, 1:].std(axis=0) + 1e-9
    cepstra[:, 1:] *= np.minimum(acoustic_model.load_model().spread[1:] / spread, 1)
    padded = np.pad(cepstra, ((3, 3), (0, 0)), "edge")
    slopes = padded[4:] - padded[:-4]
    return np.hstack([cepstra, slopes[1:-1], slopes[2:] - slopes[:-2]]).astype(np.float32)


def _suppress_noise(bands: Floats, counted: Bools, is_full: Bools) -> Floats:
    """Turn down steady noise. Digital silence, which the model has never heard, gets a hiss."""
    floor = bands[counted].mean() * 10 ** (-FLOOR_DB / 10) + 1e-20
    bands = bands + floor * np.random.default_rng(0).gamma(6, 1 / 6, bands.shape)
    blur = np.array([1, 2, 3, 2, 1]) / 9
    power = sliding_window_view(np.pad(bands, ((2, 2), (0, 0)), "edge"), 5, 0) @ blur
    centres = np.arange(0, len(bands), NOISE_REACH // 2)
    levels = np.zeros((len(centres), BANDS))
    for row, centre in zip(levels, centres, strict=True):
        near = slice(max(0, centre - NOISE_REACH), centre + NOISE_REACH)
        if len(pauses := power[near][~is_full[near]]) >= 20:  # A held note is no noise.
            row[:] = np.percentile(pauses, NOISE_PERCENTILE, axis=0)
    noise = np.transpose([np.interp(np.arange(len(bands)), centres, band) for band in levels.T])
    gain = np.maximum(1 - OVERSUBTRACTION * noise / power, LEAST_GAIN)
    beside = np.abs(np.subtract.outer(np.arange(BANDS), np.arange(BANDS))) <= GAIN_SPREAD
    bands *= gain @ (beside / beside.sum(axis=0))
    return bands + bands.mean(axis=1, keepdims=True) * 10 ** (-VALLEY_DB / 10)
