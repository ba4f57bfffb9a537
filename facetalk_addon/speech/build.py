"""Build an Utterance from a script, its sound and the times of its words' phones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..script.script import Script
from .prosody.accents import find_accents
from .prosody.analysis import analyse_prosody
from .utterance import (
    RATE,
    SETTLING_S,
    USUAL_TILT_DB,
    Audio,
    Phone,
    ProsodyTracks,
    TimedMark,
    TimedPhrase,
    TimedWord,
    Utterance,
)

AFTER_LAST_S = 0.1  # The lips must leave the last sound before they can smile.
RISING_S = 0.5  # An expression at the very start or end gets this long to rise or release.


def build_utterance(
    script: Script,
    audio: Audio,
    phones: Sequence[Sequence[Phone]],
    tracks: ProsodyTracks | None = None,
    lasts: float = 0,
) -> Utterance:
    """Return the Utterance of a script, given each word's timed phones.

    Give `tracks` for a recording. Without them the sound is taken to be synthetic, and analysed.
    """
    phrases = []
    for phrase in script.phrases:
        said = (TimedWord(script.words[i], tuple(phones[i])) for i in phrase.words if phones[i])
        if words := tuple(said):
            phrases.append(TimedPhrase(words, phrase.ending))
    marks = tuple(_time_marks(script, phones, audio.duration))
    tracks = tracks or _normalize_tilt(analyse_prosody(audio))
    accents = find_accents(phrases)
    timed = Utterance(audio, tuple(phrases), marks, accents, **vars(tracks), lasts=lasts)
    timed = pad_tracks(timed)
    spoken = np.zeros(len(timed.pitch))
    for word in timed.words:  # Between the words, whatever has a pitch is music or hum.
        spoken[max(0, round(word.start * RATE)) : round(word.end * RATE) + 1] = 1
    return replace(timed, pitch=timed.pitch * spoken)


def pad_tracks(timed: Utterance) -> Utterance:
    """Extend the prosody with silence to the utterance's end, which may be after the sound's."""
    more = (0, max(int(timed.duration * RATE) + 1 - len(timed.pitch), 0))
    pitch, tilt = np.pad(timed.pitch, more), np.pad(timed.tilt, more)
    return replace(timed, pitch=pitch, loudness=np.pad(timed.loudness, more, "minimum"), tilt=tilt)


def _normalize_tilt(tracks: ProsodyTracks) -> ProsodyTracks:
    """Shift a synthetic voice's tilt to the usual one: it shows only timbre, and no effort."""
    if not len(voiced := tracks.tilt[tracks.pitch > 0]):
        return tracks
    return replace(tracks, tilt=tracks.tilt + USUAL_TILT_DB - np.median(voiced))


def _time_marks(
    script: Script, phones: Sequence[Sequence[Phone]], duration: float
) -> Iterator[TimedMark]:
    """Yield each mark with its times. Marks between two words are centred in the gap."""
    for place, group in groupby(script.marks, lambda mark: mark.place):
        marks = list(group)
        start = next((phones[i][-1].end for i in range(place - 1, -1, -1) if phones[i]), None)
        end = next((phones[i][0].start for i in range(place, len(phones)) if phones[i]), None)
        asked = sum(mark.seconds for mark in marks)
        # A recording keeps its own pace, whatever pauses its transcript asks for.
        latest = duration - SETTLING_S if end is None else end
        silence = min(asked, max(latest - (start or 0), 0) + 0.001)
        if start is None:
            time = latest - silence
        else:
            after_last = start + (0 if asked else AFTER_LAST_S)
            time = after_last if end is None else max(start, (start + end - silence) / 2)
        for mark in marks:
            seconds = mark.seconds and mark.seconds * silence / asked
            least = min(mark.seconds, 2 * RISING_S) if mark.spec.fills_time else 0
            more = max(least - seconds, 0) / 2
            yield TimedMark(mark, max(time - more, 0), max(time + seconds + more, 0))
            time += seconds
