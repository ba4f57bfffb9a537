"""Say a Script with any of the voices: phrase by phrase, with silences of our own between them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np

from ...arrays import Ints
from ...errors import InputError
from ...limits import check_time
from ...runtime.progress import Progress, no_progress
from ...script.script import Ending, Mark, Script
from ..build import RISING_S
from ..prosody import mood_delivery
from ..runs import Run, SpokenRun, rate_and_pitch
from ..utterance import SETTLING_S, Audio, Phone
from . import catalog
from .voice_engine import Voice

LEAD_S = 0.25  # The mouth shapes its first sound before it is heard.
GAPS_S = {
    Ending.LINE: 0.28,
    Ending.COMMA: 0.22,
    Ending.HESITATION: 0.62,
    Ending.STATEMENT: 0.48,
    Ending.EXCLAMATION: 0.45,
    Ending.QUESTION: 0.6,
}
QUESTION_HOLD_S = 0.3  # A closing question waits a moment for its answer.
SILENT_RATE = 22050
NATURAL_PITCH_SHARE = 0.3  # Of a mood's shift in pitch. More would sound like someone else.


def synthesize(
    script: Script,
    *,
    rate: float = 1,
    pitch: float = 0,
    emotion: float = 1,
    progress: Progress = no_progress,
) -> tuple[Audio, list[list[Phone]]]:
    """Speak a script, and return the sound and the phones of each of its words."""
    runs = list(_split_into_runs(script, rate, pitch, emotion))
    answers = _say_runs(runs, progress)
    sample_rate = max((said.audio.rate for said in answers), default=SILENT_RATE)
    marks: dict[int, list[Mark]] = defaultdict(list)
    for mark in script.marks:
        marks[mark.place].append(mark)
    gaps = {phrase.words.stop: GAPS_S[phrase.ending] / rate for phrase in script.phrases}

    pieces: list[tuple[int, Ints]] = []
    phones: list[list[Phone]] = []
    time = LEAD_S + _edge_time(marks[0])
    for said in answers:
        groups = said.phones
        if heard := [phone for group in groups for phone in group]:
            offset = max(0, round((time - heard[0].start) * sample_rate))
            shift = offset / sample_rate
            pieces.append((offset, said.audio.at_rate(sample_rate).samples))
            groups = [[phone.moved(shift) for phone in group] for group in groups]
            time = heard[-1].end + shift
        phones += groups
        if len(phones) < len(script.words):
            time += _asked_silence(marks[len(phones)]) or gaps.get(len(phones), 0.03)
    if script.words and not pieces:
        raise InputError("The voice found nothing to say in this text. Check its language.")
    if script.words:
        hold = QUESTION_HOLD_S if script.phrases[-1].ending is Ending.QUESTION else 0
        time += max(_edge_time(marks[len(phones)]), hold)
    return mix(pieces, time, sample_rate), phones


def _split_into_runs(
    script: Script, rate: float, pitch: float, emotion: float
) -> Iterator[tuple[Voice, Run]]:
    """Yield each phrase with its voice, cut where that changes or cannot follow a direction."""
    choose_voice = cache(catalog.choose_voice)
    keyed = []
    for word, felt in zip(script.words, mood_delivery.deliveries(script, emotion), strict=True):
        voice = choose_voice(felt.voice, felt.language)
        is_built_in = catalog.is_built_in(voice.id)
        share = 1 if is_built_in else NATURAL_PITCH_SHARE
        higher = word.delivery.pitch + share * (felt.pitch - word.delivery.pitch) + pitch
        variant = felt.voice if catalog.is_built_in(felt.voice) else None
        delivery = replace(felt, voice=variant, rate=felt.rate * rate, pitch=higher)
        word = replace(word, delivery=delivery)
        # Only the built-in engine can change its rate and pitch in mid-phrase.
        keyed.append(((voice, None if is_built_in else rate_and_pitch(word)), word))
    for phrase in script.phrases:
        groups = groupby(keyed[phrase.words.start : phrase.words.stop], lambda pair: pair[0])
        *early, last = ((key[0], [word for _, word in group]) for key, group in groups)
        yield from ((voice, Run(words, Ending.LINE)) for voice, words in early)
        yield last[0], Run(last[1], phrase.ending)


def _say_runs(runs: Sequence[tuple[Voice, Run]], progress: Progress) -> list[SpokenRun]:
    """Say the runs with one call for each voice, or one for all the built-in voices together."""
    calls: dict[Voice | None, list[int]] = defaultdict(list)
    for index, (voice, _) in enumerate(runs):
        calls[None if catalog.is_built_in(voice.id) else voice].append(index)
    spoken: dict[int, SpokenRun] = {}
    for indices in calls.values():
        voice = runs[indices[0]][0]
        answers = catalog.engine_of(voice.id).say(voice, [runs[index][1] for index in indices])
        for index, answer in zip(indices, answers, strict=True):
            spoken[index] = answer
            progress(len(spoken) / len(runs), "Speaking")
    return [spoken[index] for index in range(len(runs))]


def _asked_silence(marks: list[Mark]) -> float:
    return sum(mark.seconds for mark in marks)


def _edge_time(marks: list[Mark]) -> float:
    """Return the seconds that marks before the first word, or after the last, need to play out."""
    shows = any(mark.spec.is_acted and not mark.spec.takes_time for mark in marks)
    return _asked_silence(marks) + (RISING_S - LEAD_S if shows else 0)


def mix(pieces: list[tuple[int, Ints]], end: float, rate: int) -> Audio:
    """Add up sounds at their sample offsets, with time after `end` for the face to settle."""
    samples = np.zeros(round((check_time(end, "The speech") + SETTLING_S + 0.001) * rate), np.int16)
    for offset, piece in pieces:
        target = samples[offset : offset + len(piece)]
        # A natural voice has breath and room on either side, which may reach its neighbour.
        target[:] = np.clip(target + piece[: len(target)].astype(np.int32), -32768, 32767)
    return Audio(samples, rate)
