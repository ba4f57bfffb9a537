"""Look up each word's pronunciations, in the phones that the English acoustic model knows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from ....script.script import Word
from ...phonetics import ipa
from ...utterance import Phone
from . import acoustic_model

MOST_PRONUNCIATIONS = 4
_ENGLISH = """
    AA ɑ AE æ AH ʌ AO ɔ AW aʊ AY aɪ EH ɛ ER ɚ EY eɪ IH ɪ IY i OW oʊ OY ɔɪ UH ʊ UW u B b CH tʃ D d
    DH ð F f G ɡ HH h JH dʒ K k L l M m N n NG ŋ P p R ɹ S s SH ʃ T t TH θ V v W w Y j Z z ZH ʒ
""".split()
IPA = dict(zip(_ENGLISH[::2], _ENGLISH[1::2], strict=True))
# The English phones that each sound may pass for, the likeliest first.
_NEAREST = {
    "IY": "i", "IY UW": "y", "IH": "ɪ", "IH AH": "ɨ ᵻ ɘ", "UW": "ʉ", "UW OW": "u",
    "UH IH": "ʏ ɯ ᵿ ɵ", "UH OW": "ʊ", "EY IH EH": "e", "UH ER": "ø œ", "AH UH": "ɤ ɞ", "OW AO": "o",
    "AH IH": "ə", "ER": "ɚ ɝ", "ER AH": "ɜ", "EH": "ɛ", "AH": "ʌ", "AO": "ɔ", "AE": "æ",
    "AH AA": "ɐ", "AA AH AE": "a ɶ", "AA": "ɑ", "AA AO": "ɒ", "AY": "aɪ ai ɑi", "AW": "aʊ au ɑu ɑʊ",
    "EY": "eɪ ei", "OW": "oʊ ou əʊ", "OY": "ɔɪ oɪ ɔø ɔʏ ɔy", "P B": "p ʘ", "P": "pʰ", "B": "b ɓ",
    "M": "m ɱ", "F": "f ɸ", "V": "v ⱱ", "V B": "β ʙ", "V W": "ʋ", "TH": "θ", "DH": "ð",
    "T D": "t ʈ ǀ ǃ ǁ ǂ", "T": "tʰ", "D": "d ɗ ɖ", "N": "n ɳ ɲ", "S": "s ʦ", "Z": "z ʣ",
    "L": "l ɫ ɭ ʟ ɺ", "L Y": "ʎ", "SH TH": "ɬ ɮ", "D R": "ɾ ɽ", "R D HH": "r", "R": "ɹ ɻ",
    "SH": "ʃ ʂ ɧ", "SH S": "ɕ", "ZH": "ʒ ʑ", "ZH R": "ʐ", "CH": "tʃ ʧ ʈʂʰ tɕʰ",
    "JH CH": "dʒ ʤ ʈʂ tɕ dʑ ʨ ʥ", "K G": "k c q", "K": "kʰ", "G": "ɡ g ɟ ɢ ɠ ʛ ʄ", "NG N": "ŋ ɴ",
    "HH SH": "ç", "HH K": "x χ ħ", "G HH": "ɣ ɰ", "HH R AH": "ʁ ʀ ʕ", "Y": "j ʝ", "W Y": "ɥ",
    "W": "w ʍ", "HH": "h ɦ ʜ ʢ", "": "ʔ ʡ",
}  # fmt: skip
_MODELS = {s: tuple(names.split()) for names, sounds in _NEAREST.items() for s in sounds.split()}
_PARTS = re.compile("|".join(sorted(_MODELS, key=len, reverse=True)))


@dataclass(frozen=True)
class ModelPhone:
    """A phone, with the English `models` it may match. One with no `ipa` continues the last."""

    models: tuple[str, ...]
    ipa: str
    stress: int = 0


Pronunciation = tuple[ModelPhone, ...]


def word_pronunciations(word: Word, guessed: Sequence[Phone]) -> list[Pronunciation]:
    """Return a word's pronunciations, from the dictionary or else from eSpeak's `guessed` phones.

    Only eSpeak knows names, other languages and stress.
    """
    guess = tuple(sound for phone in guessed for sound in _model_phones(phone))
    if word.delivery.base_language != "en" or (word.ipa and not word.filler):
        return [guess] if guess else []
    parts = re.split(r"[\s-]+", word.spoken.lower().replace("’", "'").strip("."))
    found = [_look_up(part) or _look_up_drawled(part) for part in parts]
    known = found[0] if len(found) == 1 else []
    if len(found) > 1 and all(found):
        known = [[name for entries in found for name in entries[0]]]
    listed = [_copy_stress(names, guessed) for names in known[:MOST_PRONUNCIATIONS]]
    # Capitals may be initials, which the dictionary would take for a word.
    may_differ = not listed or word.filler or (word.spoken.isupper() and len(word.spoken) > 1)
    return [*listed, guess] if guess and may_differ else listed


def _model_phones(phone: Phone) -> list[ModelPhone]:
    letters = "".join(map(ipa.plain_letter, phone.ipa))
    models = [_MODELS[part] for part in _PARTS.findall(letters) if _MODELS[part]]
    return [ModelPhone(each, "" if n else phone.ipa, phone.stress) for n, each in enumerate(models)]


def _look_up(word: str) -> list[list[str]]:
    """Return the dictionary's pronunciations of a word, in ARPAbet."""
    entries, key = _dictionary_bytes(), b"\n" + word.encode()
    found: list[list[str]] = []
    start = entries.find(key + b" ", _prefix_offset(key[:3]))
    while start >= 0:
        found.append(entries[start : entries.index(b"\n", start + 1)].decode().split()[1:])
        start = entries.find(key + b"(%d) " % (len(found) + 1), start, start + 2000)
    return found


def _look_up_drawled(word: str) -> list[list[str]]:
    """Look up a word that is written long for a held sound, such as "nooooo" or "gooood"."""
    shorter = {re.sub(r"([a-z])\1{2,}", keep, word) for keep in (r"\1", r"\1\1")} - {word}
    return [names for spelling in sorted(shorter) for names in _look_up(spelling)]


@cache
def _prefix_offset(prefix: bytes) -> int:
    return _dictionary_bytes().find(prefix)


@cache
def _dictionary_bytes() -> bytes:
    return b"\n" + (acoustic_model.model_folder() / "cmudict-en-us.dict").read_bytes() + b"\n"


def _copy_stress(names: Sequence[str], guessed: Sequence[Phone]) -> Pronunciation:
    """Give a dictionary entry eSpeak's stresses, which also tell "but"'s vowel from a schwa."""
    sounds = [ModelPhone((name,), IPA[name]) for name in names]
    ours = [index for index, sound in enumerate(sounds) if ipa.is_vowel(sound.ipa)]
    theirs = [phone for phone in guessed if ipa.is_vowel(phone.ipa)]
    for number, phone in enumerate(theirs if ours else ()):
        index = ours[int((number + 0.5) * len(ours) / len(theirs))]
        sounds[index] = replace(sounds[index], stress=max(phone.stress, sounds[index].stress))
    return tuple(replace(s, ipa="ə") if s.ipa == "ʌ" and not s.stress else s for s in sounds)
