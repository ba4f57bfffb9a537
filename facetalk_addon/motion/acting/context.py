"""The input that all acting rules share: the speech, the style, and what follows from them."""

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ...arrays import Bools, Floats
from ...script.script import Blend
from ...settings import Settings, style_of
from ...speech.split_speakers import TimedTurn
from ...speech.utterance import RATE, TimedMark, TimedPhrase, Utterance
from ...style import Style
from ..agitation import agitation
from ..conversation import Conversation
from ..mouth import effort
from ..signals import sample_count
from .pitch_peaks import PitchPeak, pitch_peaks

SNAP_S = 0.1  # A gesture starts and ends on a phone boundary, if there is one this near.
AGITATED_GAIN = 1.6  # On the gestures of a shout.


@dataclass(frozen=True)
class ActingContext:
    """One person's speech and how to act it, with the measures of it that several rules need."""

    utterance: Utterance
    settings: Settings
    fps: float
    conversation: Conversation | None = None

    @cached_property
    def style(self) -> Style:
        """The style of the person whose part this is."""
        return style_of(self.settings, self.conversation.name if self.conversation else "")

    @property
    def length(self) -> int:
        """The number of samples in each channel."""
        return sample_count(self.utterance.duration)

    def rng(self, rule: str) -> Generator:
        """Return a rule's own random generator, so that changing one rule leaves the rest alone."""
        stream = rule + (self.conversation.name.casefold() if self.conversation else "")
        return np.random.default_rng([int(self.settings.seed) % 2**64, zlib.crc32(stream.encode())])

    def mood_at(self, time: float, speaker: str = "") -> Blend:
        """Return the mood that is in force at a time, for this person or for the one named."""
        speech = self.utterance
        if self.conversation and speaker:
            speech = self.conversation.shares[speaker]
        return next((t.mark.blend for t in mood_marks(speech)[::-1] if t.start <= time), {})

    def snap(self, time: float) -> float:
        """Return the nearest phone boundary if it is within SNAP_S, or else the time itself."""
        index = bisect_left(self._boundaries, time)
        near = self._boundaries[max(0, index - 1) : index + 1]
        nearest = min(near, key=lambda boundary: abs(boundary - time), default=time)
        return nearest if abs(nearest - time) <= SNAP_S else time

    def vigour(self, time: float, weight: float) -> float:
        """Return a factor on a gesture's size, of which `weight` follows the voice's loudness."""
        at = min(round(time * RATE), len(self.loudness) - 1)
        return float((1 - weight + weight * self.loudness[at]) * self.agitation_gain[at])

    @cached_property
    def agitation(self) -> Floats:
        return agitation(self.utterance)

    @cached_property
    def agitation_gain(self) -> Floats:
        return AGITATED_GAIN**self.agitation

    @cached_property
    def peaks(self) -> list[PitchPeak]:
        return pitch_peaks(self.utterance)

    def next_phrase_start(self, phrase: TimedPhrase) -> float:
        """Return when anyone's next phrase begins, or else when the face must start to settle."""
        phrases = self.phrases
        index = bisect_right(phrases, phrase.start, key=lambda each: each.start)
        return phrases[index].start if index < len(phrases) else self.utterance.duration - 0.4

    @property
    def phrases(self) -> Sequence[TimedPhrase]:
        """The phrases of everyone in the conversation, or else of this person."""
        return self.conversation.phrases if self.conversation else self.utterance.phrases

    @property
    def others_turns(self) -> list[TimedTurn]:
        return self.conversation.others_turns if self.conversation else []

    @cached_property
    def _boundaries(self) -> list[float]:
        return sorted({time for p in self.utterance.phones for time in (p.start, p.end)})

    @cached_property
    def loudness(self) -> Floats:
        return effort.loudness_envelope(self.utterance)


def mood_marks(utterance: Utterance) -> list[TimedMark]:
    return [timed for timed in utterance.marks if timed.mark.kind == "mood"]


def stratified_draws(rng: Generator, share: float, count: int) -> Bools:
    """Return `count` random flags, `share` of them true, with no long run of either value.

    A line has only a few draws. Independent ones would often leave it with no gesture at all.
    """
    hand = 7
    dealt = [rng.permutation(hand) + rng.random() for _ in range(count // hand + 1)]
    return np.concatenate(dealt)[:count] < share * hand
