"""Forced alignment: time a transcript's words and phones, and the speech that it leaves out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from ...runtime.progress import Progress, no_progress
from ..phonetics import ipa
from ..utterance import RATE, Phone
from .sphinx import graph
from .sphinx.graph import OTHER, SearchGraph
from .sphinx.lexicon import ModelPhone, Pronunciation
from .sphinx.search_frames import SearchFrames
from .sphinx.viterbi import ViterbiPath, best_path

OTHER_FRAME_COST = 3.0  # Nats, for each frame of speech that the transcript lacks.
SHORTEST_OTHER = 10  # Frames. A shorter OTHER is no speech, only the path skipping a word.
# The model gives these sounds a little of their neighbours' time. Seconds to take back, from their
# start and from their end.
TRIMS_S = {"nasal": (0.006, 0.012), "sibilant": (0.006, 0), "lateral": (0, 0.008),
           "approximant": (0, 0.006)}  # fmt: skip
AFTER_SILENCE_S = 0.02  # The analysis window reaches a sound this long before it begins.


@dataclass(frozen=True)
class AlignedWord:
    word: int | None  # None for speech that is not in the transcript.
    phones: list[Phone]


@dataclass(frozen=True)
class Alignment:
    words: list[AlignedWord]
    fit: float  # Nats a frame of speech: how much better than free phones the words fit.
    words_fit: float  # The same, leaving out the speech that the transcript lacks.


def align(
    words: Sequence[Sequence[Pronunciation]],
    frames: SearchFrames,
    acoustic_scale: float,
    progress: Progress = no_progress,
) -> Alignment:
    """Align words, each given by its pronunciations, with the frames. One with none is left out.

    A higher `acoustic_scale` trusts the transcript more, and the acoustic model less.
    """
    sayable = [index for index, own in enumerate(words) if own]
    network = graph.transcript_graph([words[index] for index in sayable], acoustic_scale)
    path = best_path(network, frames, acoustic_scale * OTHER_FRAME_COST, progress)
    aligned: list[AlignedWord] = []
    latest = -1
    for word, gap, spans in _segments(network, path):
        if gap == OTHER:
            part = slice(spans[0][1].start, spans[-1][1].stop)
            if part.stop - part.start >= SHORTEST_OTHER:
                aligned += recognize_phones(frames, part)
        elif gap is None and word > latest:
            aligned.append(AlignedWord(sayable[word], _phones(network, frames, spans)))
            latest = word
    senones = network.senones[0, path.nodes]
    fits = np.where(frames.is_held, 0, path.fit)  # The model fits no held note well.
    spoken, written = fits[(senones != graph.QUIET) | frames.is_full], fits[senones >= 0]
    fit, words_fit = (float(each.sum() / max(len(each), 1)) for each in (spoken, written))
    return Alignment(_trim_phones([each for each in aligned if each.phones]), fit, words_fit)


def recognize_phones(frames: SearchFrames, part: slice = slice(None)) -> list[AlignedWord]:
    """Return the phones that fit best with no transcript, grouped from silence to silence."""
    network, own = graph.phone_loop_graph(), frames[part]
    aligned = []
    for _, gap, spans in _segments(network, best_path(network, own, 0)):
        if gap is None and own.is_speech[spans[0][1].start : spans[-1][1].stop].any():
            aligned.append(AlignedWord(None, _phones(network, own, spans)))
    return aligned


def _segments(
    network: SearchGraph, path: ViterbiPath
) -> Iterator[tuple[int, int | None, list[tuple[int, slice]]]]:
    """Yield each word or gap of a path: the word's number, the kind of gap, and each node's frames.

    The kind is QUIET or OTHER, or None within a word.
    """

    def word_and_gap(span: tuple[int, slice]) -> tuple[int, int | None]:
        sound = network.sounds[span[0]]
        return int(network.word[span[0]]), sound if isinstance(sound, int) else None

    starts = np.flatnonzero(path.is_onset | (np.diff(path.nodes, prepend=-1) != 0)).tolist()
    spans = [(int(path.nodes[a]), slice(a, b)) for a, b in pairwise([*starts, len(path.nodes)])]
    return ((*key, list(group)) for key, group in groupby(spans, word_and_gap))


def _phones(
    network: SearchGraph, frames: SearchFrames, spans: Sequence[tuple[int, slice]]
) -> list[Phone]:
    phones: list[Phone] = []
    for node, span in spans:
        sound = network.sounds[node]
        assert isinstance(sound, ModelPhone)
        start, end = _time_span(frames, span)
        if sound.ipa:
            phones.append(Phone(sound.ipa, start, end, sound.stress))
        elif phones:
            phones[-1] = replace(phones[-1], end=end)
    return phones


def _time_span(frames: SearchFrames, span: slice) -> tuple[float, float]:
    """Return a phone's start and end. It lasts through a held note, but not through a silence."""
    numbers, is_far = frames.numbers[span], frames.is_far[span]
    silences = np.flatnonzero((np.diff(numbers) > 1) & is_far[1:]) + 1
    longest = max(np.split(numbers, silences), key=len)
    stop = int(longest[-1]) + 1
    if span.stop < len(frames.numbers) and not is_far[-1] and not len(silences):
        stop = int(frames.numbers[span.stop])
    return max(int(longest[0]) - 0.5, 0) / RATE, (stop - 0.5) / RATE


def _trim_phones(aligned: list[AlignedWord]) -> list[AlignedWord]:
    """Correct the phones' edges for the model's known biases, TRIMS_S and AFTER_SILENCE_S."""
    phones = [phone for word in aligned for phone in word.phones]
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
    return [AlignedWord(w.word, [next(remaining) for _ in w.phones]) for w in aligned]


def _trims(phone: Phone) -> tuple[float, float]:
    part = next(iter(ipa.articulations(phone.ipa)), None)
    return TRIMS_S.get(part.manner, (0, 0)) if isinstance(part, ipa.Consonant) else (0, 0)
