"""Writing systems: which language a text is likely in, and which languages can read it."""

import re
import unicodedata
from collections import Counter
from functools import cache

from ..errors import InputError

# The languages of each writing system, the default first. Keys begin the letters' Unicode names.
_LISTED = (
    "CJK=zh cmn yue, HIRAGANA=ja, KATAKANA=ja, HANGUL=ko, THAI=th, MYANMAR=my shn, "
    "GREEK=el grc, CYRILLIC=ru uk be bg mk sr bs hr kk ky ba cv tt nog uz kaa, "
    "ARABIC=ar fa ur sd ug, HEBREW=he, ARMENIAN=hy hyw, GEORGIAN=ka, ETHIOPIC=am ti, "
    "DEVANAGARI=hi mr ne kok, BENGALI=bn as bpy, GURMUKHI=pa, GUJARATI=gu, ORIYA=or, "
    "TAMIL=ta, TELUGU=te, KANNADA=kn, MALAYALAM=ml, SINHALA=si, CHEROKEE=chr, SHAVIAN=en-shaw"
)
_LANGUAGES = dict(entry.split("=") for entry in _LISTED.split(", "))
# Letters that tell a language from the others with the same writing system.
_TELLTALES = {
    "CYRILLIC": {"kk": "ұқғ", "be": "ў", "uk": "їєґі", "mk": "ѓќѕ", "sr": "ђћџљњ"},
    "ARABIC": {"ur": "ٹڈڑںے", "fa": "پچژگی"},
}
_NO_SYSTEM = {"LATIN", "MODIFIER", "MASCULINE", "FEMININE", "MICRO", "KATAKANA-HIRAGANA", ""}
_TONE_MARKS = "\u0304\u0301\u030c\u0300"
_PINYIN = re.compile(
    f"(?:[nl]v|(?:[zcs]h|[bpmfdtnlgkhjqxrzcsyw])[aeiou]|[aeo])[aeiou{_TONE_MARKS}]*"
    "(?:(?:ng|n|r)(?![aeiouv]))?[1-5]?"
)


@cache
def system_of(letter: str) -> str | None:
    """Return a letter's writing system, or None for what all voices read: Latin, digits, signs."""
    if not letter.isalpha():
        return None
    name = unicodedata.name(unicodedata.normalize("NFKC", letter)[0], "").partition(" ")[0]
    return None if name in _NO_SYSTEM else name.replace("IDEOGRAPHIC", "CJK")


def guess_language(text: str) -> str:
    """Return the likeliest language for a text's writing system. Latin letters are English."""
    counts = Counter(system_of(letter) for letter in text if letter.isalpha())
    if counts["HIRAGANA"] or counts["KATAKANA"]:
        counts["HIRAGANA"] += counts.pop("CJK", 0)
    for syllabic in "CJK", "HIRAGANA", "KATAKANA", "HANGUL":
        counts[syllabic] *= 2  # One character says as much as two letters or more.
    system = counts.most_common(1)[0][0] if counts.total() else None
    if system is None or system not in _LANGUAGES:
        return "en"
    for language, letters in _TELLTALES.get(system, {}).items():
        if not set(letters).isdisjoint(text.lower()):
            return language
    return _LANGUAGES[system].split()[0]


def language_for(word: str, language: str, *, may_switch: bool) -> str:
    """Return a language whose voice can read the word, or raise: eSpeak would only spell it out."""
    base = language.partition("-")[0]
    for system in dict.fromkeys(filter(None, map(system_of, word))):
        readers = _LANGUAGES.get(system, "").split()
        is_symbol = system == "GREEK" and len(word) == 1
        if base in readers or language in readers or is_symbol:
            continue
        if system == "CJK" and base == "ja":
            raise InputError(f"The voice cannot read kanji, as in '{word}'. Write it in kana.")
        if not readers:
            raise InputError(
                f"No voice can read {system.title()} letters, as in '{word}'. "
                "Write it as it sounds, in Latin letters."
            )
        if may_switch:
            return language_for(word, guess_language(word), may_switch=False)
        letters = "Chinese characters or kanji" if system == "CJK" else f"{system.title()} letters"
        raise InputError(
            f"The '{language}' voice cannot read {letters}, as in '{word}'. "
            f"Choose the language '{readers[0]}', or write it as it sounds."
        )
    return language


def numbered_pinyin(word: str) -> str:
    """Rewrite 'nǐhǎo' as 'ni3 hao3', the only pinyin that eSpeak reads. Leave other words alone."""
    letters = unicodedata.normalize("NFD", word.lower()).replace("u\u0308", "v")
    syllables = _PINYIN.findall(letters)
    if not syllables or "".join(syllables) != re.sub("['’-]", "", letters):
        return word

    def numbered(syllable: str) -> str:
        tone = next((str(i + 1) for i, mark in enumerate(_TONE_MARKS) if mark in syllable), "5")
        plain = re.sub(f"[{_TONE_MARKS}]", "", syllable)
        return plain if plain[-1].isdigit() else plain + tone

    return " ".join(map(numbered, syllables))
