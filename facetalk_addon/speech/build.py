"""Give a Script's phrases and marks their times, from its words' phones."""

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
    """`phones` holds those of each word in the script, whoever timed them.

    `tracks` are those of a recording.
    """
    phrases = []
    for phrase in script.phrases:
        said = (TimedWord(script.words[i], tuple(phones[i])) for i in phrase.words if phones[i])
        if words := tuple(said):
            phrases.append(TimedPhrase(words, phrase.ending))
    marks = tuple(_time_marks(script, phones, audio.duration))
    tracks = tracks or _normalize_tilt(analyse_prosody(audio))
    timed = Utterance(
        audio, tuple(phrases), marks, find_accents(phrases), **vars(tracks), lasts=lasts
    )
    # A recording may end before the face has settled.
    spoken = np.zeros(max(int(timed.duration * RATE) + 1, len(tracks.pitch)))
    more = (0, len(spoken) - len(tracks.pitch))
    for word in timed.words:  # Between the words, whatever has a pitch is music or hum.
        spoken[max(0, round(word.start * RATE)) : round(word.end * RATE) + 1] = 1
    return replace(
        timed,
        pitch=np.pad(tracks.pitch, more) * spoken,
        loudness=np.pad(tracks.loudness, more, "minimum"),
        tilt=np.pad(tracks.tilt, more),
    )


def _normalize_tilt(tracks: ProsodyTracks) -> ProsodyTracks:
    """Its brightness is only its timbre, and tells nothing of effort."""
    voiced = tracks.tilt[tracks.pitch > 0]
    return (
        replace(tracks, tilt=tracks.tilt + USUAL_TILT_DB - np.median(voiced))
        if len(voiced)
        else tracks
    )


def _time_marks(
    script: Script, phones: Sequence[Sequence[Phone]], duration: float
) -> Iterator[TimedMark]:
    """The marks between two words follow each other, in the middle of the gap."""
    for place, group in groupby(script.marks, lambda mark: mark.place):
        marks = list(group)
        start = next((phones[i][-1].end for i in range(place - 1, -1, -1) if phones[i]), None)
        end = next((phones[i][0].start for i in range(place, len(phones)) if phones[i]), None)
        asked = sum(mark.seconds for mark in marks)
        # A recording keeps its own pace, whatever pauses its transcript asks for.
        room = (duration - SETTLING_S if end is None else end) - (start or 0)
        silence = min(asked, max(room, 0) + 0.001)
        if start is None:
            time = (duration - SETTLING_S if end is None else end) - silence
        else:
            after_last = start + (0 if asked else AFTER_LAST_S)
            time = after_last if end is None else max(start, (start + end - silence) / 2)
        for mark in marks:
            seconds = mark.seconds and mark.seconds * silence / asked
            more = max(min(mark.seconds, 2 * RISING_S) - seconds, 0) / 2 * mark.spec.fills_time
            yield TimedMark(mark, max(time - more, 0), max(time + seconds + more, 0))
            time += seconds
