"""Say a Script with any of the voices: phrase by phrase, with silences of our own between them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, groupby

import numpy as np

from ...arrays import Ints
from ...errors import InputError
from ...limits import check_time
from ...runtime.progress import Progress, no_progress
from ...script.script import Ending, Mark, Script
from ..build import RISING_S
from ..espeak import pronounce
from ..prosody import mood_delivery
from ..utterance import SETTLING_S, Audio, Phone
from . import catalog
from .catalog import Speaker
from .piper.voice_files import PiperVoice
from .runs import Run, SpokenRun, rate_and_pitch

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
NATURAL_PITCH_SHARE = 0.3  # Of an emotion's. With more, a natural voice turns into someone else.


def synthesize(
    script: Script,
    *,
    rate: float = 1,
    pitch: float = 0,
    emotion: float = 1,
    progress: Progress = no_progress,
) -> tuple[Audio, list[list[Phone]]]:
    """The sound, and the phones of each of the script's words."""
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
        asks = script.phrases[-1].ending is Ending.QUESTION
        time += max(_edge_time(marks[len(phones)]), asks * QUESTION_HOLD_S)
    return mix(pieces, check_time(time, "The speech") + SETTLING_S + 0.001, sample_rate), phones


def _split_into_runs(
    script: Script, rate: float, pitch: float, emotion: float
) -> Iterator[tuple[Speaker, Run]]:
    """Each phrase, cut wherever the voice changes in a way that it cannot in mid-phrase."""
    speaker_for = cache(catalog.speaker)
    cast = []
    for word, felt in zip(script.words, mood_delivery.deliveries(script, emotion), strict=True):
        speaker = speaker_for(felt.voice, felt.language)
        share = 1 if isinstance(speaker, str) else NATURAL_PITCH_SHARE
        higher = word.delivery.pitch + share * (felt.pitch - word.delivery.pitch) + pitch
        voice = felt.voice if (felt.voice or "").lower().startswith("espeak") else None
        word = replace(
            word, delivery=replace(felt, voice=voice, rate=felt.rate * rate, pitch=higher)
        )
        cast.append(((speaker, isinstance(speaker, str) or rate_and_pitch(word)), word))
    for phrase in script.phrases:
        said = groupby(cast[phrase.words.start : phrase.words.stop], lambda pair: pair[0])
        *early, last = ((key[0], [word for _, word in run]) for key, run in said)
        yield from ((speaker, Run(words, Ending.LINE)) for speaker, words in early)
        yield last[0], Run(last[1], phrase.ending)


def _say_runs(runs: Sequence[tuple[Speaker, Run]], progress: Progress) -> list[SpokenRun]:
    """Each voice is started once, for all that it has to say."""
    parts: dict[Speaker, list[int]] = defaultdict(list)
    for index, (speaker, _) in enumerate(runs):
        parts["espeak" if isinstance(speaker, str) else speaker].append(index)
    done = count(1)
    spoken: dict[int, SpokenRun] = {}
    for speaker, indices in parts.items():
        own = [runs[index][1] for index in indices]
        said = _say(speaker, own, lambda: progress(next(done) / len(runs), "Speaking"))
        spoken.update(zip(indices, said, strict=True))
    return [spoken[index] for index in range(len(runs))]


def _say(speaker: Speaker, runs: list[Run], advance: Callable[[], object]) -> list[SpokenRun]:
    if isinstance(speaker, str):
        return pronounce.say(runs)
    if isinstance(speaker, PiperVoice):
        from .piper import say_sentences

        return say_sentences.say(speaker, runs, advance)
    from .system.say_and_align import say

    return say(speaker, runs, advance)


def _asked_silence(marks: list[Mark]) -> float:
    return sum(mark.seconds for mark in marks)


def _edge_time(marks: list[Mark]) -> float:
    """Time before the first word or after the last, for the marks there to play out."""
    shows = any(mark.spec.is_acted and not mark.spec.takes_time for mark in marks)
    return _asked_silence(marks) + shows * (RISING_S - LEAD_S)


def mix(pieces: list[tuple[int, Ints]], seconds: float, rate: int) -> Audio:
    samples = np.zeros(round(seconds * rate), np.int16)
    for offset, piece in pieces:
        target = samples[offset : offset + len(piece)]
        # A natural voice has breath and room on either side, which may reach its neighbour.
        target[:] = np.clip(target + piece[: len(target)].astype(np.int32), -32768, 32767)
    return Audio(samples, rate)
