"""Find the phrases of a recording from its real pauses and pitch, whatever its commas say."""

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

SHORTEST_PAUSE_S = 0.08  # A comma with a shorter pause is dropped.
PHRASE_PAUSE_S = 0.2  # A pause this long ends a phrase, even with no comma.
SENTENCE_PAUSE_S = 0.4  # One this long ends a sentence, if the pitch falls or rises into it.
LONGEST_THOUGHT_S = 3.0  # Nobody searches for a word for longer.
FALL_ST, RISE_ST = -1.5, 4.0
TAIL, BODY = 8, 200  # Voiced frames: a phrase's last pitch, against those that lead up to it.
FILLER_S = 0.2
DRAWLS = "ʌ ɚ ɛ ɑ æ ɔ ʊ m n".split()
MISHEARD_DRAWLS = "oʊ l w b".split()  # These count only among words that were written down.


def rephrase_as_spoken(
    script: Script, aligned: Sequence[AlignedWord], tracks: ProsodyTracks, language: str
) -> tuple[Script, list[list[Phone]]]:
    """Return the script as it was really spoken, and the phones of each of its words.

    Unsaid words are dropped, unwritten speech is added, and phrases end at the real pauses.
    """
    marks: dict[int, list[Mark]] = defaultdict(list)
    for mark in script.marks:
        marks[mark.place].append(mark)
    endings = {phrase.words.stop: phrase.ending for phrase in script.phrases}
    tokens: list[Token] = [*marks[0]]
    place, drawls = 0, DRAWLS + MISHEARD_DRAWLS if script.words else DRAWLS
    for index, (each, gap) in enumerate(zip(aligned, _gaps(aligned), strict=True)):
        if each.word is None:
            tokens.append(_placeholder_word(each, language, drawls))
            asked = [] if script.words else [_guess_ending(tracks, each.phones[-1].end, gap)]
        else:
            tokens.append(script.words[each.word])
            # Keep the marks and endings of any unsaid words that follow.
            later = (aligned[i].word for i in range(index + 1, len(aligned)))
            following = next((word for word in later if word is not None), len(script.words))
            passed = range(place + 1, following + 1)
            tokens += (mark for at in passed for mark in marks[at])
            asked = [endings[at] for at in passed if at in endings and at > each.word]
            place = following
        tokens += (e for e in asked if e and (e.ends_sentence or gap >= SHORTEST_PAUSE_S))
        if gap >= PHRASE_PAUSE_S:
            tokens.append(Ending.STATEMENT if gap > LONGEST_THOUGHT_S else Ending.LINE)
    phones = [stress_longest_vowel(w.phones) if w.word is None else w.phones for w in aligned]
    return assemble(tokens), phones


def punctuate(
    words: Sequence[Word], aligned: Sequence[AlignedWord], tracks: ProsodyTracks
) -> Iterator[Word | Ending]:
    """Yield the words, with the phrase endings that their pauses and their pitch suggest."""
    said = [each for each in aligned if each.word is not None]
    pairs = zip(said, _gaps(said), strict=True)
    endings = {w.word: _guess_ending(tracks, w.phones[-1].end, gap) for w, gap in pairs}
    for index, word in enumerate(words):
        yield word
        if ending := endings.get(index):
            yield ending


def format_transcript(script: Script, aligned: Sequence[AlignedWord]) -> str:
    """Return the words that were said as a user would type them, ready to be corrected."""
    said = {each.word for each in aligned}
    phrases = (
        ([script.words[i].text for i in p.words if i in said], p.ending) for p in script.phrases
    )
    text = " ".join(" ".join(words) + ending.sign for words, ending in phrases if words)
    return re.sub(r"^\w|(?<=[^.][.?] )\w|\bi\b", lambda letter: letter[0].upper(), text)


def _gaps(aligned: Sequence[AlignedWord]) -> list[float]:
    """Return the seconds of silence after each word, with infinity after the last."""
    pairs = pairwise(aligned)
    gaps = [after.phones[0].start - before.phones[-1].end for before, after in pairs]
    return [*gaps, np.inf][: len(aligned)]


def _guess_ending(tracks: ProsodyTracks, end: float, gap: float) -> Ending | None:
    """Return the punctuation that a pause of `gap` seconds and the pitch before it suggest."""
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


def _placeholder_word(speech: AlignedWord, language: str, drawls: Sequence[str]) -> Word:
    """Return a word with no text for unwritten speech. A drawl or a hum is a filler, like "um"."""
    drawled = sum(p.end - p.start for p in speech.phones if p.ipa in drawls)
    whole = speech.phones[-1].end - speech.phones[0].start
    is_filler = len(speech.phones) <= 5 and drawled >= max(FILLER_S, 0.7 * whole)
    return Word("", "", Delivery(language), accent=False if is_filler else None, filler=is_filler)


def stress_longest_vowel(phones: list[Phone]) -> list[Phone]:
    """Give the longest vowel the primary stress, for phones that belong to no known word."""
    vowels = [phone for phone in phones if ipa.is_vowel(phone.ipa)]
    if not vowels:
        return phones
    longest = max(vowels, key=lambda phone: phone.end - phone.start)
    return [replace(p, stress=2 if p is longest else int(p in vowels)) for p in phones]
