"""Split a dialogue's Utterance into turns, and into an Utterance for each person."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ..arrays import Floats
from ..script.script import Ending
from .prosody.accents import find_accents
from .utterance import RATE, Audio, TimedPhrase, TimedWord, Utterance

CROSSFADE_S = 0.01  # A recording is never quite silent between two turns, and a cut would click.


@dataclass(frozen=True)
class TimedTurn:
    speaker: str
    phrases: tuple[TimedPhrase, ...]

    @property
    def start(self) -> float:
        return self.phrases[0].start

    @property
    def end(self) -> float:
        return self.phrases[-1].end


def turns_of(whole: Utterance, first: str) -> list[TimedTurn]:
    """Return a dialogue's turns. Untranscribed speech goes to whoever spoke last, or to `first`."""
    speaker = first

    def speaker_of(timed: TimedWord) -> str:
        nonlocal speaker
        speaker = timed.word.delivery.speaker or speaker
        return speaker

    pieces = []
    for phrase in whole.phrases:
        runs = [(name, tuple(words)) for name, words in groupby(phrase.words, speaker_of)]
        pieces += [(name, TimedPhrase(words, Ending.LINE)) for name, words in runs[:-1]]
        pieces.append((runs[-1][0], TimedPhrase(runs[-1][1], phrase.ending)))
    grouped = groupby(pieces, lambda piece: piece[0])
    return [TimedTurn(name, tuple(phrase for _, phrase in own)) for name, own in grouped]


def isolate_speaker(whole: Utterance, turns: Sequence[TimedTurn], name: str) -> Utterance:
    """Return one person's part, silent while others speak. The parts add up to the whole."""
    phrases = [phrase for turn in turns if turn.speaker == name for phrase in turn.phrases]
    samples = np.zeros_like(whole.audio.samples)
    for start in range(0, len(samples), step := 1 << 20):  # An hour at once would take gigabytes.
        piece = whole.audio.samples[start : start + step]
        times = (start + np.arange(len(piece))) / whole.audio.rate
        samples[start : start + step] = np.rint(piece * _speaker_gain(turns, name, times))
    is_own = _speaker_gain(turns, name, np.arange(len(whole.pitch)) / RATE) > 0.5
    return replace(
        whole,
        audio=Audio(samples, whole.audio.rate),
        phrases=tuple(phrases),
        marks=tuple(t for t in whole.marks if t.mark.speaker == name and t.mark.kind != "address"),
        accents=find_accents(phrases),
        pitch=whole.pitch * is_own,
        loudness=np.where(is_own, whole.loudness, whole.loudness.min()),
        lasts=whole.duration,
    )


def _speaker_gain(turns: Sequence[TimedTurn], name: str, times: Floats) -> Floats:
    """Return 1 at the times that are a person's and 0 at the others', with crossfades."""
    edges, gains = [0.0], [bool(turns) and turns[0].speaker == name]
    for turn, following in pairwise(turns):
        middle = max((turn.end + following.start) / 2, edges[-1])
        edges += middle, middle + CROSSFADE_S
        gains += turn.speaker == name, following.speaker == name
    return np.interp(times, edges, gains)
