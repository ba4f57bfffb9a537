"""Invent pitch and loudness for timed speech that has no sound, so that the face still acts it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...script.script import Ending
from ..phonetics import ipa
from ..silence import quiet_tracks
from ..utterance import RATE, Phone, ProsodyTracks, Utterance

USUAL_HZ = 130.0
VOWEL_DB, VOICED_DB, VOICELESS_DB, STRESS_DB = -20.0, -27.0, -36.0, 1.5
FALL_ST = 4.0  # Over a phrase.
ACCENT_ST, ACCENT_S = (2.0, 6.0), (0.05, 0.2)  # A longer vowel is taken for a higher one.
RISING_S, QUESTION_ST = 0.14, 6.0
_VOICELESS = "ptkcqʈʔfθsʃʂɕçxχhɸʦʧʨɬ"


def tracks_from_phones(
    phones: Sequence[Phone], pitch: Sequence[tuple[float, float]], duration: float
) -> ProsodyTracks:
    """Return plausible prosody for phones. `pitch` has seconds and hertz; if empty, it is level."""
    quiet = quiet_tracks(duration)
    times, hertz = np.transpose(sorted(pitch) or [(0, USUAL_HZ)])
    tune = np.interp(np.arange(len(quiet.pitch)) / RATE, times, hertz)
    loudness, voiced = quiet.loudness.copy(), np.zeros(len(tune), bool)
    for phone in phones:
        span = slice(round(phone.start * RATE), round(phone.end * RATE) + 1)
        voiced[span] = is_voiced = phone.ipa[0] not in _VOICELESS
        level = VOICED_DB if is_voiced else VOICELESS_DB
        loudness[span] = VOWEL_DB + STRESS_DB * phone.stress if ipa.is_vowel(phone.ipa) else level
    return ProsodyTracks(tune * voiced, loudness, quiet.tilt)


def add_intonation(utterance: Utterance) -> Utterance:
    """Add a tune to a level pitch: phrases fall, accents stand out, and questions rise."""
    semitones = np.zeros(len(utterance.pitch))

    def add(start: float, end: float, heights: Sequence[float]) -> None:
        part = semitones[max(round(start * RATE), 0) : round(end * RATE) + 1]
        part += np.interp(np.linspace(0, 1, len(part)), np.linspace(0, 1, len(heights)), heights)

    for phrase in utterance.phrases:
        add(phrase.start, phrase.end, (FALL_ST / 2, -FALL_ST / 2))
        if phrase.ending is Ending.QUESTION:
            add(max(phrase.words[-1].start, phrase.end - 0.3), phrase.end, (0, QUESTION_ST))
    for accent in utterance.accents:
        height = float(np.interp(accent.end - accent.start, ACCENT_S, ACCENT_ST))
        middle = (accent.start + accent.end) / 2
        add(middle - RISING_S, middle + RISING_S, (0, height, 0))
    return replace(utterance, pitch=utterance.pitch * 2 ** (semitones / 12))
