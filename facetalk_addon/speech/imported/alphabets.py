"""Convert other tools' phone labels, in IPA, ARPAbet or SAMPA, to and from our phones."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import cache

from ...errors import InputError, warn
from ...script.ssml import sampa
from ..phonetics.ipa import LETTERS, Consonant, Vowel, articulations, plain_letter
from ..recognition.sphinx.lexicon import IPA
from ..utterance import Phone
from .labels import Label

_SILENCE = re.compile(r"(?i)|_+|h?#+|sil(?:_\w)?|silence|sp|spn|pau|epi|ns|[<\[{(].+[>\]})]|\.+|-")
# With those that TIMIT adds. Its "pcl" is the closure of a "p".
_MORE = "AX ə AXR ɚ AX-H ə IX ɨ UX ʉ DX ɾ NX n EL l EM m EN n ENG ŋ HV h WH w Q ʔ".split()
_ARPABET = IPA | dict(zip(_MORE[::2], _MORE[1::2], strict=True)) | {"AH0": "ə"}
_ARPABET |= {f"{stop}CL": IPA[stop] for stop in "PBTDKG"}
_ENGLISH_SAMPA = {"{", "r=", "EI", "@U", "AI", "eI", "V", "3:", "3`"}
# What the English voices of MBROLA and MaryTTS call these.
_PAIRS = "aɪ AI eɪ EI ɔɪ OI oʊ @U əʊ @U aʊ aU ɚ r= ɜ r= ɝ r= ɐ @ a { ɒ A e E o O ʔ t ɾ t".split()
_FOR_ENGLISH = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))
_UNITS = re.compile(r"[aeɔoə][ɪʊʏø]|t[ʃsɕ]|d[ʒzʑ]|ʈʂ|pf|.ː?")


def is_silence(label: str) -> bool:
    return bool(_SILENCE.fullmatch(label.strip()))


def phones_of(labels: Sequence[Label], language: str | None = None) -> list[Phone]:
    """Return the labels' phones. All of them tell the alphabet, as "AI" and "S" are in two."""
    said = [label for label in labels if not is_silence(label.text)]
    names = [label.text.strip()[:20] for label in said]
    known = {name: _from_arpabet(name) for name in set(names)}
    if not is_arpabet(names):
        is_english = (language or "").startswith("en") or not _ENGLISH_SAMPA.isdisjoint(names)
        is_ipa = not "".join(known).isascii()
        known = {n: _from_ipa(n) if is_ipa else _from_sampa(n, is_english) for n in known}
    _check_known(names, [name for name, (ipa, _) in known.items() if not articulations(ipa)])
    phones: list[Phone] = []
    for label, name, before in zip(said, names, ["", *names], strict=False):
        ipa, stress = known[name] if articulations(known[name][0]) else ("ə", 0)
        if before.upper() == f"{name.upper()}CL":
            phones[-1] = replace(phones[-1], end=label.end)
        else:
            phones.append(Phone(ipa, label.start, label.end, stress))
    return phones


def is_arpabet(names: Sequence[str]) -> bool:
    found = [name for name in names if _from_arpabet(name)[0]]
    has_vowel = any(re.match("(?i)[AEIOU][A-Z]", name) for name in found)
    return has_vowel and len(found) >= 0.9 * len(names)


def _check_known(names: Sequence[str], unknown: list[str]) -> None:
    """Warn of unknown phone labels, or refuse them if they are more than half of all."""
    some = ", ".join(f"'{name}'" for name in sorted(unknown)[:6])
    if 2 * sum(map(set(unknown).__contains__, names)) > len(names):
        raise InputError(f"The phones, such as {some}, are not known. Use IPA, ARPAbet or SAMPA.")
    if unknown:
        warn([f"These phones are not known, and get a neutral mouth: {some}."])


def _from_arpabet(name: str) -> tuple[str, int]:
    name = name.upper().partition("_")[0]  # Kaldi adds the place in the word.
    ipa = _ARPABET.get(name) or _ARPABET.get(name.rstrip("012"), "")
    return ipa, {"1": 2, "2": 1}.get(name[-1:], 0)


def _from_ipa(name: str) -> tuple[str, int]:
    stress = 2 if "ˈ" in name or "'" in name else int("ˌ" in name)
    ipa = re.sub(r"[ˈˌ'\d\s/.˥-˩]", "", name).replace(":", "ː")
    return unicodedata.normalize("NFC", ipa if articulations(ipa) else ipa.lower()), stress


def _from_sampa(name: str, is_english: bool) -> tuple[str, int]:
    ipa = sampa.to_ipa(name.partition("_")[0])  # After it comes a diacritic, or a voice's manner.
    return _from_ipa(ipa.replace("r", "ɹ") if is_english else ipa)


def to_sampa_phones(phone: Phone, language: str) -> list[Phone]:
    """Return a phone in SAMPA: as several, where MBROLA and MaryTTS split it, as they do [ɑːɹ]."""
    letters = "".join(x for x in map(plain_letter, phone.ipa) if x in LETTERS or x == "ː")
    units = [unit for unit in _UNITS.findall(letters) if unit[0] != "ː"] or ["ə"]
    step = (phone.end - phone.start) / len(units)
    edges = [*(phone.start + step * count for count in range(len(units))), phone.end]
    return [
        Phone(_sampa_symbol(unit, language == "en"), edges[n], edges[n + 1], phone.stress)
        for n, unit in enumerate(units)
    ]


@cache
def _sampa_symbol(unit: str, is_english: bool) -> str:
    if is_english and (unit := unit.rstrip("ː")) in _FOR_ENGLISH:
        return _FOR_ENGLISH[unit]
    return "".join(sampa.SYMBOLS.get(letter) or _nearest_sampa_symbol(letter) for letter in unit)


def _nearest_sampa_symbol(letter: str) -> str:
    def distance(other: str) -> float:
        own, theirs = LETTERS[letter], LETTERS.get(other)
        if isinstance(own, Vowel) and isinstance(theirs, Vowel):
            return sum(abs(a - b) for a, b in zip(astuple(own), astuple(theirs), strict=True))
        if isinstance(own, Consonant) and isinstance(theirs, Consonant):
            is_near = {own.place, theirs.place} <= {"postalveolar", "retroflex", "palatal"}
            place = 0 if own.place == theirs.place else 0.5 if is_near else 1
            return place + (0 if own.manner == theirs.manner else 1.2)
        return 9

    return sampa.SYMBOLS[min(sampa.SYMBOLS, key=distance)]
