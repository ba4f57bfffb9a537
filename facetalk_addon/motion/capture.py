"""Build a Performance from motion that was captured or made elsewhere."""

import math

import numpy as np

from ..arrays import Floats
from ..speech.silence import silent_utterance
from ..speech.utterance import RATE, SETTLING_S
from .channels import GAZE, HEAD, PART_OF, SEAL, TUCK
from .mouth.viseme_weights import nearest_visemes
from .performance import Channels, Performance
from .signals import ease, sample_count

ROUNDS = 8  # Of correction. One is too few: frames may share a sample, or it may be at its limit.
AT_REST = 0.01
CONTACT = 0.8  # A peak this high is a blink or a closure, and must show on a frame.
CONTACTS = (SEAL, TUCK, "blink_left", "blink_right", "eyeBlinkLeft", "eyeBlinkRight")


def from_capture(
    times: Floats, channels: Channels, fps: float, shapes: Channels | None = None
) -> Performance:
    """Return a Performance for curves that are sampled at `times`, which rise from zero.

    A channel that is left out rests. `shapes` are ARKit weights.
    """
    curves = {**channels, **(shapes or {})}
    rests = all(abs(values[-1]) < AT_REST for values in curves.values())
    utterance = silent_utterance(max(times[-1] + SETTLING_S * (not rests), 1 / fps))
    length = sample_count(utterance.duration)

    def sampled(name: str) -> Floats:
        if name not in curves or not curves[name].any():
            return np.zeros(length)
        values = resample(times, curves[name], fps, length, has_contacts=name in CONTACTS)
        values[-1] = 0  # It may fall just before the last frame.
        return values if name in (*HEAD, *GAZE) else values.clip(0, 1)

    face = {name: sampled(name) for name in (*PART_OF, *HEAD, *GAZE)}
    weights = {name: sampled(name) for name in shapes or ()}
    visemes = nearest_visemes(face)
    return Performance(utterance, fps, face, (), visemes=visemes, is_captured=True, shapes=weights)


def resample(
    times: Floats, values: Floats, fps: float, length: int, *, has_contacts: bool = False
) -> Floats:
    """Resample to RATE a second, keeping each frame's value exact, and ease to rest at the end."""

    def at(now: Floats) -> Floats:
        return np.interp(now, times, values) * ease(1 - (now - times[-1]) / (SETTLING_S - 0.02))

    samples = at(np.arange(length) / RATE)
    frames = np.arange(math.floor((length - 1) / RATE * fps) + 1)
    wanted = at(frames / fps)
    if has_contacts:
        around = np.pad(values, 1)
        peaks = np.flatnonzero((values >= np.maximum(around[:-2], around[2:])) & (values > CONTACT))
        nearest_frames = np.rint(times[peaks] * fps).astype(int).clip(0, frames[-1])
        np.maximum.at(wanted, nearest_frames, values[peaks])
    # A frame falls between two samples, which would cut its corner off.
    places = frames * RATE / fps
    before, after = np.floor(places + 1e-6).astype(int), np.ceil(places - 1e-6).astype(int)
    pairs = np.r_[before, after]
    counts = np.bincount(pairs, None, length).clip(1)
    for _ in range(ROUNDS):
        miss = wanted - np.interp(places, np.arange(length), samples)
        samples += np.bincount(pairs, np.r_[miss, miss], length) / counts
        samples = samples.clip(min(values.min(), 0), max(values.max(), 0))
    is_extreme = (wanted >= values.max()) | (wanted <= values.min())
    is_extreme &= fps <= RATE / 2 or wanted > CONTACT
    samples[before[is_extreme]] = samples[after[is_extreme]] = wanted[is_extreme]
    return samples
