"""MaryXML with durations. Without them it is a script, which `script/ssml/` reads."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from lxml import etree

from ...errors import InputError
from ...limits import check_time
from ...motion.performance import Performance
from ...script import parse_marks
from ...script.script import Ending, Mark
from ...script.ssml import sampa
from ...script.ssml.read_ssml import boundary_ending
from ...script.ssml.safe_xml import Element, attributes, name_of, parse_xml
from ...speech.imported.alphabets import is_silence, phones_of, to_sampa_phones
from ...speech.imported.labels import Label, Timing
from ...speech.phonetics import ipa
from ...speech.phonetics.language_tags import normalize_tag
from ...speech.utterance import Phone, TimedPhrase, TimedWord, Utterance
from ..registry import ReadOptions
from ..text import fields
from . import pho

NAMESPACE = "http://mary.dfki.de/2002/MaryXML"
_TOBI = {Ending.QUESTION: ("5", "H-H%"), Ending.LINE: ("3", "H-"), Ending.COMMA: ("4", "H-L%"),
         Ending.HESITATION: ("4", "H-L%")}  # fmt: skip


@dataclass
class _TimingReader:
    """Collects timing from MaryXML by summing durations.

    MaryTTS's `end` is not used: it comes in two units, and may leave out pauses.
    """

    time: float = 0.0
    phones: list[Label] = field(default_factory=list)
    stresses: list[int] = field(default_factory=list)
    words: list[Label] = field(default_factory=list)
    pitch: list[tuple[float, float]] = field(default_factory=list)
    directions: list[tuple[float, Mark | Ending]] = field(default_factory=list)

    def walk(self, element: Element, stress: int = 0) -> None:
        tag, given, start = name_of(element), attributes(element), self.time
        where = f"Line {element.sourceline}"
        if tag == "ph":
            self._phone(given, stress, where)
        elif tag == "boundary":
            self.directions += [(start, ending) for ending in boundary_ending(given)]
            self._pass(given.get("duration", "0").removesuffix("ms"), where)
        elif tag in ("emotion", "expression"):
            self._emotion(given, is_span=len(element) > 0, where=where)
        for child in element.iterchildren("{*}*"):
            self.walk(child, {"1": 2, "2": 1}.get(given.get("stress", ""), 0))
        if tag == "t":
            self._token(" ".join("".join(map(str, element.itertext())).split()), start, given)
        elif tag == "mtu" and given.get("orig") and self.time > start:  # One word, as written.
            self.words = [word for word in self.words if word.start < start]
            self.words.append(Label(given["orig"], start, self.time))
        elif tag in ("emotion", "expression") and len(element):
            self.directions.append((self.time, Mark("mood")))

    def _pass(self, milliseconds: str, where: str) -> None:
        self.time = check_time(self.time + fields.parse_seconds(milliseconds, where, 0.001), where)

    def _phone(self, given: dict[str, str], stress: int, where: str) -> None:
        if "d" not in given or "p" not in given:
            raise InputError(
                f'{where}: write each phone with its milliseconds: <ph p="a" d="80"/>.'
            )
        start = self.time
        self._pass(given["d"], where)
        numbers = re.findall(r"[^\s(),]+", given.get("f0", ""))
        points = pho.parse_pitch_points([fields.parse_number(x, where) for x in numbers], where)
        self.pitch += [(start + share * (self.time - start), hz) for share, hz in points if hz]
        if not is_silence(given["p"]):
            self.phones.append(Label(given["p"], start, self.time))
            self.stresses.append(stress)

    def _emotion(self, given: dict[str, str], *, is_span: bool, where: str) -> None:
        try:
            blend = parse_marks.parse_blend(given.get("type") or given.get("name") or "")
        except parse_marks.MarkError as error:
            raise InputError(f"{where}: {error}") from None
        self.directions.append((self.time, Mark("mood" if is_span else "emoticon", blend)))

    def _token(self, text: str, start: float, given: dict[str, str]) -> None:
        if self.time > start:
            accent = given["accent"] != "none" if "accent" in given else None
            self.words.append(Label(text, start, self.time, accent))
        elif self.words and not any(map(str.isalnum, text)):
            self.words[-1] = replace(self.words[-1], text=self.words[-1].text + text)


def read(text: str, options: ReadOptions) -> Timing:
    root, found = parse_xml(text), _TimingReader()
    found.walk(root)
    own = normalize_tag(attributes(root).get("lang", "").strip())
    phones = phones_of(found.phones, options.language or own)
    pairs = zip(phones, found.stresses, strict=False)
    phones = [replace(phone, stress=stress * ipa.is_vowel(phone.ipa)) for phone, stress in pairs]
    return Timing(phones, found.words, found.time, found.pitch, found.directions, own or None)


def write(performance: Performance, path: Path) -> None:
    """Write the line as MaryTTS writes its REALISED_ACOUSTPARAMS."""
    utterance = performance.utterance
    language = next((word.word.delivery.language for word in utterance.words), "en")
    root = etree.Element(f"{{{NAMESPACE}}}maryxml", version="0.5", nsmap={None: NAMESPACE})  # type: ignore[dict-item]
    root.set("{http://www.w3.org/XML/1998/namespace}lang", language)
    paragraph, sentence, time = _add(root, "p"), None, 0
    starts = [*(phrase.start for phrase in utterance.phrases[1:]), performance.duration]
    for phrase, following in zip(utterance.phrases, starts, strict=False):
        sentence = _add(paragraph, "s") if sentence is None else sentence
        time = _add_phrase(_add(sentence, "phrase"), phrase, utterance, time, _ms(following))
        sentence = None if phrase.ending.ends_sentence else sentence
    document = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    path.write_bytes(document)


def _ms(seconds: float) -> int:
    return round(seconds * 1000)


def _add(parent: Element, tag: str, **given: str) -> Element:
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", given)


def _add_phrase(
    parent: Element, phrase: TimedPhrase, utterance: Utterance, time: int, until: int
) -> int:
    """Add a phrase's elements after `time` milliseconds, and return the time that they end."""
    for word in phrase.words:
        if _ms(word.start) > time:
            _add(parent, "boundary", breakindex="2", duration=str(_ms(word.start) - time))
        time = _add_word(parent, word, utterance, max(time, _ms(word.start)))
    if phrase.ending.sign:
        _add(parent, "t", pos="$PUNCT").text = phrase.ending.sign
    index, tone = _TOBI.get(phrase.ending, ("5", "L-L%"))
    _add(parent, "boundary", breakindex=index, tone=tone, duration=str(max(until - time, 0)))
    return max(until, time)


