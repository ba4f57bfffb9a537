"""Where the phones are only guesses, blend in the shapes of the other phones that they may be."""

from collections.abc import Mapping, Sequence

import numpy as np

from ...arrays import Floats
from ...speech.phonetics.ipa import articulations
from ...speech.utterance import RATE
from ..channels import ROUND, SPREAD
from ..performance import Channels
from ..signals import samples_in_spans, smooth
from .coarticulation import with_effort
from .segments import CORNERS_LEAD_S, LEAD_S, Segment
from .visemes import MUSCLES, shape_of

SHARE = 0.65  # More follows a real speaker no better, and mumbles.
BLENDING_S = 0.03


def blend_posteriors(
    speech: Channels, run: Sequence[Segment], effort: Floats, posteriors: Mapping[str, Floats]
) -> Channels:
    """Move the speech curves toward the mean of all phones' shapes, weighted by `posteriors`."""
    sounds = [index for index, segment in enumerate(run) if segment.part]
    if not posteriors or not sounds:
        return speech
    length = len(speech[ROUND])
    start, end = np.array([(run[index].start, run[index].end) for index in sounds]).T
    speaking = np.zeros(length)
    speaking[samples_in_spans(start, end, length)[0]] = 1
    share = SHARE * smooth(speaking, BLENDING_S)
    now = np.arange(length) / RATE
    local_effort = np.interp(now, (start + end) / 2, effort[sounds])
    shapes = [shape_of(articulations(letter)[0]) for letter in posteriors]
    probabilities = np.array(list(posteriors.values()))
    blended = {}
    for column, muscle in enumerate(MUSCLES):
        dominance = np.array([shape.dominance[column] for shape in shapes], np.float32)
        targets = np.array([shape.targets[column] for shape in shapes], np.float32)
        total = smooth((dominance * targets) @ probabilities, BLENDING_S)
        weight = smooth(dominance @ probabilities, BLENDING_S)
        at = (now + (CORNERS_LEAD_S if muscle in (ROUND, SPREAD) else LEAD_S)) * RATE
        likely = np.interp(at, np.arange(len(total)), total / (weight + 1e-9))
        wanted = with_effort(muscle, likely, local_effort)
        blended[muscle] = speech[muscle] + share * (wanted - speech[muscle])
    return blended
