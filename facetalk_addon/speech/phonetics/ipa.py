"""IPA phones, taken apart into the articulations that they are made of."""

import unicodedata
from dataclasses import dataclass, replace
from functools import cache


@dataclass(frozen=True)
class Vowel:
    openness: float  # 0 close, as in [i]; 1 open, as in [a].
    backness: float
    rounding: float


@dataclass(frozen=True)
class Consonant:
    place: str
    manner: str
    rounded: bool = False


_VOWELS = {
    "i": (0, 0, 0), "y": (0, 0, 1), "ɨ": (0.05, 0.5, 0), "ʉ": (0, 0.5, 0.9), "ɯ": (0, 1, 0.1),
    "u": (0, 1, 1), "ɪ": (0.2, 0.2, 0), "ᵻ": (0.2, 0.4, 0), "ʏ": (0.18, 0.2, 0.85),
    "ʊ": (0.18, 0.8, 0.75), "ᵿ": (0.18, 0.5, 0.6), "e": (0.38, 0, 0), "ø": (0.33, 0, 0.9),
    "ɘ": (0.33, 0.5, 0), "ɵ": (0.33, 0.5, 0.7), "ɤ": (0.35, 1, 0), "o": (0.42, 1, 0.9),
    "ə": (0.35, 0.6, 0), "ɚ": (0.3, 0.6, 0.35), "ɛ": (0.62, 0.1, 0), "œ": (0.6, 0.1, 0.7),
    "ɜ": (0.45, 0.6, 0.2), "ɝ": (0.38, 0.6, 0.4), "ɞ": (0.6, 0.5, 0.6), "ʌ": (0.68, 0.8, 0),
    "ɔ": (0.68, 1, 0.65), "æ": (0.88, 0.1, 0), "ɐ": (0.6, 0.6, 0), "a": (0.95, 0.45, 0),
    "ɶ": (0.9, 0.1, 0.5), "ɑ": (1, 0.9, 0), "ɒ": (0.88, 1, 0.4),
}  # fmt: skip
_CONSONANTS = {
    "bilabial": {"stop": "pbɓʘ", "nasal": "m", "fricative": "ɸβʙ"},
    "labiodental": {"nasal": "ɱ", "fricative": "fv", "approximant": "ʋⱱ"},
    "dental": {"fricative": "θð", "stop": "ǀ"},
    "alveolar": {
        "stop": "tdɗǃǁ", "nasal": "n", "sibilant": "szʦʣ", "lateral": "lɫɬɮɺ", "tap": "ɾr",
        "approximant": "ɹ",
    },
    "postalveolar": {"sibilant": "ʃʒʧʤ"},
    "retroflex": {
        "stop": "ʈɖ", "nasal": "ɳ", "sibilant": "ʂʐ", "lateral": "ɭ", "tap": "ɽ",
        "approximant": "ɻ",
    },
    "palatal": {
        "stop": "cɟʄǂ", "nasal": "ɲ", "sibilant": "ɕʑʨʥ", "fricative": "ʝç", "lateral": "ʎ",
        "approximant": "jɥ",
    },
    "velar": {
        "stop": "kɡgqɢɠʛ", "nasal": "ŋɴ", "fricative": "xɣχʁʀɧ", "lateral": "ʟ",
        "approximant": "ɰwʍ",
    },
    "glottal": {"stop": "ʔʡ", "fricative": "hɦħʕʜʢ"},
}  # fmt: skip
LETTERS: dict[str, Vowel | Consonant] = {
    **{letter: Vowel(*features) for letter, features in _VOWELS.items()},
    **{
        letter: Consonant(place, manner, rounded=letter in "wʍɥɧ")
        for place, manners in _CONSONANTS.items()
        for manner, letters in manners.items()
        for letter in letters
    },
}
_RELEASES = ("sibilant", "fricative")  # What an affricate ends in.


@cache
def articulations(ipa: str) -> tuple[Vowel | Consonant, ...]:
    """Return a phone's parts: two for a diphthong, one for an affricate, none if it is not IPA."""
    found: list[Vowel | Consonant] = []
    for letter in ipa:
        part = LETTERS.get(plain_letter(letter))
        last = found[-1] if found else None
        if isinstance(last, Consonant):
            if letter == "ʷ":
                found[-1] = replace(last, rounded=True)
            elif letter == "h":
                continue  # Aspiration, as in Mandarin's "ph".
            elif (
                last.place == "alveolar"
                and isinstance(part, Consonant)
                and part.manner in _RELEASES
            ):
                found[-1] = part
                continue
        if part and part != last:
            found.append(part)
    return tuple(found)


def plain_letter(letter: str) -> str:
    """Return a letter without its accent, unless the accent makes another phone, as in [ç]."""
    return letter if letter in LETTERS else unicodedata.normalize("NFD", letter)[0]


def is_vowel(ipa: str) -> bool:
    return any(isinstance(part, Vowel) for part in articulations(ipa))


def is_stop(ipa: str) -> bool:
    """Return whether a phone begins with a silent closure, as stops and affricates do."""
    first = LETTERS.get(ipa[:1])
    return isinstance(first, Consonant) and (first.manner == "stop" or ipa[0] in "ʦʣʧʤʨʥ")
