"""Speak with an engine that gives no phone times, by aligning its sound like a recording."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from ...arrays import Floats
from ...errors import FaceTalkError
from ...script.script import Ending, Token, assemble
from ..espeak.clauses import PUNCTUATION, space_before
from ..recognition.transcribe import align_synthetic_speech
from ..runs import Run, SpokenRun, apply_volumes, mean_delivery, normalizing_gain, shift_pitch
from ..utterance import RECOGNITION_HZ, Audio
from .voice_engine import Voice

# Takes a text and a factor on the usual speed. Returns the samples, and their rate in hertz.
Renderer = Callable[[str, float], tuple[Floats, int]]


def say_and_align(voice: Voice, runs: Sequence[Run], render: Renderer) -> Iterator[SpokenRun]:
    """Yield each run's sound and phones, at the rate, pitch and volume that its words ask for."""
    for _, alike in groupby(runs, lambda run: mean_delivery(run.words)):
        yield from _say_together(voice, list(alike), render)


def _say_together(voice: Voice, runs: Sequence[Run], render: Renderer) -> Iterator[SpokenRun]:
    """Render the runs as one text, since each call may be slow, and cut it in the pauses."""
    import soxr

    delivery = mean_delivery(runs[0].words)
    higher = 2 ** (delivery.pitch / 12)
    text = " ".join(_text(run) for run in runs)
    sound, rate = render(text, delivery.rate / higher)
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
