"""Convert between IPA and eSpeak's own spelling of phones."""

import re
from functools import cache

from ...script.normalization.rule import any_of
from ..phonetics.ipa import articulations

# Phones that some of eSpeak's languages have no IPA for, and report in ASCII.
_TO_IPA = {
    "ts.h": "ʈʂʰ", "ts.": "ʈʂ", "s.": "ʂ", "z.": "ʐ", "i.": "ɨ", "i̪": "ɨ", "r.": "ɽ", "o-": "ɤ",
    "n^": "ɲ", "l^": "ʎ", "l#": "ɬ", 'u"': "ʉ", "u-": "ɯ", "?": "ʔ", ":": "ː", "A": "ɑ", "E": "ɛ",
    "I": "ɪ", "O": "ɔ", "U": "ʊ", "V": "ʌ", "@": "ə", "N": "ŋ", "S": "ʃ", "Z": "ʒ", "X": "χ",
    "T": "θ", "D": "ð", "Φ": "ɸ", "ε": "ɛ", "ph": "pʰ", "th": "tʰ", "kh": "kʰ", "tɕh": "tɕʰ",
    "tsh": "tsʰ",
}  # fmt: skip
_PAIRS = (
    "aɪ aI aʊ aU eɪ eI ɔɪ OI oʊ oU əʊ oU tʃ tS dʒ dZ ʧ tS ʤ dZ ɑ A: æ a ɐ @ ɒ 0 ɛ E ə @ ɚ 3 ɜ 3: "
    "ɝ 3: ɪ I ɔ O ø Y œ W ʊ U ʌ V ʏ y ɨ I ʉ u ɯ u ɤ @ β B ç C ð D ɣ Q ʎ l^ ɲ n^ ŋ N ʁ r ʀ r ɹ r "
    "ɻ r ɾ * ʃ S ʂ S ɕ S θ T ʒ Z ʐ Z ʑ Z ʔ ? χ x ɡ g ɫ l ɥ w ʋ v ɦ h ː : ˈ ' ˌ , ' '"
).split()
_FROM_IPA = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))


@cache
def to_ipa(name: str) -> tuple[str, int]:
    """Return an event's IPA, empty if it is no phone, and its stress: 2 primary, 1 secondary."""
    stress = 2 if "ˈ" in name else 1 if "ˌ" in name else 0
    ipa = re.sub(any_of(_TO_IPA), lambda match: _TO_IPA[match[0]], name)
    ipa = re.sub(r"[ˈˌ\d!-/;-@\[-`]", "", ipa)
    is_language_switch = name.startswith("(")
    return ("" if is_language_switch else ipa), stress


def is_modifier(ipa: str) -> bool:
    """Return whether this is a length mark or the like, which eSpeak reports as a phone."""
    return bool(ipa) and not articulations(ipa)


def from_ipa(ipa: str) -> str:
    symbols = re.findall(f"{any_of(_FROM_IPA)}|[a-z]", ipa)
    return "".join(_FROM_IPA.get(symbol, symbol) for symbol in symbols).replace("::", ":")
