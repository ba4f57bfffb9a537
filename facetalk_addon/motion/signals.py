"""Easing, smoothing and summing for curves that have RATE samples a second."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import Floats, Ints
from ..speech.utterance import RATE
from .channels import PART_OF
from .performance import Channels, Gesture, Pose


def sample_count(duration: float) -> int:
    return int(duration * RATE) + 1


def ease(x: Floats) -> Floats:
    """Return the smoothstep of x, which rises from 0 to 1 and is flat at both ends."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


def smooth(values: Floats, seconds: float) -> Floats:
    """Return the values under a Gaussian blur whose standard deviation is `seconds`."""
    reach = math.ceil(3 * seconds * RATE)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / (seconds * RATE)) ** 2)
    return np.convolve(np.pad(values, reach, "edge"), kernel / kernel.sum(), "valid")


def samples_in_spans(starts: Floats, ends: Floats, length: int) -> tuple[Ints, Ints]:
    """Return the index of every sample in every span, and the span that each belongs to."""
    first = np.clip(np.ceil(starts * RATE - 1e-6), 0, length).astype(int)
    counts = np.maximum(np.clip(np.floor(ends * RATE + 1e-6) + 1, 0, length).astype(int) - first, 0)
    owner = np.repeat(np.arange(len(first)), counts)
    return np.arange(len(owner)) + np.repeat(first - np.cumsum(counts) + counts, counts), owner


def _envelopes(gestures: Sequence[Gesture], length: int) -> tuple[Ints, Ints, Floats]:
    """Return the samples that the gestures cover, with each one's gesture and its weight there."""
    times = np.array([(g.start, g.peak, g.release, g.end) for g in gestures]).reshape(-1, 4)
    samples, owner = samples_in_spans(times[:, 0], times[:, 3], length)
    start, peak, release, end = times[owner].T
    now = samples / RATE
    rise = ease(1 - (peak - now) / np.maximum(peak - start, 1e-3))
    return samples, owner, rise * ease(1 - (now - release) / np.maximum(end - release, 1e-3))


def max_envelope(gestures: Sequence[Gesture], length: int) -> Floats:
    """Return the weight, from 0 to 1, of the strongest gesture on each sample, ignoring poses."""
    samples, _, weights = _envelopes(gestures, length)
    result = np.zeros(length)
    np.maximum.at(result, samples, weights)
    return result


def sum_gestures(gestures: Iterable[Gesture], length: int) -> Channels:
    """Return the curves of all the gestures' poses combined. Any other channel reads as zero.

    Angles add. A muscle mostly follows its strongest pull, or two raises would jam the brows up.
    """
    posed = [gesture for gesture in gestures if gesture.pose]
    samples, owner, weights = _envelopes(posed, length)
    channels: Channels = defaultdict(lambda: np.zeros(length))
    for name in dict.fromkeys(name for gesture in posed for name in gesture.pose):
        amounts = np.array([gesture.pose.get(name, 0.0) for gesture in posed])
        power = 3 if name in PART_OF else 1
        total = np.bincount(samples, (weights * amounts[owner]) ** power, length)
        channels[name] += np.cbrt(total) if name in PART_OF else total
    return channels


def scaled(pose: Pose, factor: float) -> dict[str, float]:
    return {name: factor * amount for name, amount in pose.items()}


def around_frame(frame: int, fps: float) -> tuple[float, float]:
    """Return the times of the samples just before and after a frame, to hold a pose across it."""
    place = frame * RATE / fps
    return math.floor(place + 1e-6) / RATE, math.ceil(place - 1e-6) / RATE
