"""A recording, with its transcript or alone, to an Utterance."""

import warnings
from collections.abc import Sequence
from dataclasses import replace

from ...errors import FaceTalkWarning
from ...runtime.progress import Progress, no_progress
from ...script.parse import parse
from ...script.script import Script, Word, assemble
from .. import build
from ..espeak.pronounce import pronounce_words
from ..prosody.analysis import analyse_prosody
from ..utterance import Audio, Phone, ProsodyTracks, Recording, Utterance
from . import find_phrases
from .alignment import AlignedWord, Alignment, align, recognize_phones
from .recognizer import Recognizer, Transcript
from .sphinx import lexicon, posteriors, search_frames
from .sphinx.search_frames import SearchFrames
from .sphinx.sphinx_recognizer import SphinxRecognizer
from .voice_activity import VoiceActivity, detect_activity

RECOGNIZERS: list[Recognizer] = [SphinxRecognizer()]  # The first that knows the language is used.
# The model is English, so in other languages the transcript is trusted more than the model is.
ENGLISH_SCALE, FOREIGN_SCALE, RECOGNIZED_SCALE = 1.5, 2.2, 1.25
POOR_FIT = -2.5  # Nats a frame. Right transcripts fit at about -1, and wrong ones at about -4.
GOOD_FIT, TELLING_PHONES = -1.5, 10  # Fewer phones could fit somewhere by chance.
MOST_UNSAID, MOST_UNWRITTEN = 0.15, 0.3  # Shares of a poorly fitting transcript and recording.
LEAST_LEAD = 0.6  # Nats a frame, times the doubt, over the same transcript said backward.
NOTED_WORDS, NOTED_S = 3, 1.0  # Smaller differences from the transcript go unmentioned.
NO_SPEECH = (
    "No speech was found in the recording, so the face rests. Check that it is the right one."
)
MISFIT = (
    "The transcript does not fit the recording, so the recording was used alone. "
    "Check the text and its language."
)


def analyse_recording(recording: Recording) -> tuple[ProsodyTracks, VoiceActivity]:
    tracks = analyse_prosody(recording.clear)
    found = detect_activity(recording.clear, tracks)
    return replace(tracks, pitch=tracks.pitch * found.voiced), found


def transcribe(
    script: Script, recording: Recording, language: str | None, progress: Progress
) -> Utterance:
    """A script with no words still directs the acting: its marks stand at the start."""
    tracks, found = analyse_recording(recording)
    stretches: list[AlignedWord] = []
    heard, chances = None, {}
    if found.active.any():
        frames = search_frames.extract_frames(recording.clear, found)
        if script.has_words:
            stretches = align_transcript(script.words, pronunciations_of(script), frames, progress)
        if not stretches and found.speech.any():
            misfit, marks = script.has_words, () if script.has_words else script.marks
            transcript = _recognize(recording.clear, frames, language, progress)
            language = language or transcript.language
            words, stretches = _align_recognized(transcript, frames)
            script = assemble([*marks, *find_phrases.punctuate(words, stretches, tracks)])
            heard = find_phrases.format_transcript(script, stretches) or None
            chances = posteriors.phone_posteriors(frames, recording.clear.duration)
            if misfit and stretches:
                _warn(MISFIT)
    if not stretches:
        _warn(NO_SPEECH)
        return build.build_utterance(assemble([]), recording.audio, [], tracks)
    script, phones = find_phrases.rephrase_as_spoken(script, stretches, tracks, language or "en")
    utterance = build.build_utterance(script, recording.audio, phones, tracks)
    return replace(utterance, heard=heard, chances=chances)


def align_synthetic_speech(script: Script, clear: Audio) -> list[list[Phone]]:
    """The phones of each word, for a voice that is known to have said just those words."""
    found = detect_activity(clear, analyse_prosody(clear))
    phones: list[list[Phone]] = [[] for _ in script.words]
    if found.active.any():
        frames = search_frames.extract_frames(clear, found)
        word = 0
        for stretch in align(pronunciations_of(script), frames, 1.5 * FOREIGN_SCALE).stretches:
            word = word if stretch.word is None else stretch.word
            phones[word] += stretch.phones
    return phones


def align_transcript(
    words: Sequence[Word],
    ways: list[list[lexicon.Pronunciation]],
    frames: SearchFrames,
    progress: Progress = no_progress,
) -> list[AlignedWord]:
    """None at all, if the transcript is wrong."""
    is_english = all(word.delivery.base_language == "en" for word in words)
    doubt = ENGLISH_SCALE if is_english else FOREIGN_SCALE
    found = align(ways, frames, doubt, progress)
    said = {stretch.word for stretch in found.stretches} - {None}
    unsaid = [word for n, word in enumerate(words) if ways[n] and n not in said]
    unwritten = [stretch for stretch in found.stretches if stretch.word is None]
    too_many = len(unsaid) >= MOST_UNSAID * (len(unsaid) + len(said))
    phones = sum(len(stretch.phones) for stretch in found.stretches if stretch.word is not None)
    is_telling = found.words_fit > GOOD_FIT and phones >= TELLING_PHONES
    if not said or (len(unsaid) > 2 * len(said) and not is_telling):
        return []
    if found.fit < POOR_FIT and (too_many or not is_telling):
        if too_many or _total_seconds(unwritten) >= MOST_UNWRITTEN * _total_seconds(
            found.stretches
        ):
            return []
        # A scream fits every text poorly, so ask whether nonsense would have done as well.
        if found.fit - _align_backward(ways, frames, doubt).fit < LEAST_LEAD * doubt:
            return []
    if len(unsaid) >= NOTED_WORDS:
        some = " ".join(word.text for word in unsaid[:8]) + " …" * (len(unsaid) > 8)
        _warn(f"{len(unsaid)} words were not heard in the recording, and were left out: {some}")
    if _total_seconds(unwritten) >= NOTED_S:
        start = max(unwritten, key=lambda stretch: _total_seconds([stretch])).phones[0].start
        _warn(f"The text lacks some speech, as at {start:.1f} s. Add it for more exact lips.")
    return found.stretches


def _recognize(
    audio: Audio, frames: SearchFrames, language: str | None, progress: Progress
) -> Transcript:
    """Return a recording's words, or no words if no recognizer knows its language."""
    for recognizer in RECOGNIZERS:
        if recognizer.can_recognize(language):
            return recognizer.recognize(audio, frames, language, progress)
    return Transcript("", language or "en")


def _align_recognized(
    transcript: Transcript, frames: SearchFrames
) -> tuple[Sequence[Word], list[AlignedWord]]:
    """Return the transcript's words and their alignment or, with no words, the phones alone."""
    if not transcript.text:
        return (), recognize_phones(frames)
    script = assemble(parse(transcript.text, language=transcript.language).words)
    return script.words, align(pronunciations_of(script), frames, RECOGNIZED_SCALE).stretches


def pronunciations_of(script: Script) -> list[list[lexicon.Pronunciation]]:
    pairs = zip(script.words, pronounce_words(script), strict=True)
    return [lexicon.word_pronunciations(word, guess) for word, guess in pairs]


def _align_backward(
    ways: list[list[lexicon.Pronunciation]], frames: SearchFrames, doubt: float
) -> Alignment:
    reverse = [[way[::-1] for way in word] for word in reversed(ways)]
    return align(reverse, frames, doubt)


def _total_seconds(stretches: Sequence[AlignedWord]) -> float:
    return sum(stretch.phones[-1].end - stretch.phones[0].start for stretch in stretches)


def _warn(message: str) -> None:
    warnings.warn(message, FaceTalkWarning, stacklevel=1)
