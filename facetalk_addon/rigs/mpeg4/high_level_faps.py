"""Convert FAP 1, a blend of two visemes, and FAP 2, of two expressions, to contractions."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...motion.acting.emotion.expressions import EXPRESSIONS
from ...motion.channels import CONTRACTIONS, JAW, ROUND, SEAL, TONGUE_OUT, TONGUE_UP, TUCK
from ...motion.fap_stream import EXPRESSION, VISEME, FapStream
from ...motion.mouth.add_speech import ROUNDING_WINS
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
    """Return the contractions for FAPs 1 and 2, by frame and by each of NAMES."""
    visemes = _table([_viseme(sound) for sound in _SOUNDS])
    feelings = _table([EXPRESSIONS[name] for name in _FEELINGS])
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


def _table(poses: Sequence[Pose]) -> Floats:
    """Return a row of contractions for each pose, after a row of zeros for number 0, "none"."""
    return np.array([[pose.get(name, 0.0) for name in NAMES] for pose in ({}, *poses)])


def _rows(table: Floats, numbers: Floats) -> Floats:
    return table[numbers[:, 0].astype(int)]
