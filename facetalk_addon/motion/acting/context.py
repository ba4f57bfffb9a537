"""What every acting rule is given."""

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
from ...speech.utterance import RATE, Pause, TimedPhrase, Utterance
from ...style import Style
from ..agitation import agitation
from ..conversation import Conversation
from ..mouth import effort
from .pitch_peaks import PitchPeak, pitch_peaks

SNAP_S = 0.1  # A gesture starts and ends on a phone boundary, if there is one this near.
AGITATED_GAIN = 1.6  # On the gestures of a shout.


@dataclass(frozen=True)
class ActingContext:
    utterance: Utterance
    settings: Settings
    fps: float
    company: Conversation | None = None

    def rng(self, rule: str) -> Generator:
        """Each rule has a stream of its own, so that changing one leaves the others alone."""
        stream = rule + (self.company.name.casefold() if self.company else "")
        return np.random.default_rng([int(self.settings.seed) % 2**64, zlib.crc32(stream.encode())])

    def mood_at(self, time: float, speaker: str = "") -> Blend:
        """This person's, or another's."""
        share = self.company.shares[speaker] if self.company and speaker else self.utterance
        moods = (
            t.mark.blend for t in share.marks[::-1] if t.mark.kind == "mood" and t.start <= time
        )
        return next(moods, {})

    def snap(self, time: float) -> float:
        index = bisect_left(self._boundaries, time)
        near = self._boundaries[max(0, index - 1) : index + 1]
        nearest = min(near, key=lambda boundary: abs(boundary - time), default=time)
        return nearest if abs(nearest - time) <= SNAP_S else time

    def vigour(self, time: float, weight: float) -> float:
        """A factor on a gesture's size: `weight` of it follows the voice's loudness."""
        at = min(round(time * RATE), len(self.loudness) - 1)
        return float((1 - weight + weight * self.loudness[at]) * self.gain[at])

    @cached_property
    def style(self) -> Style:
        """The style of the person whose part this is."""
        return style_of(self.settings, self.company.name if self.company else "")

    @cached_property
    def agitation(self) -> Floats:
        return agitation(self.utterance)

    @cached_property
    def gain(self) -> Floats:
        return AGITATED_GAIN**self.agitation

    @cached_property
    def peaks(self) -> list[PitchPeak]:
        return pitch_peaks(self.utterance)

    @cached_property
    def pauses(self) -> list[Pause]:
        return self.utterance.pauses

    def silence_after(self, phrase: TimedPhrase) -> float:
        """When the next phrase begins; or, after the last, when the face must start to settle."""
        phrases = self.phrases
        index = bisect_right(phrases, phrase.start, key=lambda each: each.start)
        return phrases[index].start if index < len(phrases) else self.utterance.duration - 0.4

    @property
    def phrases(self) -> Sequence[TimedPhrase]:
        """Everybody's."""
        return self.company.phrases if self.company else self.utterance.phrases

    @property
    def heard(self) -> list[TimedTurn]:
        return self.company.heard if self.company else []

    def is_listening(self, pause: Pause) -> bool:
        return self.silence_after(pause.after) < pause.end

    @cached_property
    def _boundaries(self) -> list[float]:
        return sorted({time for p in self.utterance.phones for time in (p.start, p.end)})

    @cached_property
    def loudness(self) -> Floats:
        return effort.loudness_envelope(self.utterance)


def stratified_draws(rng: Generator, share: float, count: int) -> Bools:
    """True for `share` of the draws, in no pattern, yet with no long run of bad luck.

    A line has only a few draws. Independent ones would often leave it with no gesture at all.
    """
    hand = 7
    dealt = [rng.permutation(hand) + rng.random() for _ in range(count // hand + 1)]
    return np.concatenate(dealt)[:count] < share * hand
