"""The whole flow: text to Script to Utterance to Performance."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path

from . import conversation
from .errors import InputError
from .formats import reading, replay
from .formats.audio.read_audio import read_recording
from .formats.documents.result_json import Result
from .motion.animate_face import animate_face as act
from .motion.conversation import Conversation
from .motion.performance import Performance
from .rigs.controls import part_of
from .runtime.progress import Progress, no_progress, subrange
from .script import dialogue, idle
from .script.corrections import respell
from .script.parse import parse
from .script.script import Script
from .script.turns import turns_in
from .script.typography import tidy_text
from .script.writing_systems import guess_language
from .settings import Settings, check_fps, check_limits, style_of
from .speech import build
from .speech.espeak.languages import known_tag, language_tag
from .speech.imported import from_labels, from_subtitles
from .speech.imported.dub import Synthesizer
from .speech.imported.labels import Subtitles, Timing
from .speech.phonetics.language_tags import closeness
from .speech.recognition.transcribe import transcribe
from .speech.retime_words import retime_words
from .speech.silence import silent_utterance
from .speech.utterance import Recording, TimedMark, Utterance
from .speech.voices import catalog
from .speech.voices.synthesize import synthesize

Sound = str | PathLike[str] | Recording


def perform(
    text: str = "",
    settings: Settings | None = None,
    *,
    audio: Sound | None = None,
    fps: float = 24,
    progress: Progress = no_progress,
) -> Performance:
    """Say and act a script; or act a recording, whose transcript that is.

    The text may also hold subtitles, or another tool's timing or motion. This needs no Blender.
    """
    settings = settings or Settings()
    check_fps(fps)
    check_limits(settings)
    style = style_of(settings)
    language = _language(settings, is_spoken=audio is None)
    given = reading.read(text, fps, language, settings.speaker)
    path = Path(audio).absolute() if isinstance(audio, str | PathLike) else None
    if isinstance(given, Performance):
        return replace(replay.with_sound(given, _recording(audio)), source=path)
    if given is None and idle.is_idle(text):
        return _idling(text, settings, fps, audio)
    timing = given.timing if isinstance(given, Result) else given
    if isinstance(timing, Timing) and not (audio and timing.is_of_sentences):
        utterance = from_labels.utterance_from_labels(timing, _recording(audio), language)
    elif timing:
        cues = timing if isinstance(timing, Subtitles) else Subtitles(timing.words)
        utterance = _cued(cues, settings, language, audio, progress)
    elif audio is None:
        utterance = _said(text, settings, language, progress)
    else:
        utterance = _heard(text, settings, language, audio, progress)
    progress(0.9, "Acting")
    corrected = retime_words(utterance, settings.corrections)
    if names := conversation.names_of(text, settings):
        return replace(conversation.acted(corrected, names, settings, fps), source=path)
    acted = act(corrected, style, settings.seed, fps, voice_mood=settings.voice_mood)
    if isinstance(given, Result) and given.channels:
        acted = replay.with_motion(acted, given)
    mouths = timing.mouths if isinstance(timing, Timing) and corrected is utterance else ()
    return replace(acted, source=path, cues=tuple(mouths))


def _language(settings: Settings, *, is_spoken: bool) -> str | None:
    of_voice = catalog.language_of(settings.voice)
    language = language_tag(settings.language) if settings.language else of_voice
    is_free = not is_spoken or (settings.voice or "").lower().startswith("espeak")
    if of_voice and language and not is_free and not closeness(of_voice, language):
        raise InputError(
            f"The voice {settings.voice} speaks '{of_voice}', not '{language}'. Change one of them."
        )
    return language if is_spoken or not language else language_tag(language)


def _recording(audio: Sound | None) -> Recording | None:
    return read_recording(Path(audio)) if isinstance(audio, str | PathLike) else audio


def _voice(settings: Settings, progress: Progress) -> Synthesizer:
    return partial(
        synthesize,
        rate=settings.rate,
        pitch=settings.pitch,
        emotion=style_of(settings).emotion,
        progress=subrange(progress, 0.1, 0.8),
    )


def _script(text: str, settings: Settings, language: str | None, *, is_spoken: bool) -> Script:
    if names := conversation.names_of(text, settings):
        turns = turns_in(text := tidy_text(text), settings.names)
        usual = language or guess_language(" ".join(text[t.start : t.stop] for t in turns))
        cast = conversation.cast_of(names, settings, usual, is_spoken=is_spoken)
        script = dialogue.parse(
            text, turns, cast, may_switch=not language, join_lines=settings.join_lines
        )
    else:
        voice, joins = settings.voice if is_spoken else None, settings.join_lines
        script = parse(
            text, language=language, voice=voice, join_lines=joins, needs_words=is_spoken
        )
    return respell(script, settings.corrections)


def _idling(text: str, settings: Settings, fps: float, audio: Sound | None) -> Performance:
    if audio is not None:
        raise InputError("[idle] has no sound. Leave out the recording, or give its transcript.")
    seconds, marks = idle.parse_idle(text)
    timed = tuple(TimedMark(mark, 0.3, min(0.3 + mark.seconds, seconds)) for mark in marks)
    quiet = replace(silent_utterance(seconds), marks=timed)
    return act(
        quiet, style_of(settings), settings.seed, fps, company=Conversation("", quiet, (), {})
    )


def _said(text: str, settings: Settings, language: str | None, progress: Progress) -> Utterance:
    script = _script(text, settings, language, is_spoken=True)
    progress(0.1, "Speaking")
    return build.build_utterance(script, *_voice(settings, progress)(script))


def _heard(
    text: str, settings: Settings, language: str | None, audio: Sound, progress: Progress
) -> Utterance:
    script = _script(text, settings, language, is_spoken=False)
    recording = audio if isinstance(audio, Recording) else read_recording(Path(audio))
    language = script.words[0].delivery.language if script.words else language or "en"
    return transcribe(script, recording, language, subrange(progress, 0.1, 0.9))


def _cued(
    given: Subtitles,
    settings: Settings,
    language: str | None,
    audio: Sound | None,
    progress: Progress,
) -> Utterance:
    language = language or (given.language and known_tag(given.language))
    names = list(dict.fromkeys(name for own in given.speakers for name in own))
    usual = language or guess_language(" ".join(cue.text for cue in given.cues[:99]))
    cast = conversation.cast_of(names, settings, usual, is_spoken=not audio) if names else {}
    texts = from_subtitles.parse_cues(given, language, settings.voice, settings.corrections, cast)
    if recording := _recording(audio):
        only = bool(settings.speaker)
        return from_subtitles.find_cues_in_recording(
            given.cues, texts, recording, subrange(progress, 0.1, 0.9), only=only
        )
    return from_subtitles.speak_cues(given.cues, texts, _voice(settings, progress), settings.rate)


def with_takes(
    performance: Performance, settings: Settings, takes: Mapping[str, int]
) -> Performance:
    """Act some parts of the face with seeds of their own."""
    if performance.is_captured:
        return performance
    channels, company = dict(performance.channels), performance.company
    style, mood = style_of(settings, company.name if company else ""), settings.voice_mood
    for seed in set(takes.values()) - {settings.seed}:
        other = act(
            performance.utterance, style, seed, performance.fps, voice_mood=mood, company=company
        )
        channels |= {n: x for n, x in other.channels.items() if takes.get(part_of(n)) == seed}
    return replace(performance, channels=channels)
