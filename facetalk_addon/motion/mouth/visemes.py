"""The mouth's shape for each articulation, and how much each muscle matters to it."""

from dataclasses import dataclass
from functools import cache

from ...speech.phonetics.ipa import Consonant, Vowel
from ..channels import FLARE, JAW, LOWER_LIP, ROUND, SPREAD, UPPER_LIP

MUSCLES = (JAW, ROUND, FLARE, SPREAD, UPPER_LIP, LOWER_LIP)
LABIODENTAL_JAW = 0.1  # The reference head's lower lip meets its teeth at this opening.
SIBILANT_JAW = 0.04
DENTAL_JAW = 0.13
LATERAL_JAW = 0.2


@dataclass(frozen=True)
class Viseme:
    """A target and a dominance for each of MUSCLES."""

    targets: tuple[float, ...]
    dominance: tuple[float, ...]


# Silence gives way readily to the first sound, and takes its time after the last.
REST = Viseme((0, 0, 0, 0, 0, 0), (0.8, 0.5, 0.5, 0.5, 0.8, 0.8))
# fmt: off
#                       jaw   round flare spread upper lower  how much each of them matters
_BILABIAL = Viseme(    (0.04, 0.15, 0,    0,    0,    0),    (1.3, 0.2, 0.2, 0.6, 0.3, 0.3))
_LABIODENTAL = Viseme( (0.08, 0,    0,    0.05, 0.2,  0),    (1.5, 0.3, 0.3, 0.4, 0.3, 0.5))
_DENTAL = Viseme(      (0.12, 0,    0,    0.1,  0.15, 0.05), (1.0, 0.1, 0.2, 0.1, 0.6, 0.8))
_ALVEOLAR = Viseme(    (0.1,  0,    0,    0.15, 0.22, 0.32), (0.5, 0.05, 0.05, 0.06, 0.08, 0.08))
_LATERAL = Viseme(     (0.18, 0,    0,    0.1,  0.15, 0.2),  (0.3, 0.05, 0.05, 0.05, 0.1, 0.1))
_HISS = Viseme(        (0.04, 0,    0,    0.35, 0.35, 0.6),  (2.0, 0.2, 0.1, 0.5, 0.6, 0.7))
_HUSH = Viseme(        (0.02, 0.25, 0.7,  0,    0.3,  0.2),  (2.0, 0.8, 2.0, 1.0, 1.0, 1.0))
_RETROFLEX = Viseme(   (0.04, 0.12, 0.35, 0,    0.3,  0.3),  (1.8, 0.4, 1.2, 0.6, 0.8, 0.8))
_RHOTIC = Viseme(      (0.04, 0.5,  0.1,  0,    0.03, 0),    (2.0, 1.2, 1.0, 2.0, 2.0, 2.0))
_PALATAL = Viseme(     (0.08, 0,    0,    0.4,  0.25, 0.4),  (0.9, 0.1, 0.1, 0.3, 0.3, 0.3))
_VELAR = Viseme(       (0.18, 0,    0,    0.1,  0.15, 0.25), (0.2, 0.04, 0.04, 0.04, 0.06, 0.06))
_GLOTTAL = Viseme(     (0.22, 0,    0,    0,    0.1,  0.1),  (0.08, 0.02, 0.02, 0.02, 0.02, 0.02))
_ROUNDED = Viseme(     (0.03, 1,    0.08, 0,    0,    0),    (3.5, 2.5, 3.0, 3.0, 4.0, 4.0))
# fmt: on
_BY_PLACE = {
    "bilabial": _BILABIAL,
    "labiodental": _LABIODENTAL,
    "dental": _DENTAL,
    "alveolar": _ALVEOLAR,
    "postalveolar": _HUSH,
    "retroflex": _ALVEOLAR,
    "palatal": _PALATAL,
    "velar": _VELAR,
    "glottal": _GLOTTAL,
}
_BY_PLACE_AND_MANNER = {
    ("alveolar", "sibilant"): _HISS,
    ("alveolar", "lateral"): _LATERAL,
    ("alveolar", "approximant"): _RHOTIC,
    ("retroflex", "sibilant"): _RETROFLEX,
    ("retroflex", "lateral"): _LATERAL,
    ("retroflex", "approximant"): _RHOTIC,
    ("palatal", "sibilant"): _HISS,
}


@cache
def shape_of(part: Vowel | Consonant) -> Viseme:
    if isinstance(part, Vowel):
        return _vowel_shape(part)
    if part.rounded:
        return _ROUNDED
    return _BY_PLACE_AND_MANNER.get((part.place, part.manner), _BY_PLACE[part.place])


def _vowel_shape(vowel: Vowel) -> Viseme:
    bare, front = 1 - vowel.rounding, 1 - vowel.backness
    targets = (
        0.11 - 0.07 * vowel.rounding + (0.36 - 0.08 * vowel.rounding) * vowel.openness,
        vowel.rounding * (0.88 - 0.2 * vowel.openness),
        vowel.rounding * (0.17 + 0.3 * vowel.openness),
        bare**2 * (front**1.5 * (0.6 - 0.1 * vowel.openness) + 0.25 * vowel.openness),
        bare**2 * (0.15 + 0.17 * front + 0.12 * vowel.openness),
        bare**2 * (0.2 + 0.35 * front * (1 - vowel.openness)),
    )
    lips = 0.7 + 0.5 * vowel.rounding  # Rounding spreads to the neighbours more than its lack does.
    return Viseme(targets, (1.3, lips, lips, lips, lips, lips))
