"""Estimate how agitated or subdued a voice is, whatever the recording's gain.

An agitated voice is bright and high. A microphone can brighten one too, so this is only a hint.
"""

import numpy as np

from ..arrays import Floats
from ..speech.utterance import USUAL_TILT_DB, Utterance

TILT_STEP_DB = 20.0
RAISED_HZ, PITCH_STEP_ST = 180, 12.0  # Below this, a pitch tells only who is speaking.
USUAL_RANGE_ST, RANGE_STEP_ST = 6.0, 20.0  # Only a flatter tune than this counts.
REACH = 150  # Voiced frames on either side: about three seconds of speech.
AGITATED, SUBDUED = 0.5, -0.4


def agitation(utterance: Utterance) -> Floats:
    """Return a level for each sample, from -1 (a murmur) through 0 (talk) to 1 (a shout)."""
    at = np.flatnonzero(utterance.pitch > 0)
    if len(at) < 5:
        return np.zeros(len(utterance.pitch))
    tune, tilt = 12 * np.log2(utterance.pitch[at] / RAISED_HZ), utterance.tilt[at]
    centres = np.arange(0, len(at), REACH // 2)
    levels = []
    for centre in np.clip(centres, REACH, max(len(at) - REACH, REACH)):
        near = slice(centre - REACH, centre + REACH)
        low, usual, high = np.percentile(tune[near], (10, 50, 90))
        brighter = (np.median(tilt[near]) - USUAL_TILT_DB) / TILT_STEP_DB
        flatter = max(USUAL_RANGE_ST - (high - low), 0) / RANGE_STEP_ST
        levels.append(brighter + max(usual, 0) / PITCH_STEP_ST - flatter)
    return np.interp(np.arange(len(utterance.pitch)), at[centres], np.clip(levels, -1, 1))


def mood_of(level: float) -> str:
    return "agitated" if level >= AGITATED else "subdued" if level <= SUBDUED else "even"
