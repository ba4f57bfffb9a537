"""Where the eyes look. They jump from one fixation to the next, and never drift."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ...script.script import Ending
from ...speech.utterance import RATE, TimedPhrase
from ..channels import GAZE_PITCH, GAZE_YAW, HEAD_PITCH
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
WIDER_LIDS_PER_DEG = 0.02
SHIFT_DEG, SHIFT_EVERY_S = 1.15, (0.35, 1.15)  # From one of the listener's eyes to the other.
NEARER, SHIFT_AWAY_DEG = (0.55, 0.8), 1.5  # A look away does not stay on one spot either.


@dataclass(frozen=True)
class Fixation:
    """A direction, in degrees, in which the eyes look from `start` until the next fixation."""

    start: float
    pitch: float
    yaw: float


def looks_away(context: ActingContext, searches: Sequence[Gesture]) -> list[Gesture]:
    """Look aside as a phrase begins; glance back on an accent, or before it ends."""
    rng = context.rng("looks away")
    accents = [accent.start for accent in context.utterance.accents]
    stressed = {accent.start for accent in context.utterance.accents if accent.emphasis}
    marked = [timed.start for timed in context.utterance.marks if timed.mark.kind != "bookmark"]
    found: list[Gesture] = []
    missed, starts = 0, {phrase.start for phrase in context.utterance.phrases}
    for pause in context.utterance.pauses:
        phrase, wanted = pause.before, rng.random() < LOOK_AWAY_SHARE * context.style.eyes
        start = max(pause.end - rng.uniform(0.12, 0.3), (pause.start + pause.end) / 2)
        first, stop = bisect_left(accents, start), bisect_left(accents, phrase.end)
        end = _glance_back_time(start, accents[first:stop], phrase, rng)
        ends_turn = context.others_turns and context.next_phrase_start(phrase) not in starts
        if ends_turn:
            end = min(end, phrase.end - HANDING_OVER_S)
        passed = accents[first : bisect_left(accents, end)]
        is_busy = any(g.start - 1 < end and start < g.end + 1 for g in (*searches, *found[-1:]))
        is_busy |= any(start - 0.3 < time < end + 0.3 for time in marked)
        fits = missed + len(passed) <= MOST_ACCENTS_AWAY * stop and stressed.isdisjoint(passed)
        if wanted and fits and not is_busy and end - start >= SHORTEST_LOOK_S:
            missed += len(passed)
            size = context.style.eyes**0.5
            yaw = size * rng.uniform(*AWAY_YAW_DEG) * rng.choice((-1, 1))
            pose = {GAZE_PITCH: size * rng.uniform(*AWAY_PITCH_DEG), GAZE_YAW: yaw}
            found.append(Gesture("look_away", start, start, end, end, pose))
    return found


def glances(context: ActingContext, away: Sequence[Gesture]) -> Iterator[Gesture]:
    """Yield an event for each moment when the eyes come back to the listener."""
    if context.style.eyes:
        yield from (event("glance", look.release, look.release + 0.3) for look in away)


def _fixations(context: ActingContext, away: Sequence[Gesture]) -> list[Fixation]:
    """Return the looks away, and between them small shifts around the listener's face."""
    rng = context.rng("gaze shifts")
    accents = context.utterance.accents
    ends = [accent.end for accent in accents]
    found = [Fixation(0, 0, 0)]
    closing = context.utterance.duration - 0.5
    for look in [*sorted(away, key=lambda look: look.start), None]:
        time = found[-1].start + rng.uniform(*SHIFT_EVERY_S)
        while time < (look.start if look else closing) - 0.35:
            index = bisect_left(ends, time - 0.009)
            if index < len(ends) and accents[index].start - 0.08 < time:
                time = ends[index] + 0.01  # The eyes never move away on an accent.
                continue
            size = SHIFT_DEG * min(context.style.eyes, 1.3)
            side = -math.copysign(rng.uniform(0.4, 1), found[-1].yaw or rng.normal())
            found.append(Fixation(time, size * rng.uniform(-0.7, 0.2), size * side))
            time += rng.uniform(*SHIFT_EVERY_S)
        if look:
            found.append(Fixation(look.start, look.pose[GAZE_PITCH], look.pose[GAZE_YAW]))
        if look and look.kind == "look_away":
            found += _returning_fixations(found[-1], look.release, rng)
        found.append(Fixation(look.release if look else max(closing, found[-1].start), 0, 0))
    return found


def add_gaze(context: ActingContext, face: Channels, away: Sequence[Gesture]) -> None:
    """Set the gaze channels, with a saccade to each fixation."""
    held, times = _fixations(context, away), np.arange(context.length) / RATE
    starts = np.array([fixation.start for fixation in held])
    targets = np.array([(fixation.pitch, fixation.yaw) for fixation in held], float)
    jumps = np.diff(targets, axis=0, prepend=targets[:1])
    lengths = JUMP_S + JUMP_S_PER_DEG * np.hypot(*jumps.T)
    now = np.searchsorted(starts, times, "right") - 1
    left = 1 - ease((times - starts[now]) / lengths[now])
    face[GAZE_PITCH], face[GAZE_YAW] = (targets[now] - jumps[now] * left[:, None]).T


def widen_lids(context: ActingContext, face: Channels) -> None:
    """Open the lids as the head tilts down, to keep the listener in view."""
    tilt = np.maximum(-face[HEAD_PITCH] - 2, 0) * min(context.style.eyes, 1)
    for side in "left", "right":
        face[f"levator_palpebrae_{side}"] += WIDER_LIDS_PER_DEG * tilt


def _returning_fixations(last: Fixation, end: float, rng: Generator) -> Iterator[Fixation]:
    """Yield the fixations by which a look away edges back toward the listener."""
    while (time := last.start + rng.uniform(*SHIFT_EVERY_S)) < end - 0.25:
        pitch, yaw = last.pitch + rng.normal(0, SHIFT_AWAY_DEG), last.yaw
        share = rng.uniform(*NEARER) * math.hypot(last.pitch, yaw) / math.hypot(pitch, yaw)
        if share * math.hypot(pitch, yaw) < 2.5 * SHIFT_DEG:
            return
        yield (last := Fixation(time, share * pitch, share * yaw))


def _glance_back_time(
    start: float, accents: Sequence[float], phrase: TimedPhrase, rng: Generator
) -> float:
    """Return when a look away ends: just before an accent, and before a question's last word."""
    asks = phrase.ending is Ending.QUESTION
    latest = (phrase.words[-1].start if asks else phrase.end) - 0.1
    for time in accents:
        if time - 0.1 - start >= SHORTEST_LOOK_S and rng.random() < GLANCE_SHARE:
            return min(time - 0.1, latest)
    return latest
