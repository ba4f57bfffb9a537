import wave

import numpy as np
import parselmouth
import pytest

from facetalk_addon.speech.prosody.analysis import analyse_prosody
from facetalk_addon.speech.utterance import Audio
from tests.support import figure, shared


def test_pitch_agrees_with_praat_on_real_speakers():
    semitones, agreed = [], []
    for path in sorted(shared("data/speech").glob("*.wav")):
        with wave.open(str(path)) as file:
            audio = Audio(np.frombuffer(file.readframes(-1), np.int16), file.getframerate())
        track = parselmouth.Sound(str(path)).to_pitch(0.01, 60, 600)
        praat, ours = (
            track.selected_array["frequency"],
            analyse_prosody(audio).pitch[np.rint(track.xs() * 100).astype(int)],
        )
        both = (praat > 0) & (ours > 0)
        semitones += list(np.abs(12 * np.log2(ours[both] / praat[both])))
        agreed += list((praat > 0) == (ours > 0))
    assert figure("median from Praat, semitones", np.median(semitones)) < 0.06
    assert figure("share over three apart", np.mean(np.array(semitones) > 3)) < 0.018
    assert figure("voicing agrees", np.mean(agreed)) > 0.93


@pytest.mark.parametrize(("hertz", "rate"), [(70, 8000), (123, 22050), (440, 48000)])
def test_a_buzz_has_its_pitch_and_silence_has_none(hertz, rate):
    phase = 2 * np.pi * hertz * np.arange(rate) / rate
    buzz = sum(6000 / n * np.sin(n * phase) for n in range(1, 6))
    tracks = analyse_prosody(Audio(np.r_[buzz, np.zeros(rate)].astype(np.int16), rate))
    pitch, loudness = tracks.pitch, tracks.loudness
    assert pitch[5:95] == pytest.approx(hertz, rel=0.01)
    assert not pitch[105:].any()
    assert loudness[50] > -20 > -80 > loudness[150]
