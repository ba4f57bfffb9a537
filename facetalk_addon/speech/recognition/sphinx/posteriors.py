"""Phone posteriors: how likely each phone is at each moment, with no guess at the words.

Recognized words are often wrong in a visible way, as "do" is for "blue". Posteriors soften that.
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
    """Return each IPA letter's probability, RATE times a second. They add up to one."""
    model = acoustic_model.load_model()
    senones = model.plain[[model.phones[name] for name in IPA]].ravel()
    starts = range(0, len(frames.features), BLOCK)
    scores = np.hstack([model.scores(frames.features[i : i + BLOCK], senones) for i in starts])
    scores[:, 1:-1] = (scores[:, :-2] + 2 * scores[:, 1:-1] + scores[:, 2:]) / 4
    probabilities = np.exp((scores - scores.max(axis=0)) / TEMPERATURE)
    probabilities /= probabilities.sum(axis=0)
    # A diphthong reaches its second vowel in its last state.
    letters = [letter for phone in IPA.values() for letter in (phone[0], phone[0], phone[-1])]
    length = max(int(duration * RATE), frames.numbers[-1]) + 1
    nearest = np.searchsorted(frames.numbers, np.arange(length)).clip(max=len(frames.numbers) - 1)
    posteriors: dict[str, Floats] = defaultdict(lambda: np.zeros(length, np.float32))
    for letter, row in zip(letters, probabilities, strict=True):
        posteriors[letter] += row[nearest]
    return dict(posteriors)
