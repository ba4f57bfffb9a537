"""Plain text with FaceTalk's marks, as tokens."""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..errors import FaceTalkWarning, InputError
from . import parse_marks, words
from .marks import SPELLINGS
from .parse_marks import MarkError
from .script import Blend, Delivery, Mark, Token

_FACES = [text for text, spec in SPELLINGS.items() if spec.kind == "emoticon"]
_HOLDS = [text for text, spec in SPELLINGS.items() if spec.argument == "milliseconds"]


def _emoticon_pattern(face: str) -> str:
    """Most faces with no nose must stand apart: 'key:P' and 'drive D: is full' are text."""
    if not face.isascii():
        return face
    if face == "D:":
        return r"(?<=[ \t])D:(?=[ \t]*(?:\n|\Z))|(?<=[.!?,] )D:(?=\s)"
    joins_words = face in (":)", ";)", ":(") or ("-" in face and face[0] != "D")
    before = "" if joins_words else r"(?<![^\s.!?,*\]\u3000-\u9fff\uff00-\uffef])"
    return rf"{before}{re.escape(face)}\)*(?![A-Za-z0-9])"


_MARK = re.compile(
    "|".join(
        (
            r"(?:https?://|www\.)[^\s<]+",  # Whatever a link holds, it is not a mark.
            r"(?P<type_style></?(?:i|b|u|em|strong)>)",  # As in subtitles. It is passed over.
            rf"(?P<hold>{'|'.join(map(re.escape, _HOLDS))})(?P<ms>\d+)?",
            r"(?P<tag></?[A-Za-z]{5,}(?:\s*=|\s+\w+\s*=|\s*/?>|\Z)(?:[^<>\n]*(?<!>)>)?)",
            r"\[(?P<bracket>[^\[\]\n]{1,60})\]",
            r"\[(?P<unclosed>[A-Za-z]+)",
            rf"(?P<face>{'|'.join(map(_emoticon_pattern, sorted(_FACES, key=len, reverse=True)))})",
            r"(?<![A-Za-z0-9*])\*{1,3}(?P<stress>[^\s*](?:[^*\n]*[^\s*])?)\*{1,3}(?![A-Za-z0-9])",
            r"(?<!\S)\*(?P<half_stress>[^\W\d]+)",
        )
    )
)
_EXPRESSION = re.compile(r"""(?i)<expression(?:\s+type)?\s*=\s*["'“”]?([^"'“”<>]+)["'“”]?\s*>""")


@dataclass
class TextReader:
    """Reads runs of text in order, and remembers the mood from one to the next."""

    may_switch: bool
    source: str  # The whole text, of which a run may be a part, for messages to point into.
    mood: Blend = field(default_factory=dict)
    _open: list[tuple[Blend, str]] = field(default_factory=list)

    def read(self, text: str, delivery: Delivery) -> Iterator[Token]:
        return self.read_span(text, 0, len(text), delivery)

    def begin_expression(self, blend: Blend, where: str) -> Mark:
        self._open.append((self.mood, where))
        return self._set_mood(blend)

    def end_expression(self) -> Mark:
        if not self._open:
            raise MarkError('</expression> closes nothing. Put <expression="joy"> before it.')
        return self._set_mood(self._open.pop()[0])

    def finish(self) -> None:
        if self._open:
            where = self._open[-1][1]
            raise InputError(f"{where}: <expression> is never closed. End it with </expression>.")

    def _set_mood(self, blend: Blend) -> Mark:
        self.mood = blend
        return Mark("mood", blend)

    def read_span(self, text: str, start: int, stop: int, delivery: Delivery) -> Iterator[Token]:
        for match in _MARK.finditer(text, start, stop):
            index = match.start() if text is self.source else self.source.find(match[0])
            where = describe_position(self.source, max(index, 0))
            try:
                mark = self._mark(match, where)
            except MarkError as error:
                raise InputError(f"{where}: {error}") from None
            if mark is None and not (match["stress"] or match["type_style"]):
                continue
            yield from words.read_words(
                text, start, match.start(), delivery, may_switch=self.may_switch
            )
            if match["stress"]:
                yield from self.read_span(
                    text, *match.span("stress"), replace(delivery, emphasis=1.0)
                )
            elif mark:
                yield self._set_mood(mark.blend) if mark.kind == "mood" else mark
            start = match.end()
        yield from words.read_words(text, start, stop, delivery, may_switch=self.may_switch)

    def _mark(self, match: re.Match[str], where: str) -> Mark | None:
        """None if it only looks like a mark."""
        if match["hold"]:
            spec = SPELLINGS[match["hold"]]
            length = parse_marks.parse_seconds(f"{match['ms']}ms") if match["ms"] else spec.seconds
            return Mark("hold", {spec.emotion: 1.0}, length)
        if (face := match["face"]) and not _closes_bracket(match):
            known = next(face[:end] for end in range(len(face), 0, -1) if face[:end] in _FACES)
            return Mark("emoticon", {SPELLINGS[known].emotion: 1.0})
        if match["bracket"] and parse_marks.is_meant_as_mark(match["bracket"]):
            return parse_marks.parse_bracket(match["bracket"])
        if match["bracket"] and (meant := parse_marks.mark_named_in(match["bracket"])):
            message = f"{where}: {match[0]} is no mark, so it is spoken. Did you mean [{meant}]?"
            warnings.warn(message, FaceTalkWarning, stacklevel=1)
        if (name := match["unclosed"]) and parse_marks.is_meant_as_mark(name):
            if not re.match(r"[^\[\n]*\]", match.string[match.end() :]):
                parse_marks.parse_bracket(name)
                raise MarkError(f"[{name} is never closed. Did you mean [{name}]?")
        elif word := match["half_stress"]:
            message = f"{where}: *{word} is never closed, so not stressed. Did you mean *{word}*?"
            warnings.warn(message, FaceTalkWarning, stacklevel=1)
        return self._tag(match["tag"], where) if match["tag"] else None

    def _tag(self, tag: str, where: str) -> Mark | None:
        if opening := _EXPRESSION.fullmatch(tag):
            return self.begin_expression(parse_marks.parse_blend(opening[1]), where)
        if re.fullmatch(r"(?i)</expression\s*>", tag):
            return self.end_expression()
        name = re.findall("[A-Za-z]+", tag)[0]
        if parse_marks.closest_match(name, ["expression"], 0.75):
            meant = "</expression>" if tag[1] == "/" else '<expression="joy">'
            raise MarkError(f"{tag} is not a mark. Did you mean {meant}?")
        return None


def _closes_bracket(face: re.Match[str]) -> bool:
    """As in '(see b:)'."""
    line = face.string[max(face.start() - 500, 0) : face.start()].rpartition("\n")[2]
    return face[0] in (":)", ";)") and bool(re.search(r"(?<![-:])\([^()]*\w\Z", line))


def describe_position(text: str, index: int) -> str:
    line = 1 + text.count("\n", 0, index)
    column = index - text.rfind("\n", 0, index)
    return f"Line {line}, column {column}"
