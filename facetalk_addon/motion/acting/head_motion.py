"""The head's slow motion: it shifts its posture, follows the eyes, overshoots and sways."""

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


def sentence_yaws(context: ActingContext) -> Iterator[Gesture]:
    """Turn the head a little differently for each sentence."""
    rng = context.rng("postures")
    start, side = 0.0, rng.choice((-1, 1))
    for phrase in context.utterance.phrases:
        if phrase.ending.ends_sentence and phrase.end - start > 1.2:
            side *= rng.choice((-1, -1, 1))
            size = context.style.head * context.vigour(phrase.start, 0)
            pose = {HEAD_YAW: side * rng.uniform(*SENTENCE_YAW_DEG) * size}
            release = max(context.next_phrase_start(phrase) - 0.3, start + 0.8)
            yield Gesture("", start, start + 0.8, release, release + 0.8, pose)
            start = release


def phrase_tilts(context: ActingContext) -> Iterator[Gesture]:
    """Tilt the head anew for each long phrase. Beats that all start level look like bobbing."""
    rng, start = context.rng("carriage"), -TILTING_S / 3
    for phrase in context.utterance.phrases:
        start = max(start, phrase.start - TILTING_S)
        if (release := phrase.end - TILTING_S / 3) > start + TILTING_S:
            pose = {n: context.style.head * rng.uniform(*span) for n, span in TILT_DEG.items()}
            yield Gesture("", start, start + TILTING_S, release, release + TILTING_S, pose)
            start = release


def turns_with_gaze(context: ActingContext, looks: Sequence[Gesture]) -> Iterator[Gesture]:
    share = FOLLOWS_GAZE * min(context.style.head, 1.2)
    for look in looks:
        pose = {HEAD_PITCH: share * look.pose[GAZE_PITCH], HEAD_YAW: share * look.pose[GAZE_YAW]}
        peak = look.start + 0.45
        yield Gesture("", look.start, peak, look.release, max(peak, look.release + 0.45), pose)


def add_inertia(context: ActingContext, face: Channels, searches: Sequence[Gesture]) -> None:
    """Give the head weight, and a slow sway that mostly stops during a search for a word."""
    rng, length = context.rng("sway"), context.length
    alive = context.style.head * (1 - STILLNESS * smooth(max_envelope(searches, length), 0.15))
    alive *= context.agitation_gain[:length]
    for name, degrees in SWAY_DEG.items():
        face[name] = _damped_spring(face[name]) + degrees * alive * _sway(rng, length)


def _damped_spring(target: Floats) -> Floats:
    """Return the target as a damped spring follows it, less the delay, so beats stay on time."""
    time, turn = np.arange(RATE) / RATE, 2 * np.pi * SPRING_HZ
    response = np.exp(-DAMPING * turn * time) * np.sin(turn * np.sqrt(1 - DAMPING**2) * time)
    delay = round(RATE * 2 * DAMPING / turn)
    return np.convolve(target, response / response.sum())[delay : delay + len(target)]


def _sway(rng: Generator, length: int, waves: int = 6) -> Floats:
    """Return a sum of slow waves that never fall into step, with a standard deviation near 1."""
    hertz = np.geomspace(*SWAY_HZ, waves) * rng.uniform(0.85, 1.15, waves)
    sizes = hertz**-0.4
    phases = np.outer(np.arange(length) / RATE, hertz) + rng.random(waves)
    return (np.sin(2 * np.pi * phases) * sizes).sum(axis=1) / np.sqrt(np.sum(sizes**2) / 2)
