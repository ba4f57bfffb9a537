"""A conversation as one person in it knows it: who speaks when, and whom to look at."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from numpy.random import Generator

from ..script.script import Ending
from ..speech.split_speakers import TimedTurn
from ..speech.utterance import TimedPhrase, Utterance

REACTING_S = (0.15, 0.4)  # From a new voice to the look at it.
HANDING_OVER_S, SHORTEST_ADDRESS_S = 0.55, 1.2

Attention = tuple[tuple[float, str], ...]  # From each time on, the person to look at.


@dataclass(frozen=True, eq=False)
class Conversation:
    """The turns of a dialogue, seen by the person called `name`. One who idles alone has none."""

    name: str
    whole: Utterance  # Everyone's speech.
    turns: Sequence[TimedTurn]
    shares: Mapping[str, Utterance]  # Each person's own part of it.

    @cached_property
    def others_turns(self) -> list[TimedTurn]:
        return [turn for turn in self.turns if turn.speaker != self.name]

    @cached_property
    def own_turns(self) -> list[TimedTurn]:
        return [turn for turn in self.turns if turn.speaker == self.name]

    @cached_property
    def phrases(self) -> list[TimedPhrase]:
        return [phrase for turn in self.turns for phrase in turn.phrases]

    @cached_property
    def silences(self) -> list[tuple[float, float]]:
        """The start and end of each span in which this person is not speaking."""
        edges = [0, *(x for t in self.own_turns for x in (t.start, t.end)), self.whole.duration]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def attention(self, rng: Generator) -> Attention:
        """Return whom to look at when. A speaker looks at the addressee, then at who is next."""
        others = [name for name in self.shares if name != self.name]
        looks: list[tuple[float, str]] = []
        for number, turn in enumerate(self.turns if others else ()):
            following = self._speaker(number + 1)
            if turn.speaker != self.name:
                looks.append((turn.start + rng.uniform(*REACTING_S), turn.speaker))
                continue
            looks.append((turn.start - 0.2, self._addressed(number, others)))
            if following and turn.end - turn.start > SHORTEST_ADDRESS_S + HANDING_OVER_S:
                looks.append((turn.end - HANDING_OVER_S, following))
        kept = [(0.0, name) for _, name in looks[:1]] or [(0.0, name) for name in others[:1]]
        for time, name in looks[1:]:
            if name != kept[-1][1]:
                kept.append((max(time, kept[-1][0] + 0.3), name))
        return tuple(kept)

    def _speaker(self, number: int) -> str:
        return self.turns[number].speaker if 0 <= number < len(self.turns) else ""

    def _addressed(self, number: int, others: list[str]) -> str:
        """Return who a turn is said to: as directed, or called by name, or the nearest speaker."""
        turn, since = self.turns[number], self.turns[number - 1].end if number else 0
        marks = (t.mark for t in self.whole.marks if since <= t.start <= turn.end)
        told = [m.name for m in marks if m.kind == "address" and m.speaker == self.name]
        # A name that calls someone stands at the edge of a phrase of its own.
        calls = {_name_key(p.words[-1].word.text) for p in turn.phrases if len(p.words) <= 2}
        called = [name for name in others if _name_key(name) in calls]
        near = [self._speaker(number - 1), self._speaker(number + 1)]
        near = near[::-1] if turn.phrases[-1].ending is Ending.QUESTION else near
        return next(name for name in (*told, *called, *near, *others) if name in others)


def _name_key(name: str) -> str:
    return re.sub(r"\W", "", name.casefold().rpartition(" ")[2])
