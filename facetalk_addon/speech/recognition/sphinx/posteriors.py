"""What each moment of a recording sounds like, with no guess at the words.

Recognized words are often wrong in ways that show: "do" for "blue". These chances hedge them.
"""

from collections import defaultdict

import numpy as np

from ....arrays import Floats
from ...utterance import RATE
from . import acoustic_model
from .lexicon import IPA
from .search_frames import SearchFrames

TEMPERATURE = 1.7  # The model is surer of single frames than it has a right to be.
BLOCK = 500


def phone_posteriors(frames: SearchFrames, duration: float) -> dict[str, Floats]:
    """For each IPA letter, RATE samples a second. They add up to one."""
    model = acoustic_model.load_model()
    senones = model.plain[[model.phones[name] for name in IPA]].ravel()
    starts = range(0, len(frames.features), BLOCK)
    scores = np.hstack([model.scores(frames.features[i : i + BLOCK], senones) for i in starts])
    scores[:, 1:-1] = (scores[:, :-2] + 2 * scores[:, 1:-1] + scores[:, 2:]) / 4
    odds = np.exp((scores - scores.max(axis=0)) / TEMPERATURE)
    odds /= odds.sum(axis=0)
    # A diphthong reaches its second vowel in its last state.
    letters = [letter for phone in IPA.values() for letter in (phone[0], phone[0], phone[-1])]
    length = max(int(duration * RATE), frames.numbers[-1]) + 1
    nearest = np.searchsorted(frames.numbers, np.arange(length)).clip(max=len(frames.numbers) - 1)
    found: dict[str, Floats] = defaultdict(lambda: np.zeros(length, np.float32))
    for letter, row in zip(letters, odds, strict=True):
        found[letter] += row[nearest]
    return dict(found)
