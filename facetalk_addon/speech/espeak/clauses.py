"""Turn words into eSpeak's input text, and its events into each word's timed phones."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...script.script import Ending, Word
from ..phonetics import ipa
from ..utterance import Phone
from . import languages, phonemes
from .espeak_client import Clause, EspeakOutput

WORDS_PER_MINUTE = 160  # eSpeak's own 175 is hurried.
HEADROOM = 0.8  # Leaves room for an angry or a stressed word to be louder.
FILLER_RATE = 0.62
LONGEST_CLOSURE_S = 0.09
SHORTEST_PHONE_S = 0.015
PUNCTUATION = {
    Ending.LINE: ",",
    Ending.COMMA: ",",
    Ending.HESITATION: ",",
    Ending.STATEMENT: ".",
    Ending.EXCLAMATION: "!",
    Ending.QUESTION: "?",
}
_COMMANDS = {"rate": "S", "volume": "A", "pitch": "P", "range": "R", "emphasis": "F"}


def build_clause(words: Sequence[Word], ending: Ending) -> tuple[Clause, list[int]]:
    """Return the clause for words that share a voice, and where each begins in its text."""
    first = _settings(words[0])
    now = {**first, "emphasis": 0}
    text, starts = "", []
    for word in words:
        text += space_before(word) if text else ""
        starts.append(len(text))
        wanted = _settings(word)
        # Commands inside the text change the voice without breaking its intonation.
        text += "".join(f"\x01{v}{_COMMANDS[name]}" for name, v in wanted.items() if v != now[name])
        text += _espeak_text(word)
        now = wanted
    del first["emphasis"]
    voice = languages.espeak_name(words[0].delivery.language, words[0].delivery.voice)
    return Clause(voice, text + PUNCTUATION[ending], **first), starts


def space_before(word: Word) -> str:
    """Return what separates a word from the one before: a space or, as in Chinese, nothing."""
    return "" if word.joined and word.spoken == word.text else " "


def phones_by_word(
    said: EspeakOutput, words: Sequence[Word], starts: Sequence[int]
) -> list[list[Phone]]:
    """Return each word's phones, timed from the clause's start. A skipped sign gets none."""
    owners, phones = _parse_events(said, starts)
    phones = _lengthen_short_phones(_add_closures(phones, said))
    groups: list[list[Phone]] = [[] for _ in words]
    for owner, phone in zip(owners, phones, strict=True):
        groups[owner].append(phone)
    _split_merged_words(groups, words)
    return groups


def _settings(word: Word) -> dict[str, int]:
    """Return a word's delivery in eSpeak's own units."""
    delivery = word.delivery
    rate = delivery.rate * (FILLER_RATE if word.filler else 1 - 0.12 * delivery.emphasis)
    return {
        "rate": _clamp(WORDS_PER_MINUTE * rate, 80, 449),
        "volume": _clamp(100 * HEADROOM * delivery.volume * (0.7 if word.filler else 1), 0, 200),
        "pitch": _clamp(50 + 5.5 * delivery.pitch, 0, 99),
        "range": _clamp(8 if word.filler else 60 * delivery.range, 0, 99),
        "emphasis": 0 if not delivery.emphasis else 4 if delivery.emphasis >= 1 else 3,
    }


def _clamp(value: float, low: int, high: int) -> int:
    return round(min(max(value, low), high))


def _espeak_text(word: Word) -> str:
    sounds = phonemes.from_ipa(word.ipa or "")
    return f"[[{sounds}]]" if sounds.strip("',:") else word.spoken


def _parse_events(said: EspeakOutput, starts: Sequence[int]) -> tuple[list[int], list[Phone]]:
    """Return the number of each phone's word, and the phones."""
    owners: list[int] = []
    phones: list[Phone] = []
    owner, is_open = 0, False
    for sample, event in [*said.events, (len(said.samples), "")]:
        if isinstance(event, int):
            owner = max(owner, bisect_right(starts, event) - 1)
            continue
        name, stress = phonemes.to_ipa(event)
        if phonemes.is_modifier(name):
            continue
        time = sample / said.rate
        if is_open:
            phones[-1] = replace(phones[-1], end=max(time, phones[-1].start))
        if is_open := bool(name):
            owners.append(owner)
            phones.append(Phone(name, time, time, stress))
    return owners, phones


def _add_closures(phones: list[Phone], said: EspeakOutput) -> list[Phone]:
    """Start each stop at the silence before its burst, which is where eSpeak reports it."""
    for index, phone in enumerate(phones):
        if not ipa.is_stop(phone.ipa):
            continue
        burst = round(phone.start * said.rate)
        before = said.samples[max(0, burst - round(LONGEST_CLOSURE_S * said.rate)) : burst]
        heard = np.flatnonzero(np.abs(before) > 40)
        start = phone.start - (len(before) - (heard[-1] + 1 if len(heard) else 0)) / said.rate
        if index:
            last = phones[index - 1]
            start = min(phone.start, max(start, last.start + SHORTEST_PHONE_S))
            phones[index - 1] = replace(last, end=min(last.end, start))
        phones[index] = replace(phone, start=float(start))
    return phones


def _lengthen_short_phones(phones: list[Phone]) -> list[Phone]:
    """Give each phone SHORTEST_PHONE_S at least, taken from the one before it."""
    following = float("inf")
    for index in reversed(range(len(phones))):
        phone = phones[index]
        end = min(phone.end, following)
        following = min(phone.start, end - SHORTEST_PHONE_S)
        if (following, end) != (phone.start, phone.end):
            phones[index] = replace(phone, start=following, end=end)
    return phones


def _split_merged_words(groups: list[list[Phone]], words: Sequence[Word]) -> None:
    """Share out the phones of words that eSpeak says as one, like 'of the', by their lengths."""
    heard = [index for index, group in enumerate(groups) if group]
    for first, stop in zip(heard, [*heard[1:], len(words)], strict=False):
        merged = [i for i in range(first, stop) if i == first or words[i].spoken[:1].isalnum()]
        phones = groups[first]
        if not 1 < len(merged) <= len(phones):
            continue
        letters = np.cumsum([len(words[index].spoken) for index in merged])
        spare = len(phones) - len(merged)
        ends = np.arange(1, len(merged) + 1) + np.rint(spare * letters / letters[-1]).astype(int)
        for index, start, end in zip(merged, [0, *ends], ends, strict=False):
            groups[index] = phones[start:end]
