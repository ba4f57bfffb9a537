"""Phrases as the speaker made them: a recording pauses where it likes, whatever the commas say."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...script.script import Delivery, Ending, Mark, Script, Token, Word, assemble
from ..phonetics import ipa
from ..utterance import RATE, Phone, ProsodyTracks
from .alignment import AlignedWord

SHORTEST_PAUSE_S = 0.08  # A comma with less is none.
PHRASE_PAUSE_S = 0.2  # This ends a phrase, though no comma does.
SENTENCE_PAUSE_S = 0.4  # And this a sentence, if the voice falls or rises into it.
LONGEST_THOUGHT_S = 3.0  # Nobody searches for a word for longer.
FALL_ST, RISE_ST = -1.5, 4.0
TAIL, BODY = 8, 200  # Voiced frames: a phrase's last pitch, against those that lead up to it.
FILLER_S = 0.2
DRAWLS = "ʌ ɚ ɛ ɑ æ ɔ ʊ m n".split()
MISHEARD_DRAWLS = "oʊ l w b".split()  # These count only among words that were written down.


def rephrase_as_spoken(
    script: Script, stretches: Sequence[AlignedWord], tracks: ProsodyTracks, language: str
) -> tuple[Script, list[list[Phone]]]:
    """The script without its unsaid words, with the unwritten ones, and with the real pauses."""
    marks: dict[int, list[Mark]] = defaultdict(list)
    for mark in script.marks:
        marks[mark.place].append(mark)
    endings = {phrase.words.stop: phrase.ending for phrase in script.phrases}
    tokens: list[Token] = [*marks[0]]
    place, gaps, drawls = 0, _gaps(stretches), DRAWLS + MISHEARD_DRAWLS * bool(script.words)
    for index, (stretch, gap) in enumerate(zip(stretches, gaps, strict=True)):
        tokens.append(
            _placeholder_word(stretch, language, drawls)
            if stretch.word is None
            else script.words[stretch.word]
        )
        asked = [] if script.words else [_guess_ending(tracks, stretch.phones[-1].end, gap)]
        if stretch.word is not None:
            # What stands among the unsaid words that follow is not lost with them.
            later = (stretches[i].word for i in range(index + 1, len(stretches)))
            following = next((word for word in later if word is not None), len(script.words))
            passed = range(place + 1, following + 1)
            tokens += (mark for at in passed for mark in marks[at])
            asked = [endings[at] for at in passed if at in endings and at > stretch.word]
            place = following
        tokens += (e for e in asked if e and (e.ends_sentence or gap >= SHORTEST_PAUSE_S))
        if gap >= PHRASE_PAUSE_S:
            tokens.append(Ending.STATEMENT if gap > LONGEST_THOUGHT_S else Ending.LINE)
    return assemble(tokens), [
        stress_longest_vowel(s.phones) if s.word is None else s.phones for s in stretches
    ]


def punctuate(
    words: Sequence[Word], stretches: Sequence[AlignedWord], tracks: ProsodyTracks
) -> Iterator[Word | Ending]:
    """Recognized words, with the endings that their pauses and their tune suggest."""
    said = [stretch for stretch in stretches if stretch.word is not None]
    pairs = zip(said, _gaps(said), strict=True)
    endings = {s.word: _guess_ending(tracks, s.phones[-1].end, gap) for s, gap in pairs}
    for index, word in enumerate(words):
        yield word
        if ending := endings.get(index):
            yield ending


def format_transcript(script: Script, stretches: Sequence[AlignedWord]) -> str:
    """As a user would type it, so that it can be corrected and given as the transcript."""
    said = {stretch.word for stretch in stretches}
    phrases = (
        ([script.words[i].text for i in p.words if i in said], p.ending) for p in script.phrases
    )
    text = " ".join(" ".join(words) + ending.sign for words, ending in phrases if words)
    return re.sub(r"^\w|(?<=[^.][.?] )\w|\bi\b", lambda letter: letter[0].upper(), text)


def _gaps(stretches: Sequence[AlignedWord]) -> list[float]:
    pairs = pairwise(stretches)
    gaps = [after.phones[0].start - before.phones[-1].end for before, after in pairs]
    return [*gaps, np.inf][: len(stretches)]


def _guess_ending(tracks: ProsodyTracks, end: float, gap: float) -> Ending | None:
    if gap < SENTENCE_PAUSE_S:
        return Ending.COMMA if gap >= PHRASE_PAUSE_S else None
    stop = round(end * RATE) + 1
    pitch = tracks.pitch[max(0, stop - 2 * BODY) : stop]
    tune = 12 * np.log2(pitch[pitch > 0][-BODY:])
    if len(tune) < 2 * TAIL:
        return Ending.STATEMENT
    last = np.median(tune[-TAIL:])
    if min(last - np.median(tune), last - np.percentile(tune[-4 * TAIL :], 20)) > RISE_ST:
        return Ending.QUESTION
    is_over = last - np.median(tune) < FALL_ST or gap > LONGEST_THOUGHT_S
    return Ending.STATEMENT if is_over else Ending.HESITATION


def _placeholder_word(stretch: AlignedWord, language: str, drawls: Sequence[str]) -> Word:
    """Transcripts leave out "um" more than any other word: a drawl of lax vowels, or a hum."""
    drawled = sum(p.end - p.start for p in stretch.phones if p.ipa in drawls)
    whole = stretch.phones[-1].end - stretch.phones[0].start
    is_filler = len(stretch.phones) <= 5 and drawled >= max(FILLER_S, 0.7 * whole)
    return Word("", "", Delivery(language), accent=False if is_filler else None, filler=is_filler)


def stress_longest_vowel(phones: list[Phone]) -> list[Phone]:
    """With no word to say which vowel is stressed, the longest is."""
    vowels = [phone for phone in phones if ipa.is_vowel(phone.ipa)]
    if not vowels:
        return phones
    longest = max(vowels, key=lambda phone: phone.end - phone.start)
    return [replace(p, stress=2 if p is longest else int(p in vowels)) for p in phones]
