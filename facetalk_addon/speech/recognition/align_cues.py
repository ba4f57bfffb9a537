"""A recording whose transcript comes in parts, each with its time, as subtitles do."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...errors import FaceTalkWarning, collect_warnings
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
    """Speech between the parts goes by its sounds, unless `only` the script's words are wanted."""
    tracks, found = analyse_recording(recording)
    stretches: list[AlignedWord] = []
    with collect_warnings() as notes:
        if found.active.any():
            frames = search_frames.extract_frames(recording.clear, found)
            stretches = _align_each_cue(
                script, [part for part in parts if part.words], frames, progress
            )
    stretches = [stretch for stretch in stretches if stretch.word is not None or not only]
    for note in notes[-MOST_NOTES:] if stretches or notes else [NO_SPEECH]:
        warnings.warn(note, FaceTalkWarning, stacklevel=1)
    language = script.words[0].delivery.language
    script = script if stretches else assemble([])
    script, phones = find_phrases.rephrase_as_spoken(script, stretches, tracks, language)
    return build.build_utterance(script, recording.audio, phones, tracks)


def _align_each_cue(
    script: Script, parts: Sequence[CueSpan], frames: SearchFrames, progress: Progress
) -> list[AlignedWord]:
    ways, done = pronunciations_of(script), 0
    stretches: list[AlignedWord] = []
    misfits = []
    for count, part in enumerate(parts):
        progress(count / len(parts), "Listening")
        first, stop = np.searchsorted(frames.numbers, (part.start * RATE, part.end * RATE))
        own = slice(part.words.start, part.words.stop)
        fitted = stop - first >= FEWEST_FRAMES and align_transcript(
            script.words[own], ways[own], frames[first:stop]
        )
        if not fitted:
            misfits.append(part)
            continue
        stretches += _untranscribed_speech(frames, slice(done, first))
        stretches += (s if s.word is None else replace(s, word=part.words[s.word]) for s in fitted)
        done = stop
    if misfits:
        more = f" and in {len(misfits) - 1} more places" * (len(misfits) > 1)
        message = (
            f"The transcript does not fit the recording at {max(misfits[0].start, 0):.0f} s{more}, "
            "so the recording was used alone there. Check the cues' text, times and language."
        )
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    return stretches + _untranscribed_speech(frames, slice(done, None))


def _untranscribed_speech(frames: SearchFrames, part: slice) -> list[AlignedWord]:
    return recognize_phones(frames, part) if frames.is_speech[part].sum() >= FEWEST_FRAMES else []
