"""Make an Utterance from each kind of source. `pipeline.speech_of` chooses among these."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from .cast import cast_voices
from .errors import InputError
from .formats.audio.read_audio import read_recording
from .motion.performance import Performance
from .runtime.progress import Progress, subrange
from .script import dialogue, idle
from .script.corrections import respell
from .script.parse import parse
from .script.script import Script, assemble
from .script.turns import turns_in
from .script.typography import tidy_text
from .script.writing_systems import guess_language
from .settings import Settings, style_of
from .sources import Source
from .speech.build import build_utterance
from .speech.espeak.languages import known_tag, language_tag
from .speech.imported import from_labels, from_subtitles
from .speech.imported.dub import Synthesizer
from .speech.imported.labels import Subtitles, Timing
from .speech.phonetics.language_tags import closeness
from .speech.recognition.transcribe import analyse_recording, transcribe
from .speech.silence import silent_utterance
from .speech.utterance import Recording, TimedMark, Utterance
from .speech.voices import catalog
from .speech.voices.synthesize import synthesize


def choose_language(settings: Settings, *, is_spoken: bool) -> str | None:
    """Return the language that the settings or their voice name. With None, the text decides."""
    of_voice = catalog.language_of(settings.voice)
    language = language_tag(settings.language) if settings.language else of_voice
    is_free = not is_spoken or catalog.is_built_in(settings.voice)
    if of_voice and language and not is_free and not closeness(of_voice, language):
        raise InputError(
            f"The voice {settings.voice} speaks '{of_voice}', not '{language}'. Change one of them."
        )
    return language if is_spoken or not language else language_tag(language)


def from_script(
    source: Source, settings: Settings, language: str | None, progress: Progress
) -> Utterance:
    """Speak a script with a voice, or align it with the source's recording."""
    script = respell(_parse_script(source, settings, language), settings.corrections)
    if recording := _load_recording(source):
        language = script.words[0].delivery.language if script.words else language
        return transcribe(script, recording, language, subrange(progress, 0.1, 0.9))
    progress(0.1, "Speaking")
    return build_utterance(script, *_synthesizer(settings, progress)(script))


def from_timing(
    timing: Timing | Subtitles,
    source: Source,
    settings: Settings,
    language: str | None,
    progress: Progress,
) -> Utterance:
    """Take timed phones as they are. Speak subtitles at their times, or find them in the sound."""
    if isinstance(timing, Timing) and not (source.audio and timing.is_of_sentences):
        return from_labels.utterance_from_labels(timing, _load_recording(source), language)
    given = timing if isinstance(timing, Subtitles) else Subtitles(timing.words)
    language = language or (given.language and known_tag(given.language))
    names = list(dict.fromkeys(name for own in given.speakers for name in own))
    usual = language or guess_language(" ".join(cue.text for cue in given.cues[:99]))
    cast = cast_voices(names, settings, usual, is_spoken=not source.audio) if names else {}
    texts = from_subtitles.parse_cues(given, language, settings.voice, settings.corrections, cast)
    if recording := _load_recording(source):
        return from_subtitles.find_cues_in_recording(
            given.cues, texts, recording, subrange(progress, 0.1, 0.9), only=bool(settings.speaker)
        )
    voice = _synthesizer(settings, progress)
    return from_subtitles.speak_cues(given.cues, texts, voice, settings.rate)


def from_motion(motion: Performance, source: Source) -> Utterance:
    """Return the sound for captured motion, with no words. It lasts as long as either of them."""
    if (recording := _load_recording(source)) is None:
        return motion.utterance
    prosody = analyse_recording(recording)[0]
    return build_utterance(assemble([]), recording.audio, [], prosody, motion.duration)


def from_idle_mark(source: Source) -> Utterance:
    """Return the silence that a text such as "[sad] [idle 5]" asks for, with its marks."""
    if source.audio is not None:
        raise InputError("[idle] has no sound. Leave out the recording, or give its transcript.")
    seconds, marks = idle.parse_idle(source.text)
    timed = tuple(TimedMark(mark, 0.3, min(0.3 + mark.seconds, seconds)) for mark in marks)
    return replace(silent_utterance(seconds), marks=timed)


def _parse_script(source: Source, settings: Settings, language: str | None) -> Script:
    text, is_spoken, joins = source.text, source.audio is None, settings.join_lines
    if names := source.speakers(settings):
        turns = turns_in(text := tidy_text(text), settings.names)
        usual = language or guess_language(" ".join(text[t.start : t.stop] for t in turns))
        cast = cast_voices(names, settings, usual, is_spoken=is_spoken)
        return dialogue.parse(text, turns, cast, may_switch=not language, join_lines=joins)
    voice = settings.voice if is_spoken else None
    return parse(text, language=language, voice=voice, join_lines=joins, needs_words=is_spoken)


def _load_recording(source: Source) -> Recording | None:
    return read_recording(source.audio) if isinstance(source.audio, Path) else source.audio


def _synthesizer(settings: Settings, progress: Progress) -> Synthesizer:
    return partial(
        synthesize,
        rate=settings.rate,
        pitch=settings.pitch,
        emotion=style_of(settings).emotion,
        progress=subrange(progress, 0.1, 0.8),
    )
