"""The user's corrections to single words, which survive changes to the rest of the line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..errors import InputError
from .script import Script

LONGEST_SHIFT_S = 5.0


@dataclass(frozen=True)
class Correction:
    """A change to how one word is said or timed.

    `say` is another spelling, or IPA between slashes. `start` and `end` are shifts in seconds.
    `occurrence` counts from 1, where the line has the word more than once.
    """

    word: str
    say: str = ""
    start: float = 0.0
    end: float = 0.0
    occurrence: int = 1

    def __post_init__(self) -> None:
        if self.say.strip() and not any(map(str.isalpha, self.say)):
            raise InputError(f"'{self.say}' cannot be said. Give letters, or IPA as in /ɹiːd/.")
        for shift in self.start, self.end:
            if not abs(shift) <= LONGEST_SHIFT_S:
                raise InputError(
                    f"'{self.word}' is shifted by {shift:g} s. Give {LONGEST_SHIFT_S:g} s or less."
                )


def comparison_key(word: str) -> str:
    """Return a word without case or punctuation, for comparing it with others."""
    return re.sub(r"\W", "", word.casefold()) or word


def locate_corrections(
    corrections: Sequence[Correction], words: Sequence[str]
) -> Iterator[tuple[int, Correction]]:
    """Yield the index in `words` of each corrected word that is there, with its correction."""
    for correction in corrections:
        key = comparison_key(correction.word)
        same = [index for index, word in enumerate(words) if comparison_key(word) == key]
        if 1 <= correction.occurrence <= len(same):
            yield same[correction.occurrence - 1], correction


def respell(script: Script, corrections: Sequence[Correction]) -> Script:
    """Return the script with the corrections' spellings and pronunciations applied."""
    words = list(script.words)
    for number, correction in locate_corrections(corrections, [word.text for word in words]):
        say = " ".join(correction.say.split())
        if re.fullmatch(r"/.+/|\[.+\]", say):
            words[number] = replace(words[number], ipa=say[1:-1])
        elif say:  # Brackets and the like would be commands to the voice.
            words[number] = replace(words[number], spoken=re.sub(r"[^\w'’ ]", "", say), ipa=None)
    return replace(script, words=tuple(words))