def _add_word(parent: Element, timed: TimedWord, utterance: Utterance, time: int) -> int:
    token = _add(parent, "t")
    token.text = re.sub("[^\t -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]", "", timed.word.text)
    language = timed.word.delivery.base_language
    syllables = _syllables([part for p in timed.phones for part in to_sampa_phones(p, language)])
    spelt = []
    for phones in syllables:
        stress = max(phone.stress for phone in phones)
        symbols = " ".join(phone.ipa for phone in phones)
        spelt.append(("", ", ", "' ")[stress] + symbols)
        marked = {"stress": "021"[stress]} if stress else {}
        syllable = _add(token, "syllable", ph=symbols, **marked)
        for phone in phones:
            if _ms(phone.start) > time:
                _add(syllable, "ph", p="_", d=str(_ms(phone.start) - time))
            start, time = max(time, _ms(phone.start)), max(time, _ms(phone.end))
            f0 = "".join(f"({at},{hertz})" for at, hertz in pho.pitch_points_of(phone, utterance))
            given = {"p": phone.ipa, "d": str(time - start), "end": f"{time / 1000:.3f}"}
            _add(syllable, "ph", **given, **{"f0": f0} if f0 else {})
    token.set("ph", " - ".join(spelt))
    first = bisect_left(utterance.accents, timed.start, key=lambda accent: accent.start)
    if first < len(utterance.accents) and utterance.accents[first].start < timed.end:
        token.set("accent", "H*")
    return time


def _syllables(phones: list[Phone]) -> list[list[Phone]]:
    """Split a word's phones into syllables. Each vowel takes the one consonant before it."""
    is_vowel = [ipa.is_vowel(sampa.to_ipa(phone.ipa)) for phone in phones]
    vowels = [n for n, vowel in enumerate(is_vowel) if vowel]
    onsets = [n - (not is_vowel[n - 1]) for n in vowels[1:]]
    grouped = groupby(enumerate(phones), lambda pair: sum(pair[0] >= onset for onset in onsets))
    return [[phone for _, phone in group] for _, group in grouped]
