"""Write a line's sound as 16-bit mono WAV."""

import wave
from pathlib import Path

from ...motion.performance import Performance


def write(performance: Performance, path: Path) -> None:
    audio = performance.utterance.audio
    with path.open("wb") as file, wave.open(file, "wb") as sound:
        sound.setparams((1, 2, audio.rate, len(audio.samples), "NONE", ""))
        sound.writeframes(audio.samples.tobytes())
