"""Split plain text with FaceTalk's marks into tokens: words, marks and phrase endings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..errors import InputError, warn
from . import parse_marks
from .marks import SPELLINGS
from .parse_marks import MarkError
from .script import Blend, Delivery, Mark, Token, Word
from .words import read_words

_FACES = [text for text, spec in SPELLINGS.items() if spec.kind == "emoticon"]
_HOLDS = [text for text, spec in SPELLINGS.items() if spec.argument == "milliseconds"]


def _emoticon_pattern(face: str) -> str:
    """Return a regex for an emoticon. Most noseless ones must stand apart, so 'key:P' is text."""
    if not face.isascii():
        return face
    if face == "D:":
        return r"(?<=[ \t])D:(?=[ \t]*(?:\n|\Z))|(?<=[.!?,] )D:(?=\s)"
    joins_words = face in (":)", ";)", ":(") or ("-" in face and face[0] != "D")
    before = "" if joins_words else r"(?<![^\s.!?,*\]\u3000-\u9fff\uff00-\uffef])"
    return rf"{before}{re.escape(face)}\)*(?![A-Za-z0-9])"


_MARK_FORMS = (
    r"(?:https?://|www\.)[^\s<]+",  # Whatever a link holds, it is not a mark.
    r"(?P<type_style></?(?:i|b|u|em|strong)>)",  # As in subtitles. It is skipped.
    rf"(?P<hold>{'|'.join(map(re.escape, _HOLDS))})(?P<ms>\d+)?",
    r"(?P<tag></?[A-Za-z]{5,}(?:\s*=|\s+\w+\s*=|\s*/?>|\Z)(?:[^<>\n]*(?<!>)>)?)",
    r"\[(?P<bracket>[^\[\]\n]{1,60})\]",
    r"\[(?P<unclosed>[A-Za-z]+)",
    rf"(?P<face>{'|'.join(map(_emoticon_pattern, sorted(_FACES, key=len, reverse=True)))})",
    r"(?<![A-Za-z0-9*])\*{1,3}(?P<stress>[^\s*](?:[^*\n]*[^\s*])?)\*{1,3}(?![A-Za-z0-9])",
    r"(?<!\S)\*(?P<half_stress>[^\W\d]+)",
)
_MARK = re.compile("|".join(_MARK_FORMS))
_EXPRESSION = re.compile(r"""(?i)<expression(?:\s+type)?\s*=\s*["'“”]?([^"'“”<>]+)["'“”]?\s*>""")


@dataclass
class TextReader:
    """Reads runs of plain text into tokens, and remembers the mood from one run to the next."""

    may_switch: bool  # Whether a word in another writing system may take another language.
    source: str  # The whole text, which error messages point into. A run may be a part of it.
    mood: Blend = field(default_factory=dict)
    # For each unclosed <expression>, the mood before it and the tag's position.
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
        """Raise an InputError if an <expression> is still open."""
        if self._open:
            where = self._open[-1][1]
            raise InputError(f"{where}: <expression> is never closed. End it with </expression>.")

    def _set_mood(self, blend: Blend) -> Mark:
        self.mood = blend
        return Mark("mood", blend)

    def read_span(self, text: str, start: int, stop: int, delivery: Delivery) -> Iterator[Token]:
        """Yield the tokens of `text[start:stop]`."""
        for match in _MARK.finditer(text, start, stop):
            index = match.start() if text is self.source else self.source.find(match[0])
            where = describe_position(self.source, max(index, 0))
            try:
                mark = self._parse_mark(match, where)
            except MarkError as error:
                raise InputError(f"{where}: {error}") from None
            if mark is None and not (match["stress"] or match["type_style"]):
                continue
            yield from read_words(text, start, match.start(), delivery, may_switch=self.may_switch)
            if match["stress"]:
                stressed = replace(delivery, emphasis=1.0)
                yield from self.read_span(text, *match.span("stress"), stressed)
            elif mark:
                yield self._set_mood(mark.blend) if mark.kind == "mood" else mark
                if mark.spec.sound:
                    yield Word(match[0], mark.kind, delivery, ipa=mark.spec.sound, accent=False)
            start = match.end()
        yield from read_words(text, start, stop, delivery, may_switch=self.may_switch)

    def _parse_mark(self, match: re.Match[str], where: str) -> Mark | None:
        """Return the mark that a match stands for, or None if it only looks like one."""
        if match["hold"]:
            return parse_marks.mark_of(SPELLINGS[match["hold"]], match["ms"] and f"{match['ms']}ms")
        if (face := match["face"]) and not _closes_bracket(match):
            known = next(face[:end] for end in range(len(face), 0, -1) if face[:end] in _FACES)
            return parse_marks.mark_of(SPELLINGS[known])
        if match["bracket"] and parse_marks.is_meant_as_mark(match["bracket"]):
            return parse_marks.parse_bracket(match["bracket"])
        if match["bracket"] and (meant := parse_marks.mark_named_in(match["bracket"])):
            message = f"{where}: {match[0]} is no mark, so it is spoken. Did you mean [{meant}]?"
            warn([message])
        if (name := match["unclosed"]) and parse_marks.is_meant_as_mark(name):
            if not re.match(r"[^\[\n]*\]", match.string[match.end() :]):
                parse_marks.parse_bracket(name)
                raise MarkError(f"[{name} is never closed. Did you mean [{name}]?")
        elif word := match["half_stress"]:
            message = f"{where}: *{word} is never closed, so not stressed. Did you mean *{word}*?"
            warn([message])
        return self._parse_tag(match["tag"], where) if match["tag"] else None

    def _parse_tag(self, tag: str, where: str) -> Mark | None:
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
    """Return whether a seeming smiley is really a closing bracket, as in '(see b:)'."""
    line = face.string[max(face.start() - 500, 0) : face.start()].rpartition("\n")[2]
    return face[0] in (":)", ";)") and bool(re.search(r"(?<![-:])\([^()]*\w\Z", line))


def describe_position(text: str, index: int) -> str:
    line = 1 + text.count("\n", 0, index)
    column = index - text.rfind("\n", 0, index)
    return f"Line {line}, column {column}"
