"""Add the movements of speech to a face that is already acting."""

import numpy as np

from ...arrays import Floats
from ...speech.utterance import RATE, Utterance
from ..channels import JAW, LOWER_LIP, ROUND, SPREAD, UPPER_LIP, both
from ..performance import Channels
from ..signals import ease, smooth
from . import effort, segments
from .coarticulation import coarticulate
from .contacts import apply_contacts
from .uncertain_phones import blend_posteriors
from .viseme_weights import viseme_weights

FADE_IN_S = 0.1
JAW_LOUDNESS = 0.25  # How much of the jaw's opening follows the voice's loudness.
ROUNDING_WINS = 0.6  # Lips cannot be both wide and round: this much of a smile gives way to "oo".
_WIDENING = (*both(zygomaticus=1, depressor_anguli=1), "mentalis", SPREAD, UPPER_LIP, LOWER_LIP)


def add_speech(
    face: Channels, utterance: Utterance, amount: float, agitation: Floats, loud: Floats, fps: float
) -> Channels:
    """Add lips, jaw and tongue to `face`, and return the same speech as viseme weights."""
    gape, length = face[JAW], len(face[JAW])
    sounds = segments.segments(utterance.phones)
    run = segments.with_silences(sounds, utterance.duration)
    efforts = amount * effort.efforts(run, utterance, agitation)
    speech = blend_posteriors(
        coarticulate(run, efforts, length), run, efforts, utterance.posteriors
    )
    speech[JAW] *= 1 - JAW_LOUDNESS + JAW_LOUDNESS * loud[:length]
    kept = 1 - ROUNDING_WINS * smooth(ease((speech[ROUND] - 0.2) / 0.7), 0.04)
    face |= {name: face[name] * kept for name in _WIDENING}
    fade = ease(np.arange(length) / (FADE_IN_S * RATE))
    face |= {name: face[name] + values * fade for name, values in speech.items()}
    face |= apply_contacts(face, sounds if amount else [], fps)  # Last, so nothing undoes them.
    visemes = viseme_weights(run, efforts, face, gape)
    return {name: x if name == "pp" else x * fade for name, x in visemes.items()}
