"""The timed labels and subtitles that other tools' files are read into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from operator import attrgetter
from typing import TypeVar

from ...errors import InputError, warn
from ...script.script import Ending, Mark
from ..utterance import Phone


@dataclass(frozen=True)
class Label:
    """A word with its punctuation, a phone in some alphabet, a mouth's name, or a subtitle."""

    text: str
    start: float
    end: float
    accent: bool | None = None


@dataclass(frozen=True)
class Timing:
    """Timed phones, words or both. A word that has no phones is given some, within its time."""

    phones: Sequence[Phone]
    words: Sequence[Label] = ()
    duration: float = 0.0
    pitch: Sequence[tuple[float, float]] = ()  # Seconds and hertz.
    directions: Sequence[tuple[float, Mark | Ending]] = ()
    language: str | None = None
    mouths: Sequence[tuple[float, str]] = ()  # Drawn mouths, if the phones only stand for those.

    @property
    def is_of_sentences(self) -> bool:
        """Whether it times only whole sentences, so that aligning a recording would tell more."""
        counts = [len(word.text.split()) for word in self.words]
        return not self.phones and sum(counts) > 2 * len(counts)


@dataclass(frozen=True)
class Subtitles:
    """Timed cues of text. In a dialogue, `speakers` has a name for each line of each cue."""

    cues: Sequence[Label]
    language: str | None = None
    speakers: Sequence[Sequence[str]] = ()


Span = TypeVar("Span", bound=Label | Phone)


def sort_without_overlaps(spans: Iterable[Span]) -> list[Span]:
    """Sort spans, end each no later than the next begins, and drop those left with no time."""
    ordered = sorted((span for span in spans if span.end > span.start), key=attrgetter("start"))
    cut: list[Span] = [replace(a, end=min(a.end, b.start)) for a, b in pairwise(ordered)]
    return [span for span in (*cut, *ordered[-1:]) if span.end > span.start]


def chosen_speakers(names: Iterable[str], speaker: str | None) -> list[str]:
    """Return the name that matches `speaker` in any case or, with none asked for, all the names."""
    known = list(dict.fromkeys(names))
    listed = ", ".join(name[:30] for name in known[:8] if name)
    if speaker:
        if found := [name for name in known if name.casefold() == speaker.strip().casefold()]:
            return found
        remedy = f"Choose from {listed}." if listed else "It names nobody, so leave that out."
        raise InputError(f"The script has no speaker '{speaker}'. {remedy}")
    if sum(map(bool, known)) > 1:
        warn([f"One character says the lines of {listed}. To pick one of them, set --speaker."])
    return known
