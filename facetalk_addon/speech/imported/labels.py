"""What another tool says about when things are said."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

from ...errors import FaceTalkWarning, InputError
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
    """A word that has no phones is given some, within its time."""

    phones: Sequence[Phone]
    words: Sequence[Label] = ()
    duration: float = 0.0
    pitch: Sequence[tuple[float, float]] = ()  # Seconds and hertz.
    directions: Sequence[tuple[float, Mark | Ending]] = ()
    language: str | None = None
    mouths: Sequence[tuple[float, str]] = ()  # The drawn ones that the phones stand for.

    @property
    def is_of_sentences(self) -> bool:
        """It times no phones, and few single words: a recording would tell more."""
        counts = [len(word.text.split()) for word in self.words]
        return not self.phones and sum(counts) > 2 * len(counts)


@dataclass(frozen=True)
class Subtitles:
    """In a dialogue, `speakers` has a name for each line of each cue."""

    cues: Sequence[Label]
    language: str | None = None
    speakers: Sequence[Sequence[str]] = ()


Span = TypeVar("Span", bound=Label | Phone)


def sort_without_overlaps(spans: Iterable[Span]) -> list[Span]:
    """Each ends when the next begins, at the latest. One that is left no time is dropped."""
    ordered: list[Span] = sorted(
        (span for span in spans if span.end > span.start), key=lambda x: x.start
    )
    cut: list[Span] = [
        replace(a, end=b.start) if a.end > b.start else a for a, b in pairwise(ordered)
    ]
    return [span for span in (*cut, *ordered[-1:]) if span.end > span.start]


def chosen_speakers(names: Iterable[str], speaker: str | None) -> list[str]:
    """The one that was asked for, in any case; or else all."""
    known = list(dict.fromkeys(names))
    listed = ", ".join(name[:30] for name in known[:8] if name)
    if speaker:
        if found := [name for name in known if name.casefold() == speaker.strip().casefold()]:
            return found
        remedy = f"Choose from {listed}." if listed else "It names nobody, so leave that out."
        raise InputError(f"The script has no speaker '{speaker}'. {remedy}")
    if sum(map(bool, known)) > 1:
        message = f"One character says the lines of {listed}. To pick one of them, set --speaker."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    return known
