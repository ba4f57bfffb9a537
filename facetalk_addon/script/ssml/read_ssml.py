"""SSML and MaryXML, as tokens. The two share most tags, so one walk serves both."""

import warnings
from collections.abc import Iterator
from dataclasses import replace

from ...errors import FaceTalkWarning, InputError
from .. import parse_marks
from ..parse_marks import MarkError
from ..plain_text import TextReader
from ..script import Delivery, Ending, Mark, Token, Word
from . import sampa
from .attributes import EMPHASIS, apply_prosody, look_up
from .safe_xml import Element, attributes, name_of, parse_xml, position_of
from .say_as import reword

BREAKS_S = {"none": 0, "x-weak": 0.05, "weak": 0.15, "medium": 0.3, "strong": 0.6, "x-strong": 1.1}
_SENTENCES = {"p", "s", "div", "paragraph", "sentence"}
_WRAPPERS = {"speak", "maryxml", "lang", "phonology", "mtu", "lookup"}
_UNSPOKEN = {"meta", "metadata", "lexicon", "desc", "syllable", "ph"}
_WORDS = {"sub", "say-as", "phoneme", "t", "w", "token"}
_DELIVERIES = {"voice", "speaker", "prosody", "emphasis"}
_POINTS = {"break", "boundary", "mark"}
_OTHERS = {"phrase", "emotion", "expression"}
KNOWN = _SENTENCES | _WRAPPERS | _UNSPOKEN | _WORDS | _DELIVERIES | _POINTS | _OTHERS
# How our own voices' ids begin. A test holds this to the table of voice engines.
VOICE_PREFIXES = ("espeak", "piper:", "system:")


def read_tokens(delivery: Delivery, reader: TextReader, *, keep_language: bool) -> list[Token]:
    """`keep_language` lets the user's choice overrule the root's xml:lang."""
    root = parse_xml(reader.source, KNOWN)
    if keep_language:
        root.attrib.pop("{http://www.w3.org/XML/1998/namespace}lang", "")
    return list(_ElementReader(reader).element(root, delivery))


class _ElementReader:
    def __init__(self, reader: TextReader) -> None:
        self._reader = reader
        self._unknown: set[str] = set()

    def element(self, element: Element, delivery: Delivery) -> Iterator[Token]:
        try:
            yield from self._element(element, name_of(element), attributes(element), delivery)
        except MarkError as error:
            raise InputError(f"{position_of(element, self._reader.source)}: {error}") from None

    def _element(
        self, element: Element, tag: str, given: dict[str, str], delivery: Delivery
    ) -> Iterator[Token]:
        delivery = _delivery_inside(tag, given, delivery)
        inside = self._inside(element, delivery)
        if tag in _WORDS:
            yield from self._word(element, tag, given, delivery)
        elif tag in _POINTS:
            yield from _point_tokens(tag, given)
            yield from inside
        elif tag in ("emotion", "expression"):
            blend = parse_marks.parse_blend(given.get("type") or given.get("name") or "")
            if len(element) or (element.text or "").strip():
                yield self._reader.begin_expression(
                    blend, position_of(element, self._reader.source)
                )
                yield from inside
                yield self._reader.end_expression()
            else:
                yield Mark("emoticon", blend)
        elif tag in _SENTENCES or tag == "phrase":
            ending = Ending.LINE if tag == "phrase" else Ending.STATEMENT
            yield ending
            yield from inside
            yield ending
        elif tag not in _UNSPOKEN:
            self._warn_if_unknown(element, tag)
            yield from inside

    def _inside(self, element: Element, delivery: Delivery) -> Iterator[Token]:
        yield from self._text(element.text, delivery)
        for child in element:
            if isinstance(child.tag, str):
                yield from self.element(child, delivery)
            yield from self._text(child.tail, delivery)

    def _text(self, text: str | None, delivery: Delivery) -> Iterator[Token]:
        """In XML a line break is only a space."""
        return self._reader.read(" ".join((text or "").split()), delivery)

    def _word(
        self, element: Element, tag: str, given: dict[str, str], delivery: Delivery
    ) -> Iterator[Token]:
        """One word as written, with a reading, a pronunciation or an accent of its own."""
        written = " ".join("".join(map(str, element.itertext())).split())
        ipa = given.get("ph") or given.get("sampa")
        if (alphabet := given.get("alphabet", "ipa").lower()) not in ("ipa", "sampa", "x-sampa"):
            raise MarkError(f'alphabet="{alphabet}" is not known. Use "ipa" or "x-sampa".')
        if ipa and (tag == "t" or alphabet != "ipa"):
            ipa = sampa.to_ipa(ipa)
        accent = given["accent"] != "none" if "accent" in given else None
        if ipa and (tag != "t" or any(map(str.isalnum, written))):
            yield Word(written or ipa, written, delivery, ipa=ipa, accent=accent)
        elif tag in ("sub", "say-as"):
            text = given.get("alias") or reword(written, given, delivery.base_language)
            read = self._text(text, delivery)
            if spoken := " ".join(token.spoken for token in read if isinstance(token, Word)):
                yield Word(written or spoken, spoken, delivery)
        else:
            for token in self._inside(element, delivery):
                yield replace(token, accent=accent) if isinstance(token, Word) else token

    def _warn_if_unknown(self, element: Element, tag: str) -> None:
        if tag not in KNOWN and tag not in self._unknown:
            self._unknown.add(tag)
            meant = parse_marks.closest_match(tag, KNOWN, 0.7)
            hint = f" Did you mean <{meant}>?" if meant else ""
            where = position_of(element, self._reader.source)
            message = f"{where}: <{tag.replace('.', ':')}> is not known; only its text is used."
            warnings.warn(message + hint, FaceTalkWarning, stacklevel=1)


def _delivery_inside(tag: str, given: dict[str, str], delivery: Delivery) -> Delivery:
    if language := given.get("lang", "").strip():
        delivery = replace(delivery, language=language.lower().replace("_", "-"))
    if tag == "prosody":
        return apply_prosody(delivery, given)
    if tag == "emphasis":
        level = look_up("level", given.get("level", "moderate"), EMPHASIS)
        return replace(delivery, emphasis=level)
    if tag in ("voice", "speaker"):
        # Other engines' voice names mean nothing here; ours begin with their engine.
        name = given.get("name", "")
        if name.startswith(VOICE_PREFIXES):
            return replace(delivery, voice=name)
        if given.get("gender") in ("male", "female"):
            return replace(delivery, voice=f"espeak:{given['gender']}")
    return delivery


def _point_tokens(tag: str, given: dict[str, str]) -> Iterator[Token]:
    if tag == "mark":
        yield Mark("bookmark", name=given.get("name", ""))
    elif tag == "break" and "time" in given:
        yield Mark("pause", seconds=parse_marks.parse_seconds(given["time"]))
    elif tag == "break":
        strength = given.get("strength", "medium")
        yield Mark("pause", seconds=look_up("strength", strength, BREAKS_S))
    else:
        yield from boundary_ending(given)
        if "duration" in given:
            yield Mark(
                "pause",
                seconds=parse_marks.parse_seconds(given["duration"].removesuffix("ms") + "ms"),
            )


def boundary_ending(given: dict[str, str]) -> Iterator[Ending]:
    """ToBI's break indices: 3 and 4 end a phrase, and higher ones a sentence."""
    index = given.get("breakindex", "4")
    if index in ("5", "6"):
        yield Ending.QUESTION if "H%" in given.get("tone", "").upper() else Ending.STATEMENT
    elif index not in ("none", "0", "1", "2"):
        yield Ending.COMMA
