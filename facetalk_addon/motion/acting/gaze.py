"""Where the eyes look. They jump and hold; they never drift."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ...script.script import Ending
from ...speech.utterance import RATE, TimedPhrase
from ..channels import GAZE_PITCH, GAZE_YAW
from ..conversation import HANDING_OVER_S
from ..performance import Channels, Gesture, event
from ..signals import ease
from .context import ActingContext

JUMP_S, JUMP_S_PER_DEG = 0.025, 0.0024
GLANCE_SHARE = 0.75  # Of the accents that find the eyes away, this many bring them back.
MOST_ACCENTS_AWAY = 0.24
LOOK_AWAY_SHARE = 0.6  # Of phrases: people look away to plan what they will say.
AWAY_YAW_DEG, AWAY_PITCH_DEG = (4.0, 9.0), (-5.0, 2.0)
SHORTEST_LOOK_S = 0.55
SHIFT_DEG, SHIFT_EVERY_S = 1.15, (0.35, 1.15)  # From one of the listener's eyes to the other.
NEARER, SHIFT_AWAY_DEG = (0.55, 0.8), 1.5  # A look away does not stay on one spot either.


@dataclass(frozen=True)
class Fixation:
    start: float
    pitch: float
    yaw: float


def looks_away(take: ActingContext, searches: Sequence[Gesture]) -> list[Gesture]:
    """Look aside as a phrase begins; glance back on an accent, or before it ends."""
    rng = take.rng("looks away")
    accents = [accent.start for accent in take.utterance.accents]
    stressed = {accent.start for accent in take.utterance.accents if accent.emphasis}
    marked = [timed.start for timed in take.utterance.marks if timed.mark.kind != "bookmark"]
    found: list[Gesture] = []
    missed, starts = 0, {phrase.start for phrase in take.utterance.phrases}
    for pause in take.pauses:
        phrase, wanted = pause.before, rng.random() < LOOK_AWAY_SHARE * take.style.eyes
        start = max(pause.end - rng.uniform(0.12, 0.3), (pause.start + pause.end) / 2)
        first, stop = bisect_left(accents, start), bisect_left(accents, phrase.end)
        end = _glance_back_time(start, accents[first:stop], phrase, rng)
        if take.heard and take.silence_after(phrase) not in starts:  # It ends the turn.
            end = min(end, phrase.end - HANDING_OVER_S)
        passed = accents[first : bisect_left(accents, end)]
        is_busy = any(g.start - 1 < end and start < g.end + 1 for g in (*searches, *found[-1:]))
        is_busy |= any(start - 0.3 < time < end + 0.3 for time in marked)
        fits = missed + len(passed) <= MOST_ACCENTS_AWAY * stop and stressed.isdisjoint(passed)
        if wanted and fits and not is_busy and end - start >= SHORTEST_LOOK_S:
            missed += len(passed)
            size = take.style.eyes**0.5
            yaw = size * rng.uniform(*AWAY_YAW_DEG) * rng.choice((-1, 1))
            pose = {GAZE_PITCH: size * rng.uniform(*AWAY_PITCH_DEG), GAZE_YAW: yaw}
            found.append(Gesture("look_away", start, start, end, end, pose))
    return found


def glances(take: ActingContext, away: Sequence[Gesture]) -> Iterator[Gesture]:
    """The moments when the eyes come back to the listener."""
    return (event("glance", look.release, look.release + 0.3) for look in away if take.style.eyes)


def fixations(take: ActingContext, away: Sequence[Gesture]) -> list[Fixation]:
    """The looks away, with small shifts round the listener's face between them."""
    rng = take.rng("gaze shifts")
    accents = take.utterance.accents
    ends = [accent.end for accent in accents]
    found = [Fixation(0, 0, 0)]
    closing = take.utterance.duration - 0.5
    for look in [*sorted(away, key=lambda look: look.start), None]:
        time = found[-1].start + rng.uniform(*SHIFT_EVERY_S)
        while time < (look.start if look else closing) - 0.35:
            index = bisect_left(ends, time - 0.009)
            if index < len(ends) and accents[index].start - 0.08 < time:
                time = ends[index] + 0.01  # The eyes never move away on an accent.
                continue
            size = SHIFT_DEG * min(take.style.eyes, 1.3)
            side = -math.copysign(rng.uniform(0.4, 1), found[-1].yaw or rng.normal())
            found.append(Fixation(time, size * rng.uniform(-0.7, 0.2), size * side))
            time += rng.uniform(*SHIFT_EVERY_S)
        if look:
            found.append(Fixation(look.start, look.pose[GAZE_PITCH], look.pose[GAZE_YAW]))
        if look and look.kind == "look_away":
            found += _returning_fixations(found[-1], look.release, rng)
        found.append(Fixation(look.release if look else max(closing, found[-1].start), 0, 0))
    return found


def gaze_channels(held: Sequence[Fixation], length: int) -> Channels:
    times = np.arange(length) / RATE
    starts = np.array([fixation.start for fixation in held])
    targets = np.array([(fixation.pitch, fixation.yaw) for fixation in held], float)
    jumps = np.diff(targets, axis=0, prepend=targets[:1])
    lengths = JUMP_S + JUMP_S_PER_DEG * np.hypot(*jumps.T)
    now = np.searchsorted(starts, times, "right") - 1
    left = 1 - ease((times - starts[now]) / lengths[now])
    pitch, yaw = (targets[now] - jumps[now] * left[:, None]).T
    return {GAZE_PITCH: pitch, GAZE_YAW: yaw}


def _returning_fixations(last: Fixation, end: float, rng: Generator) -> Iterator[Fixation]:
    while (time := last.start + rng.uniform(*SHIFT_EVERY_S)) < end - 0.25:
        pitch, yaw = last.pitch + rng.normal(0, SHIFT_AWAY_DEG), last.yaw
        share = rng.uniform(*NEARER) * math.hypot(last.pitch, yaw) / math.hypot(pitch, yaw)
        if share * math.hypot(pitch, yaw) < 2.5 * SHIFT_DEG:
            return
        yield (last := Fixation(time, share * pitch, share * yaw))


def _glance_back_time(
    start: float, accents: Sequence[float], phrase: TimedPhrase, rng: Generator
) -> float:
    """The jump ends before the accent does begin. A question's last word has eye contact."""
    asks = phrase.ending is Ending.QUESTION
    latest = (phrase.words[-1].start if asks else phrase.end) - 0.1
    for time in accents:
        if time - 0.1 - start >= SHORTEST_LOOK_S and rng.random() < GLANCE_SHARE:
            return min(time - 0.1, latest)
    return latest
