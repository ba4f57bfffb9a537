"""Read SSML and MaryXML into tokens. The two share most tags, so one reader serves both."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...errors import InputError, warn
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


def read_tokens(reader: TextReader, delivery: Delivery) -> list[Token]:
    """Return the tokens of the XML that is the reader's source."""
    root = parse_xml(reader.source, KNOWN)
    if not reader.may_switch:  # The user's choice of language overrules the root's.
        root.attrib.pop("{http://www.w3.org/XML/1998/namespace}lang", "")
    return list(_ElementReader(reader).element(root, delivery))


@dataclass
class _ElementReader:
    """Walks the elements, and hands the text in them to a TextReader."""

    reader: TextReader
    unknown_tags: set[str] = field(default_factory=set)  # Each is warned of only once.

    def element(self, element: Element, delivery: Delivery) -> Iterator[Token]:
        """Yield the tokens of an element and all within it. An error says where the element is."""
        try:
            yield from self._element(element, delivery)
        except MarkError as error:
            raise InputError(f"{position_of(element, self.reader.source)}: {error}") from None

    def _element(self, element: Element, delivery: Delivery) -> Iterator[Token]:
        tag, given = name_of(element), attributes(element)
        delivery = _delivery_inside(tag, given, delivery)
        inside = self._inside(element, delivery)
        if tag in _WORDS:
            yield from self._word(element, delivery)
        elif tag in _POINTS:
            yield from _point_tokens(tag, given)
            yield from inside
        elif tag in ("emotion", "expression"):
            blend = parse_marks.parse_blend(given.get("type") or given.get("name") or "")
            if len(element) or (element.text or "").strip():
                where = position_of(element, self.reader.source)
                yield self.reader.begin_expression(blend, where)
                yield from inside
                yield self.reader.end_expression()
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
        """Read text between tags, in which a line break is only a space."""
        return self.reader.read(" ".join((text or "").split()), delivery)

    def _word(self, element: Element, delivery: Delivery) -> Iterator[Token]:
        """Yield the word for a tag that gives it its own reading, pronunciation or accent."""
        tag, given = name_of(element), attributes(element)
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
        if tag not in KNOWN and tag not in self.unknown_tags:
            self.unknown_tags.add(tag)
            meant = parse_marks.closest_match(tag, KNOWN, 0.7)
            hint = f" Did you mean <{meant}>?" if meant else ""
            where = position_of(element, self.reader.source)
            message = f"{where}: <{tag.replace('.', ':')}> is not known; only its text is used."
            warn([message + hint])


def _delivery_inside(tag: str, given: dict[str, str], delivery: Delivery) -> Delivery:
    """Return the delivery of the words inside a tag, given that of the words around it."""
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
    """Yield the tokens for a <mark>, <break> or <boundary>."""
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
            length = given["duration"].removesuffix("ms") + "ms"
            yield Mark("pause", seconds=parse_marks.parse_seconds(length))


def boundary_ending(given: dict[str, str]) -> Iterator[Ending]:
    """Yield a <boundary>'s ending. ToBI break indices 3 and 4 end a phrase; 5 and 6, a sentence."""
    index = given.get("breakindex", "4")
    if index in ("5", "6"):
        yield Ending.QUESTION if "H%" in given.get("tone", "").upper() else Ending.STATEMENT
    elif index not in ("none", "0", "1", "2"):
        yield Ending.COMMA
