"""Time with no sound in it."""

import numpy as np

from .utterance import HEARING_HZ, RATE, USUAL_TILT_DB, Audio, ProsodyTracks, Utterance

QUIET_DB = -90.0


def silence(seconds: float) -> Audio:
    return Audio(np.zeros(int(seconds * HEARING_HZ + 1e-6), np.int16), HEARING_HZ)


def quiet_tracks(seconds: float) -> ProsodyTracks:
    still = np.zeros(int(seconds * RATE) + 1)
    return ProsodyTracks(still, still + QUIET_DB, still + USUAL_TILT_DB)


def wordless(seconds: float) -> Utterance:
    audio = silence(seconds)
    return Utterance(audio, (), (), (), **vars(quiet_tracks(audio.duration)))
