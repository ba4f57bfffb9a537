"""Convert SAMPA, as SSML and MaryXML write it, to IPA."""

import re

from ..normalization.rule import any_of

_PAIRS = (
    "A ɑ { æ 6 ɐ Q ɒ E ɛ @ ə 3 ɜ I ɪ O ɔ 2 ø 9 œ & ɶ U ʊ } ʉ V ʌ Y ʏ 1 ɨ 7 ɤ M ɯ 8 ɵ "
    "B β C ç D ð G ɣ L ʎ J ɲ N ŋ R ʁ S ʃ T θ H ɥ Z ʒ ? ʔ 4 ɾ 5 l X χ g ɡ r\\ ɹ "
    "AI aɪ EI eɪ OI ɔɪ @U oʊ r= ɚ @` ɚ 3` ɚ : ː ~ \u0303 ' ˈ \" ˈ , ˌ % ˌ"
).split()
_IPA = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))
_SYMBOL = re.compile(f"{any_of(_IPA)}|[a-z]")
# The SAMPA symbol for each IPA letter. Most voices have only one kind of r.
SYMBOLS = (
    {x: x for x in "abdefhijklmnoprstuvwxyz"}
    | {ipa: symbol for symbol, ipa in _IPA.items() if len(ipa) == len(symbol) == 1 and ipa != "l"}
    | {"ɹ": "r", "ɻ": "r", "g": "g"}
)


def to_ipa(sampa: str) -> str:
    return "".join(_IPA.get(symbol, symbol) for symbol in _SYMBOL.findall(sampa))
