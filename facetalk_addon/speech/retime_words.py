"""Apply the user's corrections to the starts and ends of words. The sound stays as it is."""

from collections.abc import Sequence
from dataclasses import replace

from ..script.corrections import Correction, locate_corrections
from .build import pad_tracks
from .prosody.accents import find_accents
from .utterance import TimedWord, Utterance

BRIEFEST_S = 0.04


def retime_words(utterance: Utterance, corrections: Sequence[Correction]) -> Utterance:
    """Return the utterance with words moved as corrected. Their neighbours give way to them."""
    words = utterance.words
    shifts = [c for c in corrections if c.start or c.end]
    if not shifts:
        return utterance
    spans = [[word.start, word.end] for word in words]
    for number, correction in locate_corrections(shifts, [timed.word.text for timed in words]):
        start = max(words[number].start + correction.start, number * BRIEFEST_S)
        spans[number] = [start, max(words[number].end + correction.end, start + BRIEFEST_S)]
        for n in reversed(range(number)):
            if (end := spans[n + 1][0]) < spans[n][1]:
                spans[n] = [max(min(spans[n][0], end - BRIEFEST_S), 0), end]
        for n in range(number + 1, len(spans)):
            if (start := spans[n - 1][1]) > spans[n][0]:
                spans[n] = [start, max(spans[n][1], start + BRIEFEST_S)]
    fitted = (_stretch_word(word, *span) for word, span in zip(words, spans, strict=True))
    phrases = [replace(p, words=tuple(next(fitted) for _ in p.words)) for p in utterance.phrases]
    return pad_tracks(replace(utterance, phrases=tuple(phrases), accents=find_accents(phrases)))


def _stretch_word(word: TimedWord, start: float, end: float) -> TimedWord:
    if (start, end) == (word.start, word.end):
        return word

    def moved(time: float) -> float:
        return start + (time - word.start) * (end - start) / (word.end - word.start or 1)

    phones = (replace(p, start=moved(p.start), end=moved(p.end)) for p in word.phones)
    return replace(word, phones=tuple(phones))
