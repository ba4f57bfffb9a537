"""Say a Script with eSpeak: phrase by phrase, with silences of our own between them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..arrays import Ints
from ..errors import InputError
from ..script.model import Ending, Mark, Script, Word
from . import clauses, espeak, expressive, voices
from .model import SETTLING_S, Audio, Phone
from .timeline import RISING_S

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

Run = tuple[list[Word], Ending]


def synthesize(
    script: Script,
    *,
    rate: float = 1,
    pitch: float = 0,
    emotion: float = 1,
) -> tuple[Audio, list[list[Phone]]]:
    """The sound, and the phones of each of the script's words."""
    runs = list(_runs(script, rate, pitch, emotion))
    requests = [clauses.clause(words, ending) for words, ending in runs]
    answers = espeak.say([clause for clause, _ in requests])
    sample_rate = answers[0].rate if answers else SILENT_RATE
    marks: dict[int, list[Mark]] = defaultdict(list)
    for mark in script.marks:
        marks[mark.place].append(mark)
    gaps = {phrase.words.stop: GAPS_S[phrase.ending] / rate for phrase in script.phrases}

    pieces: list[tuple[int, Ints]] = []
    phones: list[list[Phone]] = []
    time = LEAD_S + _edge(marks[0])
    for (words, _), (_, starts), said in zip(runs, requests, answers, strict=True):
        groups = clauses.phones_by_word(said, words, starts)
        if heard := [phone for group in groups for phone in group]:
            offset = max(0, round((time - heard[0].start) * sample_rate))
            shift = offset / sample_rate
            pieces.append((offset, said.samples))
            groups = [[_moved(phone, shift) for phone in group] for group in groups]
            time = heard[-1].end + shift
        phones += groups
        if len(phones) < len(script.words):
            time += _asked_silence(marks[len(phones)]) or gaps.get(len(phones), 0.03)
    if script.words and not pieces:
        raise InputError("The voice found nothing to say in this text. Check its language.")
    if script.words:
        asks = script.phrases[-1].ending is Ending.QUESTION
        time += max(_edge(marks[len(phones)]), asks * QUESTION_HOLD_S)
    return _mixed(pieces, time + SETTLING_S + 0.001, sample_rate), phones


def _runs(script: Script, rate: float, pitch: float, emotion: float) -> Iterator[Run]:
    """Each phrase, cut wherever the voice or the language changes."""
    words = []
    for word, asked in zip(script.words, expressive.deliveries(script, emotion), strict=True):
        delivery = replace(asked, rate=asked.rate * rate, pitch=asked.pitch + pitch)
        words.append(replace(word, delivery=delivery))
    for phrase in script.phrases:
        said = words[phrase.words.start : phrase.words.stop]
        *early, last = (list(run) for _, run in groupby(said, _voice_of))
        yield from ((run, Ending.LINE) for run in early)
        yield last, phrase.ending


def _voice_of(word: Word) -> str:
    return voices.espeak_name(word.delivery.language, word.delivery.voice)


def _asked_silence(marks: list[Mark]) -> float:
    return sum(mark.seconds for mark in marks)


def _edge(marks: list[Mark]) -> float:
    """Time before the first word or after the last, for the marks there to play out."""
    shows = any(mark.kind not in ("pause", "hold", "bookmark") for mark in marks)
    return _asked_silence(marks) + shows * (RISING_S - LEAD_S)


def _moved(phone: Phone, seconds: float) -> Phone:
    return Phone(phone.ipa, phone.start + seconds, phone.end + seconds, phone.stress)


def _mixed(pieces: list[tuple[int, Ints]], seconds: float, rate: int) -> Audio:
    samples = np.zeros(round(seconds * rate), np.int16)
    for offset, piece in pieces:
        target = samples[offset : offset + len(piece)]
        target[:] = piece[: len(target)]
    return Audio(samples, rate)
