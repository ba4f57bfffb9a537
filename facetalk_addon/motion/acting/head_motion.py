"""A head with weight: it leans after the eyes, overshoots a little, and is never dead still."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.random import Generator

from ...arrays import Floats
from ...speech.utterance import RATE
from ..channels import GAZE_PITCH, GAZE_YAW, HEAD_PITCH, HEAD_ROLL, HEAD_YAW
from ..performance import Channels, Gesture
from ..signals import max_envelope, smooth
from .context import ActingContext

SPRING_HZ, DAMPING = 3.0, 0.55
FOLLOWS_GAZE = 0.22
SWAY_DEG = {HEAD_PITCH: 0.45, HEAD_YAW: 0.8, HEAD_ROLL: 0.16}
SWAY_HZ = (0.07, 0.45)
STILLNESS = 0.7  # How much of the sway stops while thinking.
SENTENCE_YAW_DEG = (1.0, 3.2)
TILT_DEG, TILTING_S = {HEAD_PITCH: (-1.8, 0.3), HEAD_ROLL: (-1.4, 1.4)}, 1.9


def sentence_yaws(take: ActingContext) -> Iterator[Gesture]:
    """Each sentence is said with the head turned a little differently."""
    rng = take.rng("postures")
    start, side = 0.0, rng.choice((-1, 1))
    for phrase in take.utterance.phrases:
        if phrase.ending.ends_sentence and phrase.end - start > 1.2:
            side *= rng.choice((-1, -1, 1))
            size = take.style.head * take.vigour(phrase.start, 0)
            pose = {HEAD_YAW: side * rng.uniform(*SENTENCE_YAW_DEG) * size}
            release = max(take.silence_after(phrase) - 0.3, start + 0.8)
            yield Gesture("", start, start + 0.8, release, release + 0.8, pose)
            start = release


def phrase_tilts(take: ActingContext) -> Iterator[Gesture]:
    """Rises that all start from one level and come back to it would look like bobbing."""
    rng, start = take.rng("carriage"), -TILTING_S / 3
    for phrase in take.utterance.phrases:
        start = max(start, phrase.start - TILTING_S)
        if (release := phrase.end - TILTING_S / 3) > start + TILTING_S:
            pose = {n: take.style.head * rng.uniform(*span) for n, span in TILT_DEG.items()}
            yield Gesture("", start, start + TILTING_S, release, release + TILTING_S, pose)
            start = release


def turns_with_gaze(take: ActingContext, looks: Sequence[Gesture]) -> Iterator[Gesture]:
    share = FOLLOWS_GAZE * min(take.style.head, 1.2)
    for look in looks:
        pose = {HEAD_PITCH: share * look.pose[GAZE_PITCH], HEAD_YAW: share * look.pose[GAZE_YAW]}
        peak = look.start + 0.45
        yield Gesture("", look.start, peak, look.release, max(peak, look.release + 0.45), pose)


def add_inertia(take: ActingContext, wanted: Channels, searches: Sequence[Gesture]) -> Channels:
    length = len(wanted[HEAD_PITCH])
    rng = take.rng("sway")
    alive = take.style.head * (1 - STILLNESS * smooth(max_envelope(searches, length), 0.15))
    alive *= take.gain[:length]
    return {
        name: _damped_spring(wanted[name]) + degrees * alive * _sway(rng, length)
        for name, degrees in SWAY_DEG.items()
    }


def _damped_spring(target: Floats) -> Floats:
    """A damped spring, started early by its own delay so that the beats stay on time."""
    time, turn = np.arange(RATE) / RATE, 2 * np.pi * SPRING_HZ
    response = np.exp(-DAMPING * turn * time) * np.sin(turn * np.sqrt(1 - DAMPING**2) * time)
    delay = round(RATE * 2 * DAMPING / turn)
    return np.convolve(target, response / response.sum())[delay : delay + len(target)]


def _sway(rng: Generator, length: int, waves: int = 6) -> Floats:
    """Slow waves that never fall into step. Their spread is about 1."""
    hertz = np.geomspace(*SWAY_HZ, waves) * rng.uniform(0.85, 1.15, waves)
    sizes = hertz**-0.4
    phases = np.outer(np.arange(length) / RATE, hertz) + rng.random(waves)
    return (np.sin(2 * np.pi * phases) * sizes).sum(axis=1) / np.sqrt(np.sum(sizes**2) / 2)
