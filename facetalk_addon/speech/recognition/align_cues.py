"""Align a recording with a transcript that comes in timed parts, as subtitles do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import collect_warnings, warn
from ...runtime.progress import Progress
from ...script.script import Script, assemble
from .. import build
from ..utterance import RATE, Recording, Utterance
from . import find_phrases
from .alignment import AlignedWord, recognize_phones
from .sphinx import search_frames
from .sphinx.search_frames import SearchFrames
from .transcribe import NO_SPEECH, align_transcript, analyse_recording, pronunciations_of

FEWEST_FRAMES = 6
MOST_NOTES = 4  # Each part may have warnings of its own.


@dataclass(frozen=True)
class CueSpan:
    """Some of a script's words, and the seconds between which they are said."""

    words: range
    start: float
    end: float


def align_cues(
    script: Script,
    parts: Sequence[CueSpan],
    recording: Recording,
    progress: Progress,
    *,
    only: bool,
) -> Utterance:
    """Return the recording's Utterance. Speech between the parts is kept, unless `only` is set."""
    tracks, activity = analyse_recording(recording)
    aligned: list[AlignedWord] = []
    with collect_warnings() as notes:
        if activity.active.any():
            frames = search_frames.extract_frames(recording.clear, activity)
            aligned = _align_each_cue(script, [p for p in parts if p.words], frames, progress)
    aligned = [each for each in aligned if each.word is not None or not only]
    warn(notes[-MOST_NOTES:] if aligned or notes else [NO_SPEECH])
    language = script.words[0].delivery.language
    script = script if aligned else assemble([])
    script, phones = find_phrases.rephrase_as_spoken(script, aligned, tracks, language)
    return build.build_utterance(script, recording.audio, phones, tracks)


def _align_each_cue(
    script: Script, parts: Sequence[CueSpan], frames: SearchFrames, progress: Progress
) -> list[AlignedWord]:
    """Align each part within its own time, and warn of those that do not fit."""
    pronunciations, done = pronunciations_of(script), 0
    aligned: list[AlignedWord] = []
    misfits = []
    for count, part in enumerate(parts):
        progress(count / len(parts), "Listening")
        first, stop = np.searchsorted(frames.numbers, (part.start * RATE, part.end * RATE))
        own = slice(part.words.start, part.words.stop)
        in_cue = stop - first >= FEWEST_FRAMES and align_transcript(
            script.words[own], pronunciations[own], frames[first:stop]
        )
        if not in_cue:
            misfits.append(part)
            continue
        aligned += _untranscribed_speech(frames, slice(done, first))
        aligned += (w if w.word is None else replace(w, word=part.words[w.word]) for w in in_cue)
        done = stop
    if misfits:
        more = f" and in {len(misfits) - 1} more places" if misfits[1:] else ""
        message = (
            f"The transcript does not fit the recording at {max(misfits[0].start, 0):.0f} s{more}, "
            "so the recording was used alone there. Check the cues' text, times and language."
        )
        warn([message])
    return aligned + _untranscribed_speech(frames, slice(done, None))


def _untranscribed_speech(frames: SearchFrames, part: slice) -> list[AlignedWord]:
    return recognize_phones(frames, part) if frames.is_speech[part].sum() >= FEWEST_FRAMES else []
