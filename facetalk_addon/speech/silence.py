"""Sound, prosody and an Utterance for a stretch of silence."""

import numpy as np

from .utterance import RATE, RECOGNITION_HZ, USUAL_TILT_DB, Audio, ProsodyTracks, Utterance

QUIET_DB = -90.0


def silence(seconds: float) -> Audio:
    return Audio(np.zeros(int(seconds * RECOGNITION_HZ + 1e-6), np.int16), RECOGNITION_HZ)


def quiet_tracks(seconds: float) -> ProsodyTracks:
    still = np.zeros(int(seconds * RATE) + 1)
    return ProsodyTracks(still, still + QUIET_DB, still + USUAL_TILT_DB)


def silent_utterance(seconds: float) -> Utterance:
    audio = silence(seconds)
    return Utterance(audio, (), (), (), **vars(quiet_tracks(audio.duration)))
