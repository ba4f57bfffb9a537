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
    """A mouth shape: for each of MUSCLES, a target, and how strongly it overrules neighbours."""

    targets: tuple[float, ...]
    dominance: tuple[float, ...]


# Silence gives way readily to the first sound, and takes its time after the last.
REST = Viseme((0, 0, 0, 0, 0, 0), (0.8, 0.5, 0.5, 0.5, 0.8, 0.8))
# The targets and dominances of consonants, by the place where they are made or else by their kind.
_CONSONANTS = {
    #                jaw   round flare spread upper lower  how much each of them matters
    "bilabial":     ((0.04, 0.15, 0,    0,    0,    0),    (1.3, 0.2, 0.2, 0.6, 0.3, 0.3)),
    "labiodental":  ((0.08, 0,    0,    0.05, 0.2,  0),    (1.5, 0.3, 0.3, 0.4, 0.3, 0.5)),
    "dental":       ((0.12, 0,    0,    0.1,  0.15, 0.05), (1.0, 0.1, 0.2, 0.1, 0.6, 0.8)),
    "alveolar":     ((0.1,  0,    0,    0.15, 0.22, 0.32), (0.5, 0.05, 0.05, 0.06, 0.08, 0.08)),
    "postalveolar": ((0.02, 0.25, 0.7,  0,    0.3,  0.2),  (2.0, 0.8, 2.0, 1.0, 1.0, 1.0)),
    "palatal":      ((0.08, 0,    0,    0.4,  0.25, 0.4),  (0.9, 0.1, 0.1, 0.3, 0.3, 0.3)),
    "velar":        ((0.18, 0,    0,    0.1,  0.15, 0.25), (0.2, 0.04, 0.04, 0.04, 0.06, 0.06)),
    "glottal":      ((0.22, 0,    0,    0,    0.1,  0.1),  (0.08, 0.02, 0.02, 0.02, 0.02, 0.02)),
    "lateral":      ((0.18, 0,    0,    0.1,  0.15, 0.2),  (0.3, 0.05, 0.05, 0.05, 0.1, 0.1)),
    "hiss":         ((0.04, 0,    0,    0.35, 0.35, 0.6),  (2.0, 0.2, 0.1, 0.5, 0.6, 0.7)),
    "curled hiss":  ((0.04, 0.12, 0.35, 0,    0.3,  0.3),  (1.8, 0.4, 1.2, 0.6, 0.8, 0.8)),
    "rhotic":       ((0.04, 0.5,  0.1,  0,    0.03, 0),    (2.0, 1.2, 1.0, 2.0, 2.0, 2.0)),
    "rounded":      ((0.03, 1,    0.08, 0,    0,    0),    (3.5, 2.5, 3.0, 3.0, 4.0, 4.0)),
}  # fmt: skip
# The places at which the manner changes the shape, and the row for each such manner.
_BY_MANNER = {
    "alveolar": {"sibilant": "hiss", "lateral": "lateral", "approximant": "rhotic"},
    "retroflex": {"sibilant": "curled hiss", "lateral": "lateral", "approximant": "rhotic"},
    "palatal": {"sibilant": "hiss"},
}


@cache
def shape_of(part: Vowel | Consonant | None) -> Viseme:
    """Return the mouth's shape for a vowel or a consonant, or for None, which is silence."""
    if part is None:
        return REST
    if isinstance(part, Vowel):
        return _vowel_shape(part)
    usual = "alveolar" if part.place == "retroflex" else part.place
    row = "rounded" if part.rounded else _BY_MANNER.get(part.place, {}).get(part.manner, usual)
    return Viseme(*_CONSONANTS[row])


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
