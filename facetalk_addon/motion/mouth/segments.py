"""Split phones into segments, one for each shape that the mouth makes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...speech.phonetics.ipa import Consonant, Vowel, articulations
from ...speech.utterance import Phone

# On video, the lips' opening runs ahead of the sound by more than their corners do.
LEAD_S, CORNERS_LEAD_S = 0.028, 0.005
REACH_S = 0.12  # A shape starts this long before its sound, and ends this long after it.
ROUNDING_REACH_S = 0.15
USUAL_PHONE_S = 0.085
# How much of that reach is left, by whether a vowel comes first and whether one comes second.
TRANSITIONS = {(True, True): 0.9, (True, False): 0.65, (False, True): 0.55, (False, False): 0.6}
BRIEFEST_S = {"h": 0.06, "t": 0.03}  # Below this, they leave no trace on the lips.
OPEN_PAUSE_S = 0.35  # Through a shorter pause, the mouth stays as it is.
CLOSING_S, OPENING_S = 0.13, 0.2  # From the last sound to rest, and from rest to the next.
GLIDE_SHARE = 0.38  # A diphthong's second part is the shorter.
UNDERSHOOT = 0.45


@dataclass(frozen=True)
class Segment:
    """A span of time in which the mouth aims at one shape. A diphthong has two."""

    part: Vowel | Consonant | None  # None is silence.
    start: float
    end: float
    stress: int = 0

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


def segments(phones: Sequence[Phone]) -> list[Segment]:
    """Return the segments of all the phones that last long enough to show."""
    shown = (p for p in phones if p.end - p.start >= BRIEFEST_S.get(p.ipa, 0))
    return [segment for phone in shown for segment in _split_phone(phone)]


def with_silences(sounds: Sequence[Segment], duration: float) -> list[Segment]:
    """Fill the gaps between sounds: long ones with rest, short ones by holding the last shape."""
    filled: list[Segment] = []
    last_end = -1.0
    for sound in sounds:
        gap = sound.start - last_end
        if gap >= OPEN_PAUSE_S:
            filled.append(Segment(None, last_end + CLOSING_S, sound.start - OPENING_S))
        elif gap > 0.001:
            filled[-1] = replace(filled[-1], end=filled[-1].end + 0.7 * gap)
        filled.append(sound)
        last_end = sound.end
    return [*filled, Segment(None, last_end + CLOSING_S, duration + 1)]


def reaches(run: Sequence[Segment]) -> tuple[Floats, Floats]:
    """Return how far each segment reaches back and ahead, as shares of REACH_S. Haste cuts both."""
    silent = np.array([segment.part is None for segment in run])
    lengths = np.where(silent, USUAL_PHONE_S, [segment.end - segment.start for segment in run])
    pace = np.convolve(np.pad(lengths, 4, "edge"), np.ones(9) / 9, "valid") / USUAL_PHONE_S
    is_open = [not isinstance(segment.part, Consonant) for segment in run]
    between = np.array([1, *map(TRANSITIONS.get, pairwise(is_open)), 1], float)
    between[1:-1][silent[:-1] | silent[1:]] = 1
    pace = np.clip(pace, 0.4, 1.15)
    return between[:-1] * pace, between[1:] * pace


def _split_phone(phone: Phone) -> Iterator[Segment]:
    parts = articulations(phone.ipa)
    start = phone.start
    for index, part in enumerate(parts):
        later = len(parts) - 1 - index
        end = phone.end - (phone.end - start) * later / (later + 1) * 2 * GLIDE_SHARE
        if index and isinstance(part, Vowel) and isinstance(first := parts[index - 1], Vowel):
            part = _undershoot(part, first)
        yield Segment(part, start, end, phone.stress)
        start = end


def _undershoot(goal: Vowel, origin: Vowel) -> Vowel:
    """Return a glide's end as the lips reach it: "how" ends far less round than "who"."""
    if goal.openness >= origin.openness:
        return goal
    return replace(goal, rounding=goal.rounding + UNDERSHOOT * (origin.rounding - goal.rounding))
