"""Make an Utterance from a recording, with its transcript or alone."""

from collections.abc import Sequence
from dataclasses import replace

from ...errors import warn
from ...runtime.progress import Progress, no_progress
from ...script.parse import parse
from ...script.script import Script, Word, assemble
from .. import build
from ..espeak.pronounce import pronounce_words
from ..prosody.analysis import analyse_prosody
from ..utterance import Audio, Phone, ProsodyTracks, Recording, Utterance
from . import find_phrases
from .alignment import AlignedWord, align, recognize_phones
from .recognizer import Recognizer, Transcript
from .sphinx import lexicon, search_frames
from .sphinx.posteriors import phone_posteriors
from .sphinx.search_frames import SearchFrames
from .sphinx_recognizer import SphinxRecognizer
from .voice_activity import VoiceActivity, detect_activity

RECOGNIZERS: list[Recognizer] = [SphinxRecognizer()]  # The first that knows the language is used.
# Acoustic scales. The model is English, so in other languages the transcript is trusted more.
ENGLISH_SCALE, FOREIGN_SCALE, RECOGNIZED_SCALE = 1.5, 2.2, 1.25
POOR_FIT = -2.5  # Nats a frame. Right transcripts fit at about -1, and wrong ones at about -4.
GOOD_FIT, CONVINCING_PHONES = -1.5, 10  # Fewer phones could fit somewhere by chance.
MOST_UNSAID, MOST_UNWRITTEN = 0.15, 0.3  # Shares of a poorly fitting transcript and recording.
LEAST_LEAD = 0.6  # Nats a frame, times the acoustic scale, over the transcript said backward.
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
    activity = detect_activity(recording.clear, tracks)
    return replace(tracks, pitch=tracks.pitch * activity.voiced), activity


def transcribe(
    script: Script, recording: Recording, language: str | None, progress: Progress
) -> Utterance:
    """Align a script with a recording or, if it has no words or does not fit, recognize them.

    A script with no words still directs the acting: its marks stand at the start.
    """
    tracks, activity = analyse_recording(recording)
    aligned: list[AlignedWord] = []
    heard, posteriors = None, {}
    if activity.active.any():
        frames = search_frames.extract_frames(recording.clear, activity)
        if script.has_words:
            aligned = align_transcript(script.words, pronunciations_of(script), frames, progress)
        if not aligned and activity.speech.any():
            misfit, marks = script.has_words, () if script.has_words else script.marks
            transcript = _recognize(recording.clear, frames, language, progress)
            language = language or transcript.language
            words, aligned = _align_recognized(transcript, frames)
            script = assemble([*marks, *find_phrases.punctuate(words, aligned, tracks)])
            heard = find_phrases.format_transcript(script, aligned) or None
            posteriors = phone_posteriors(frames, recording.clear.duration)
            if misfit and aligned:
                warn([MISFIT])
    if not aligned:
        warn([NO_SPEECH])
        return build.build_utterance(assemble([]), recording.audio, [], tracks)
    script, phones = find_phrases.rephrase_as_spoken(script, aligned, tracks, language or "en")
    utterance = build.build_utterance(script, recording.audio, phones, tracks)
    return replace(utterance, heard=heard, posteriors=posteriors)


def align_synthetic_speech(script: Script, clear: Audio) -> list[list[Phone]]:
    """Return each word's phones, for a voice that is known to have said just those words."""
    activity = detect_activity(clear, analyse_prosody(clear))
    phones: list[list[Phone]] = [[] for _ in script.words]
    if activity.active.any():
        frames = search_frames.extract_frames(clear, activity)
        word = 0
        for each in align(pronunciations_of(script), frames, 1.5 * FOREIGN_SCALE).words:
            word = word if each.word is None else each.word
            phones[word] += each.phones
    return phones


def align_transcript(
    words: Sequence[Word],
    pronunciations: list[list[lexicon.Pronunciation]],
    frames: SearchFrames,
    progress: Progress = no_progress,
) -> list[AlignedWord]:
    """Return the aligned words, or none if the transcript is wrong. Warn of smaller differences."""
    is_english = all(word.delivery.base_language == "en" for word in words)
    scale = ENGLISH_SCALE if is_english else FOREIGN_SCALE
    alignment = align(pronunciations, frames, scale, progress)
    said = {each.word for each in alignment.words} - {None}
    unsaid = [word for n, word in enumerate(words) if pronunciations[n] and n not in said]
    unwritten = [each for each in alignment.words if each.word is None]
    too_many = len(unsaid) >= MOST_UNSAID * (len(unsaid) + len(said))
    phones = sum(len(each.phones) for each in alignment.words if each.word is not None)
    is_convincing = alignment.words_fit > GOOD_FIT and phones >= CONVINCING_PHONES
    if not said or (len(unsaid) > 2 * len(said) and not is_convincing):
        return []
    if alignment.fit < POOR_FIT and (too_many or not is_convincing):
        if too_many or _seconds(unwritten) >= MOST_UNWRITTEN * _seconds(alignment.words):
            return []
        # A scream fits every text poorly, so ask whether nonsense would have done as well.
        backward = [[each[::-1] for each in word] for word in reversed(pronunciations)]
        if alignment.fit - align(backward, frames, scale).fit < LEAST_LEAD * scale:
            return []
    if len(unsaid) >= NOTED_WORDS:
        some = " ".join(word.text for word in unsaid[:8]) + (" …" if unsaid[8:] else "")
        warn([f"{len(unsaid)} words were not heard in the recording, and were left out: {some}"])
    if _seconds(unwritten) >= NOTED_S:
        start = max(unwritten, key=lambda each: _seconds([each])).phones[0].start
        warn([f"The text lacks some speech, as at {start:.1f} s. Add it for more exact lips."])
    return alignment.words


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
    return script.words, align(pronunciations_of(script), frames, RECOGNIZED_SCALE).words


def pronunciations_of(script: Script) -> list[list[lexicon.Pronunciation]]:
    pairs = zip(script.words, pronounce_words(script), strict=True)
    return [lexicon.word_pronunciations(word, guess) for word, guess in pairs]


def _seconds(aligned: Sequence[AlignedWord]) -> float:
    return sum(each.phones[-1].end - each.phones[0].start for each in aligned)
