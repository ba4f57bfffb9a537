"""Express speech as weights of whole mouth shapes, for rigs that have visemes and no muscles."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ...arrays import Floats
from ...speech.phonetics.ipa import LETTERS, Consonant, Vowel
from ..channels import FLARE, JAW, ROUND, SEAL, SPREAD, TONGUE_OUT, TONGUE_UP, TUCK
from ..performance import Channels
from ..signals import smooth
from .coarticulation import JAW_INERTIA_S, dominances
from .segments import LEAD_S, REACH_S, Segment, reaches
from .visemes import shape_of

_VOWELS = {
    "aa": "ɑa", "ae": "æ", "eh": "eɛ", "ih": "ɪɨ", "ee": "i", "uh": "əɐɤɯ", "er": "ɜɝ",
    "oh": "oɔœ", "oo": "uyʊ",
}  # fmt: skip
VISEMES = ("pp", "ff", "th", "dd", "kk", "ch", "ss", "nn", "ll", "rr", "ww", *_VOWELS)
_ROUNDED = ("ww", "oo", "oh", "ch", "rr")
_CONTACTS = (("th", TONGUE_OUT), ("ff", TUCK), ("pp", SEAL))  # Each wins over those before it.
OPEN_JAW = 0.45  # Of a plain "ah".
STRONGEST = 1.8  # A whole shape that dominated as much as one muscle may would hide its vowel.


def viseme_weights(
    run: Sequence[Segment], effort: Floats, contacts: Channels, gape: Floats
) -> Channels:
    """Return a curve for each of VISEMES. `gape` is how far the expression alone drops the jaw."""
    length = len(gape)
    before, after = reaches(run)
    samples, owner, pull = dominances(run, before * REACH_S, after * REACH_S, LEAD_S, length)
    strengths = [shape_of(segment.part).dominance[0] for segment in run]
    pull = pull * np.minimum(strengths, STRONGEST)[owner]
    total = np.bincount(samples, pull, length) + 1e-9
    kinds = np.array([_viseme(segment.part) for segment in run])
    weights = {}
    for name in VISEMES:
        sizes = (kinds == name) * (effort**0.3 if name in _ROUNDED else effort)
        blend = np.bincount(samples, pull * sizes[owner], length) / total
        weights[name] = smooth(blend, JAW_INERTIA_S)
    weights["aa"] = weights["aa"] + gape / OPEN_JAW * np.clip(1 - sum(weights.values()), 0, 1)
    return _with_contacts(weights, contacts)


def nearest_visemes(face: Channels) -> Channels:
    """Return the viseme weights that look most like the muscles, for motion that has no phones."""
    gape = face[JAW] / OPEN_JAW
    rounded = np.clip((face[ROUND] + 0.5 * face[FLARE] - 0.1) / 0.7, 0, 1)
    spread = np.clip(face[SPREAD] / 0.6, 0, 1)
    shut, ajar, half, wide = (np.interp(gape, (0, 0.25, 0.6, 1), row) for row in np.eye(4))
    bare = {
        "dd": ajar * (1 - spread) * (1 - face[TONGUE_UP]),
        "ee": (ajar + shut * spread) * spread * (1 - face[TONGUE_UP]),
        "eh": half * (1 - face[TONGUE_UP]),
        "ll": (ajar + half) * face[TONGUE_UP],
        "aa": wide,
    }
    weights = {name: bare.get(name, 0) * (1 - rounded) for name in VISEMES}
    weights |= {"oo": rounded * (shut + ajar), "oh": rounded * (half + wide)}
    return _with_contacts(weights, face)


def _with_contacts(weights: Channels, contacts: Channels) -> Channels:
    """Return the weights with "th", "ff" and "pp" taking over wherever their contact is made."""
    for name, channel in _CONTACTS:
        weights = {other: x * (1 - contacts[channel]) for other, x in weights.items()}
        weights[name] = weights[name] + contacts[channel]
    return weights


@cache
def _viseme(part: Vowel | Consonant | None) -> str:
    """Return a sound's viseme, or "" for silence and for contacts, which are added later."""
    if isinstance(part, Vowel):
        typical = ((name, LETTERS[letter]) for name, some in _VOWELS.items() for letter in some)
        return min(typical, key=lambda pair: _vowel_distance(part, pair[1]))[0]
    if part is None or part.place in ("bilabial", "labiodental", "dental"):
        return ""
    if part.rounded:
        return "ww"
    if part.manner == "sibilant":
        return "ss" if part.place in ("alveolar", "palatal") else "ch"
    by_place = {"palatal": "ee", "velar": "kk", "glottal": "uh"}
    by_manner = {"lateral": "ll", "approximant": "rr", "nasal": "nn"}
    return by_place.get(part.place) or by_manner.get(part.manner, "dd")


def _vowel_distance(vowel: Vowel, other: Vowel | Consonant) -> float:
    apart = np.subtract(list(vars(vowel).values()), list(vars(other).values()))
    return float(np.abs(apart) @ (1, 0.3, 1))  # The tongue's backness hardly shows.
