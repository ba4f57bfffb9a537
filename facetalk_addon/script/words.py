"""Split text that has no marks into words and phrase endings."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from .normalization import rules_for
from .script import Delivery, Ending, Word
from .writing_systems import language_for, numbered_pinyin

_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_QUOTES = "\"'“”„‘’‚«»‹›「」『』《》"
_ENDINGS = {
    Ending.QUESTION: "?？؟\u037e‽",
    Ending.EXCLAMATION: "!！",
    Ending.STATEMENT: ".。।۔։።",
    Ending.COMMA: ",;:，；：、،؛·\u0387—–―()（）",
}
_PUNCTUATION = "".join(_ENDINGS.values())
_ALWAYS_ENDS = _PUNCTUATION.translate(str.maketrans("", "", ".,:?·")) + "…"
_HESITATION = re.compile(r"…+|\.(?: ?\.)+")
_DASH = re.compile(r"-{2,}|-(?=\s|$)")
_LETTER = rf"[^\s{_HAN}{_QUOTES}{_ALWAYS_ENDS}.,:?·\[\]{{}}-]"
_WORD = re.compile(
    rf"(?:https?://|www\.)\S*[^\s{_QUOTES}{_PUNCTUATION}]|[{_HAN}]|"
    # These belong to a word only inside it, as in "don't", "3.5" and "1,000"; or before a number.
    rf"(?:(?<!\w)[-.](?=\d))?{_LETTER}+(?:(?:['’.·-]|(?<=\d)[,:](?=\d)){_LETTER}+)*"
)
_SPOKEN_SIGNS = "$€£¥%&+=@°§±÷<>/"
# Filled pauses, each with its sound. "er" and "um" are German words; "err" is an English one.
_FILLERS = {
    "": {
        r"e+r{3,}|e+h{2,}|u+h+": "ɜː",
        r"u+h+m+|u+m{2,}|e+r+m+|e+h+m+": "ɜːm",
        r"h+m+|m{3,}": "həm",
    },
    "en": {r"e+r|u+h+": "ɜː", r"u+m+": "ʌm"},
    "de": {r"ä+h+": "ɛː", r"ä+h*m+": "ɛːm", r"ö+h+m*": "øː"},
    "fr": {r"h?e+u+h*(?<!^eu)": "øː"},
    "es": {r"e+h+|e{2,}|e+m+": "e"},
    "it": {r"e{2,}h*": "e"},
    "nl": {r"e+u*h+": "ə"},
    "sv": {r"ö+h+|e+h+": "øː"},
    "el": {r"ε{2,}μ*|εμ+": "e"},
    "ru": {r"э[э-]*м*": "e"},
    "zh": {"呃|嗯": "ə"},
    "ja": {"え[えー]+(?:っ?と)?|あの[うー]+": "e"},
}
# Words with no vowel, which eSpeak would spell.
_NOISES = {
    r"s+hh+": "ʃʃʃʃ",
    r"mm": "əmm",
    r"m+-?hm+": "əmhˈəm",
    r"grr+": "ɡɹˈɜː",
    r"brr+": "bɹˈɜː",
    r"pf+t?": "pfff",
    r"ps+t": "pssst",
}
_SHOUTED_US = re.compile(r"(?<=[A-Z]{2} )(?<!THE )US\b")


def read_words(
    text: str, start: int, stop: int, delivery: Delivery, *, may_switch: bool
) -> Iterator[Word | Ending]:
    """Yield the words and endings in `text[start:stop]`. The text around it serves as context."""
    rules = rules_for(delivery.base_language)
    at = start
    while at < stop:
        if text[at].isspace():
            if text[at] == "\n":
                ends_paragraph = re.match(r"\n[ \t]*\n", text[at : at + 80])
                yield Ending.STATEMENT if ends_paragraph else Ending.LINE
            at += 1
            continue
        rewritten = ((rule, rule.pattern.match(text, at)) for rule in rules)
        rule, match = next(((r, m) for r, m in rewritten if m and m.end() <= stop), (None, None))
        if match := match or _WORD.match(text, at, stop):
            spoken = rule.read(match) if rule else match[0]
            spoken = "us" if _SHOUTED_US.match(text, at) else spoken
            joined = at > 0 and text[at - 1].isalnum()
            yield from _make_word(match[0], spoken, delivery, joined=joined, may_switch=may_switch)
        elif match := _HESITATION.match(text, at, stop):
            yield Ending.HESITATION
        elif match := _DASH.match(text, at, stop):
            yield Ending.COMMA
        elif text[at] == ";" and delivery.base_language in ("el", "grc"):
            yield Ending.QUESTION
        else:
            yield from (ending for ending, signs in _ENDINGS.items() if text[at] in signs)
        at = match.end() if match else at + 1


def _make_word(
    written: str, spoken: str, delivery: Delivery, *, joined: bool, may_switch: bool
) -> Iterator[Word]:
    """Yield the Word for a piece of text, or nothing if none of it can be said."""
    spoken = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞¹²³])", " ", spoken)  # Or 1½ would become 11/2.
    spoken = " ".join("".join(map(_sayable, unicodedata.normalize("NFKC", spoken))).split())
    if not any(letter.isalnum() or letter in _SPOKEN_SIGNS for letter in spoken):
        return
    language = language_for(spoken, delivery.language, may_switch=may_switch)
    if language != delivery.language:
        delivery = replace(delivery, language=language)
    if sound := _ipa_of(spoken, _NOISES):
        yield Word(written, spoken, delivery, ipa=sound, accent=False)
    elif sound := _ipa_of(spoken, _FILLERS[""] | _FILLERS.get(delivery.base_language, {})):
        yield Word(written, spoken, delivery, ipa=sound, accent=False, filler=True)
    else:
        if delivery.base_language in ("zh", "cmn"):
            spoken = numbered_pinyin(spoken)
        elif spoken in ("IT", "AM", "AN", "AS", "AT", "IN", "IS"):
            spoken = spoken.lower()  # Shouted words, which eSpeak would spell.
        yield Word("".join(filter(str.isprintable, written)), spoken, delivery, joined=joined)


def _sayable(letter: str) -> str:
    """Blank out a character that eSpeak would name, such as an emoji, or obey as a command."""
    category = unicodedata.category(letter)
    if category == "Cf" or letter == "\ufe0f":
        return ""
    is_picture = category in ("So", "Sk") and letter != "°"
    return " " if is_picture or category[0] == "C" or letter in "*_#~|\\[]¿¡•" else letter


def _ipa_of(word: str, sounds: dict[str, str]) -> str | None:
    """Return the IPA for the first pattern in `sounds` that the word matches, if any."""
    if word in ("ER", "UM", "MM"):  # Initials.
        return None
    return next((ipa for form, ipa in sounds.items() if re.fullmatch(form, word.lower())), None)
