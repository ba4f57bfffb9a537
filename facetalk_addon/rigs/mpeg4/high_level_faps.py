"""FAP 1 and FAP 2, a blend of two visemes and of two expressions, as muscles."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...motion.acting.emotion.expressions import EXPRESSIONS
from ...motion.animate_face import ROUNDING_WINS
from ...motion.channels import CONTRACTIONS, JAW, ROUND, SEAL, TONGUE_OUT, TONGUE_UP, TUCK
from ...motion.fap_stream import EXPRESSION, VISEME, FapStream
from ...motion.mouth.visemes import LABIODENTAL_JAW, MUSCLES, shape_of
from ...motion.performance import Pose
from ...speech.phonetics.ipa import LETTERS

NAMES = tuple(channel.name for channel in CONTRACTIONS)
FULL = 63  # Of a blend, or an intensity.
_SOUNDS = "pfθtkʃsnɹɑeɪɒʊ"  # Visemes 1 to 14.
_CONTACTS: dict[str, Pose] = {
    "p": {SEAL: 1},
    "f": {TUCK: 1, JAW: LABIODENTAL_JAW},
    "θ": {TONGUE_OUT: 1},
    "t": {TONGUE_UP: 0.8},
    "n": {TONGUE_UP: 1},
}
_FEELINGS = ("happy", "sad", "angry", "afraid", "disgusted", "surprised")  # Expressions 1 to 6.


def contractions(stream: FapStream) -> Floats:
    """A row for each frame, and a column for each of NAMES."""
    visemes, feelings = _table([_viseme(s) for s in _SOUNDS]), _table(_expressions())
    first, second, blend, _ = stream.values[:, VISEME].T[..., None]
    speech = (blend * _rows(visemes, first) + (FULL - blend) * _rows(visemes, second)) / FULL
    one, strength, other, its_strength, *_ = stream.values[:, EXPRESSION].T[..., None]
    face = (strength * _rows(feelings, one) + its_strength * _rows(feelings, other)) / FULL
    is_mouth = np.array([c.part == "Lips" or "zygomaticus" in c.name for c in CONTRACTIONS])
    face *= 1 - ROUNDING_WINS * np.outer(speech[:, NAMES.index(ROUND)], is_mouth)
    return np.clip(speech + face, 0, 1)


def _viseme(sound: str) -> Pose:
    targets = shape_of(LETTERS[sound]).targets
    return {**dict(zip(MUSCLES, targets, strict=True)), **_CONTACTS.get(sound, {})}


def _expressions() -> list[Pose]:
    return [EXPRESSIONS[name] for name in _FEELINGS]


def _table(poses: Sequence[Pose]) -> Floats:
    """Number 0 is none. The head's turn is left out, since it has FAPs of its own."""
    return np.array([[pose.get(name, 0.0) for name in NAMES] for pose in ({}, *poses)])


def _rows(table: Floats, numbers: Floats) -> Floats:
    return table[numbers[:, 0].astype(int)]
