"""Say words with a system voice. It tells no times, so it is listened to like a recording."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from ....errors import FaceTalkError
from ....script.script import Ending, Token, assemble
from ...espeak.clauses import PUNCTUATION, space_before
from ...recognition.transcribe import align_synthetic_speech
from ...utterance import RECOGNITION_HZ, Audio
from ..runs import Run, SpokenRun, apply_volumes, mean_delivery, normalizing_gain, shift_pitch
from . import pyttsx3_client
from .pyttsx3_client import SystemVoice


def say(voice: SystemVoice, runs: Sequence[Run], advance: Callable[[], object]) -> list[SpokenRun]:
    spoken = []
    for _, alike in groupby(runs, lambda run: mean_delivery(run.words)):
        for each in _say_together(voice, list(alike)):
            spoken.append(each)
            advance()
    return spoken


def _say_together(voice: SystemVoice, runs: Sequence[Run]) -> Iterator[SpokenRun]:
    """One request for all, since each takes a process; then cut in the pauses."""
    import soxr

    delivery = mean_delivery(runs[0].words)
    higher = 2 ** (delivery.pitch / 12)
    text = " ".join(_text(run) for run in runs)
    sound, rate = pyttsx3_client.render_speech(voice, text, delivery.rate / higher)
    sound = shift_pitch(sound, higher)
    sound *= normalizing_gain(sound)
    clear = Audio(soxr.resample(sound, rate, RECOGNITION_HZ).astype(np.int16), RECOGNITION_HZ)
    tokens: list[Token] = []
    for run in runs:
        tokens += [*run.words, Ending.LINE]
    script = assemble(tokens)
    phones = align_synthetic_speech(script, clear) if clear.duration > 0.05 else []
    if not any(phones):
        raise FaceTalkError(f"The voice {voice.name} said nothing. Choose one for this language.")
    stops = np.cumsum([0, *(len(run.words) for run in runs)])
    cuts = [0.0]
    for stop in stops[1:]:
        before = next((own[-1].end for own in phones[:stop][::-1] if own), 0.0)
        after = next((own[0].start for own in phones[stop:] if own), None)
        cuts.append(len(sound) / rate if after is None else (before + after) / 2)
    for run, (first, stop), (start, end) in zip(runs, pairwise(stops), pairwise(cuts), strict=True):
        own = [[phone.moved(-start) for phone in word] for word in phones[first:stop]]
        yield apply_volumes(sound[round(start * rate) : round(end * rate)], rate, own, run.words)


def _text(run: Run) -> str:
    text = "".join(space_before(word) + word.spoken for word in run.words)
    return text.strip() + PUNCTUATION[run.ending]
