"""Make an Utterance from another tool's timing, with its recording or silent. No time changes."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ...errors import InputError, warn
from ...script import words as prose
from ...script.script import Delivery, Ending, Token, Word, assemble
from ...script.writing_systems import guess_language
from .. import build
from ..espeak.pronounce import pronounce_words
from ..phonetics import ipa
from ..prosody import synthetic_pitch
from ..recognition import find_phrases
from ..recognition.alignment import AlignedWord
from ..recognition.transcribe import analyse_recording
from ..silence import silence
from ..utterance import Phone, Recording, Utterance
from .labels import Label, Timing, sort_without_overlaps

BEAT_S = 0.4  # Phones with no words are grouped into beats this long, each with one accent.
APART_S = 0.03
LATE_S = 0.5
SLOWEST_PHONE_S = 0.14  # A sentence in a long interval is not drawn out further than this.
_EDGES = "\"'“”„‘’‚«»‹›「」『』¿¡.,;:!?…。，！？；：、()"


def utterance_from_labels(
    timing: Timing, recording: Recording | None, language: str | None
) -> Utterance:
    phones, labels = sort_without_overlaps(timing.phones), sort_without_overlaps(timing.words)
    end = max((spans[-1].end for spans in (phones, labels) if spans), default=0)
    language = language or timing.language or guess_language("".join(w.text for w in labels[:99]))
    groups = sorted(_group_by_word(phones, labels), key=lambda group: group[0].start)
    tokens, said = _tokens_with_phones(groups, timing, Delivery(language))
    aligned = [AlignedWord(number, own) for number, own in enumerate(said) if own]
    if recording:
        audio, tracks = recording.audio, analyse_recording(recording)[0]
        if end > audio.duration + LATE_S:
            overrun = f"runs to {end:.1f} s, but the recording ends at {audio.duration:.1f} s"
            warn([f"The timing {overrun}. Check that they belong together."])
    else:
        audio, phones = silence(max(timing.duration, end)), [p for own in said for p in own]
        tracks = synthetic_pitch.tracks_from_phones(phones, timing.pitch, audio.duration)
    words = [token for token in tokens if isinstance(token, Word)]
    if len(words) == len(tokens):  # With no punctuation and no marks, the pauses must tell.
        tokens = list(find_phrases.punctuate(words, aligned, tracks))
    script, said = find_phrases.rephrase_as_spoken(assemble(tokens), aligned, tracks, language)
    timed = build.build_utterance(script, audio, said, tracks, timing.duration)
    return timed if recording or timing.pitch else synthetic_pitch.add_intonation(timed)


def _group_by_word(phones: list[Phone], labels: list[Label]) -> Iterator[tuple[Label, list[Phone]]]:
    """Yield each word with the phones whose middles are in it. The rest form words with no text."""
    starts = [label.start for label in labels]
    owned: list[list[Phone]] = [[] for _ in labels]
    beats: list[list[Phone]] = []
    for phone in phones:
        middle = (phone.start + phone.end) / 2
        number = bisect_right(starts, middle) - 1
        if number >= 0 and middle < labels[number].end:
            owned[number].append(phone)
        elif beats and not _begins_a_beat(phone, beats[-1]):
            beats[-1].append(phone)
        else:
            beats.append([phone])
    yield from zip(labels, owned, strict=True)
    yield from ((Label("", beat[0].start, beat[-1].end), beat) for beat in beats)


def _begins_a_beat(phone: Phone, beat: list[Phone]) -> bool:
    length = phone.start - beat[0].start
    is_onset = ipa.is_vowel(beat[-1].ipa) and not ipa.is_vowel(phone.ipa)
    return phone.start - beat[-1].end > APART_S or length > BEAT_S * (1 if is_onset else 2)


def _tokens_with_phones(
    groups: Sequence[tuple[Label, list[Phone]]], timing: Timing, delivery: Delivery
) -> tuple[list[Token], list[list[Phone]]]:
    """Return the script's tokens and each word's phones. eSpeak supplies those that are missing."""
    read = [_tokens(label, delivery, has_phones=bool(own)) for label, own in groups]
    lacking = [t for tokens, (_, own) in zip(read, groups, strict=True) if not own for t in tokens]
    guesses = iter(pronounce_words(assemble(lacking)) if lacking else ())
    starts = [label.start for label, _ in groups]
    read.append([])
    for time, direction in reversed(timing.directions):
        read[bisect_left(starts, time - 1e-6)].insert(0, direction)
    has_stress = any(phone.stress for phone in timing.phones)
    said: list[list[Phone]] = []
    for tokens, (label, own) in zip(read, groups, strict=False):
        if own:
            said.append(own if has_stress else find_phrases.stress_longest_vowel(own))
        else:
            said += _fit_to_label([next(guesses) for t in tokens if isinstance(t, Word)], label)
    return [token for tokens in read for token in tokens], said


def _tokens(label: Label, delivery: Delivery, *, has_phones: bool) -> list[Token]:
    """Return a label's words and endings. One that has phones is one word, whatever its text."""
    text = " ".join("".join(filter(str.isprintable, label.text)).split())[:1000]
    if not has_phones:
        return list(prose.read_words(text, 0, len(text), delivery, may_switch=True))
    read: list[Word | Ending] = []
    with suppress(InputError):
        read += prose.read_words(text, 0, len(text), delivery, may_switch=True)
    bare = text.strip(f" {_EDGES}") or text
    found = [token for token in read if isinstance(token, Word)]
    word = replace(found[0], text=bare) if len(found) == 1 else Word(bare, bare, delivery)
    word = word if label.accent is None else replace(word, accent=label.accent)
    return [word, *(token for token in read[-1:] if isinstance(token, Ending))]


def _fit_to_label(words: list[list[Phone]], label: Label) -> list[list[Phone]]:
    """Stretch the words' phones, end to end, over a label. Vowels take most of any slack."""
    phones = [phone for word in words for phone in word]
    room = label.end - label.start
    room = room if len(words) == 1 else min(room, SLOWEST_PHONE_S * len(phones))
    slack = max(room / (0.08 * max(len(phones), 1)), 1)
    shares = [(0.02 + p.end - p.start) * (slack if ipa.is_vowel(p.ipa) else 1) for p in phones]
    scale, time, placed = room / (sum(shares) or 1), label.start, []
    for phone, share in zip(phones, shares, strict=True):
        placed.append(replace(phone, start=time, end=(time := time + share * scale)))
    remaining = iter(placed)
    return [[next(remaining) for _ in word] for word in words]
