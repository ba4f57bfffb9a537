"""The Script: what is to be said and acted, with no timing or sound yet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum

from .marks import SPEC_OF_KIND, MarkKind, MarkSpec

Blend = Mapping[str, float]  # Emotions, each with its strength.


class Ending(IntEnum):
    """How a phrase ends. Where several meet, as in `...?`, the highest counts."""

    LINE = 1
    COMMA = 2
    HESITATION = 3
    STATEMENT = 4
    EXCLAMATION = 5
    QUESTION = 6

    @property
    def ends_sentence(self) -> bool:
        return self >= Ending.STATEMENT

    @property
    def sign(self) -> str:
        """The punctuation that stands for it."""
        return ("", ",", "...", ".", "!", "?")[self - 1]


@dataclass(frozen=True)
class Delivery:
    """How words are to be said. Rate, volume and range are factors; pitch is in semitones."""

    language: str = "en"
    voice: str | None = None
    rate: float = 1.0
    pitch: float = 0.0
    volume: float = 1.0
    range: float = 1.0
    emphasis: float = 0.0
    speaker: str = ""  # In a dialogue.

    @property
    def base_language(self) -> str:
        return self.language.partition("-")[0]


@dataclass(frozen=True)
class Word:
    """One word as written and as spoken, with any pronunciation or accent that was asked for."""

    text: str  # As written: "$5". Empty for recorded speech that nobody wrote down.
    spoken: str  # As a voice should read it: "5 dollars".
    delivery: Delivery
    ipa: str | None = None
    accent: bool | None = None  # None leaves it to the rules.
    filler: bool = False
    joined: bool = False  # No space comes before it, as in Chinese.


@dataclass(frozen=True)
class Mark:
    """A direction to the actor, such as a mood or a pause. It stands before word number `place`."""

    kind: MarkKind
    blend: Blend = field(default_factory=dict)
    seconds: float = 0.0  # The time that it takes.
    name: str = ""  # Of a bookmark, or of the person addressed.
    place: int = 0
    speaker: str = ""  # In a dialogue.

    @property
    def spec(self) -> MarkSpec:
        """The row of the table of marks that says how marks of this kind behave."""
        return SPEC_OF_KIND[self.kind]


@dataclass(frozen=True)
class Phrase:
    """A run of words, given by their numbers in the Script, and how it ends."""

    words: range
    ending: Ending


@dataclass(frozen=True)
class Script:
    words: tuple[Word, ...]
    phrases: tuple[Phrase, ...]
    marks: tuple[Mark, ...]

    @property
    def has_words(self) -> bool:
        return any(letter.isalnum() for word in self.words for letter in word.text)


Token = Word | Mark | Ending


def assemble(tokens: Iterable[Token]) -> Script:
    """Build a Script from tokens: number the words, place the marks and split the phrases."""
    words: list[Word] = []
    marks: list[Mark] = []
    endings: dict[int, Ending] = {}
    for token in tokens:
        if isinstance(token, Word):
            words.append(token)
            continue
        if isinstance(token, Mark):
            marks.append(replace(token, place=len(words)))
            if not token.seconds:
                continue
            token = Ending.LINE  # A silence ends the phrase before it.
        endings[len(words)] = max(token, endings.get(len(words), token))
    if endings.get(len(words), Ending.LINE) <= Ending.COMMA:
        endings[len(words)] = Ending.STATEMENT
    stops = [place for place in sorted(endings) if place]
    spans = map(range, [0, *stops], stops)
    phrases = tuple(Phrase(span, endings[span.stop]) for span in spans)
    return Script(tuple(words), phrases, tuple(marks))
