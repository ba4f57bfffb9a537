"""Time a transcript's words and phones in a recording, and the speech that it leaves out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ...runtime.progress import Progress, no_progress
from ..phonetics import ipa
from ..utterance import RATE, Phone
from .sphinx import graph
from .sphinx.graph import OTHER, SearchGraph
from .sphinx.lexicon import ModelPhone, Pronunciation
from .sphinx.search_frames import SearchFrames
from .sphinx.viterbi import ViterbiPath, best_path

OTHER_FRAME_COST = 3.0  # Nats.
SHORTEST_OTHER = 10  # Frames. Less is no word, but what it took to pass over an unsaid one.
# The model gives these sounds a little of their neighbours' time. Seconds to take back, from their
# start and from their end.
TRIMS_S = {"nasal": (0.006, 0.012), "sibilant": (0.006, 0), "lateral": (0, 0.008),
           "approximant": (0, 0.006)}  # fmt: skip
AFTER_SILENCE_S = 0.02  # Its window hears a sound coming.


@dataclass(frozen=True)
class AlignedWord:
    word: int | None  # None for speech that is not in the transcript.
    phones: list[Phone]


@dataclass(frozen=True)
class Alignment:
    stretches: list[AlignedWord]
    fit: float  # Nats a frame of speech: how much better than free phones the words fit.
    words_fit: float  # The same, leaving out the speech that the transcript lacks.


def align(
    words: Sequence[Sequence[Pronunciation]],
    frames: SearchFrames,
    doubt: float,
    progress: Progress = no_progress,
) -> Alignment:
    """A word with no way to say it gets no stretch."""
    sayable = [index for index, ways in enumerate(words) if ways]
    net = graph.transcript_graph([words[index] for index in sayable], doubt)
    path = best_path(net, frames, doubt * OTHER_FRAME_COST, progress)
    stretches: list[AlignedWord] = []
    visits = _node_spans(net, path)
    latest = -1
    for (word, kind), group in groupby(visits, lambda visit: _word_and_gap(net, visit[0])):
        found = list(group)
        if kind == OTHER:
            part = slice(found[0][1].start, found[-1][1].stop)
            if part.stop - part.start >= SHORTEST_OTHER:
                stretches += recognize_phones(frames, part)
        elif kind is None and word > latest:
            stretches.append(AlignedWord(sayable[word], _phones(net, frames, found)))
            latest = word
    senones = net.senones[0, path.nodes]
    fits = np.where(frames.is_held, 0, path.fit)  # The model fits no held note well.
    spoken, written = fits[(senones != graph.QUIET) | frames.is_full], fits[senones >= 0]
    fit, words_fit = (float(each.sum() / max(len(each), 1)) for each in (spoken, written))
    return Alignment(_trim_phones([each for each in stretches if each.phones]), fit, words_fit)


def recognize_phones(frames: SearchFrames, part: slice = slice(None)) -> list[AlignedWord]:
    """Whatever phones fit best, in a stretch from each silence to the next."""
    net, own = graph.phone_loop_graph(), frames[part]
    stretches = []
    for (_, kind), group in groupby(
        _node_spans(net, best_path(net, own, 0)), lambda visit: _word_and_gap(net, visit[0])
    ):
        found = list(group)
        if kind is None and own.is_speech[found[0][1].start : found[-1][1].stop].any():
            stretches.append(AlignedWord(None, _phones(net, own, found)))
    return stretches


def _node_spans(net: SearchGraph, path: ViterbiPath) -> Iterator[tuple[int, slice]]:
    changes = path.is_onset | (np.diff(path.nodes, prepend=-1) != 0)
    starts = np.flatnonzero(changes).tolist()
    for start, stop in zip(starts, [*starts[1:], len(path.nodes)], strict=True):
        yield int(path.nodes[start]), slice(start, stop)


def _word_and_gap(net: SearchGraph, node: int) -> tuple[int, int | None]:
    sound = net.sounds[node]
    return int(net.word[node]), sound if isinstance(sound, int) else None


def _phones(
    net: SearchGraph, frames: SearchFrames, visits: Sequence[tuple[int, slice]]
) -> list[Phone]:
    phones: list[Phone] = []
    for node, span in visits:
        sound = net.sounds[node]
        assert isinstance(sound, ModelPhone)
        start, end = _time_span(frames, span)
        if sound.ipa:
            phones.append(Phone(sound.ipa, start, end, sound.stress))
        elif phones:
            phones[-1] = replace(phones[-1], end=end)
    return phones


def _time_span(frames: SearchFrames, span: slice) -> tuple[float, float]:
    """A phone lasts through a held note that was left out, but not through a silence."""
    numbers, is_far = frames.numbers[span], frames.is_far[span]
    silences = np.flatnonzero((np.diff(numbers) > 1) & is_far[1:]) + 1
    longest = max(np.split(numbers, silences), key=len)
    stop = int(longest[-1]) + 1
    if span.stop < len(frames.numbers) and not is_far[-1] and not len(silences):
        stop = int(frames.numbers[span.stop])
    return max(int(longest[0]) - 0.5, 0) / RATE, (stop - 0.5) / RATE


def _trim_phones(stretches: list[AlignedWord]) -> list[AlignedWord]:
    phones = [phone for stretch in stretches for phone in stretch.phones]
    for index, phone in enumerate(phones):
        before = phones[index - 1] if index else None
        if before and before.end >= phone.start - 1e-6:
            start = phone.start + _trims(phone)[0] - _trims(before)[1]
            phones[index - 1] = replace(before, end=start)
        elif phone.start and not ipa.is_stop(phone.ipa):  # A stop begins with its silence.
            start = min(phone.start + AFTER_SILENCE_S, (phone.start + phone.end) / 2 - 0.01)
        else:
            continue
        phones[index] = replace(phone, start=start)
    remaining = iter(phones)
    return [AlignedWord(s.word, [next(remaining) for _ in s.phones]) for s in stretches]


def _trims(phone: Phone) -> tuple[float, float]:
    part = next(iter(ipa.articulations(phone.ipa)), None)
    return TRIMS_S.get(part.manner, (0, 0)) if isinstance(part, ipa.Consonant) else (0, 0)
