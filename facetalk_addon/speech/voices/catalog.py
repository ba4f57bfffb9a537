"""The table of voice engines, and the choice of a voice from among them. Keep it light."""

from contextlib import suppress
from typing import Any

from ...errors import InputError
from ...runtime.progress import Progress, no_progress
from ..espeak import languages
from ..phonetics.language_tags import closeness
from .espeak_engine import EspeakEngine
from .piper.piper_engine import PiperEngine
from .system.system_engine import SystemEngine
from .voice_engine import Download, Voice, VoiceEngine

BUILT_IN = EspeakEngine()  # It speaks where no other voice can.
# Where several engines have a voice for a language, the earlier one is preferred.
ENGINES: list[VoiceEngine[Any]] = [BUILT_IN, PiperEngine(), SystemEngine()]


def list_voices() -> list[Voice]:
    """Return the built-in voice of each language, then the other engines' installed voices."""
    return [Voice(v.id, v.language, v.name) for engine in ENGINES for v in engine.voices()]


def download_voice(name: str, *, progress: Progress = no_progress) -> str:
    """Install a voice, given its id, its name or its language. Return its id."""
    prefix, colon, own_name = name.strip().partition(":")
    engines = [engine for engine in ENGINES if engine.offers]
    for engine in engines:
        if colon and engine.name == prefix.lower():
            return engine.download(own_name, progress)
    for engine in engines[:-1]:
        with suppress(InputError):  # The next engine may have it.
            return engine.download(name.strip(), progress)
    return engines[-1].download(name.strip(), progress)


def offers() -> list[Download]:
    """Return the downloads that the engines suggest."""
    return [offer for engine in ENGINES for offer in engine.offers]


def downloaded() -> list[Download]:
    """Return the voices in the model store, without opening their files."""
    return [voice for engine in ENGINES for voice in engine.downloaded()]


def default_voices(language: str) -> list[Voice]:
    """Return the downloaded voices that speak a language, the preferred ones first."""
    voices = [voice for engine in ENGINES if engine.downloaded() for voice in engine.voices()]
    return [voice for voice in voices if closeness(voice.language, language)]


def is_built_in(voice: str | None) -> bool:
    return (voice or "").lower().startswith(BUILT_IN.name)


def engine_of(voice: str) -> VoiceEngine[Any]:
    """Return the engine that an id begins with. The built-in one takes, and refuses, the rest."""
    prefix = voice.partition(":")[0].lower()
    return next((engine for engine in ENGINES if engine.name == prefix), BUILT_IN)


def language_of(voice: str | None) -> str | None:
    """Return the language that a voice id names, if it names one."""
    engine, name = _parse_id(voice)
    if engine is BUILT_IN:
        return languages.split_voice(voice)[0]
    return languages.known_tag(engine.find(name).language) if engine and name else None


def choose_voice(voice: str | None, language: str) -> Voice:
    """Return the voice that an id names or, if that does not speak the language, the best one."""
    engine, name = _parse_id(voice)
    if engine is BUILT_IN:
        return BUILT_IN.voice_for(voice, language)
    if engine and name:
        found = engine.find(name)
        fits = not languages.known_tag(found.language) or closeness(found.language, language)
        return found if fits else choose_voice(None, language)
    voices = engine.voices() if engine else default_voices(language)
    best = max(voices, key=lambda each: closeness(each.language, language), default=None)
    if best and closeness(best.language, language):
        return best
    if engine:
        raise InputError(engine.explain_missing(language))
    return BUILT_IN.voice_for(None, language)


def _parse_id(voice: str | None) -> tuple[VoiceEngine[Any] | None, str]:
    """Return the engine and the voice's name that an id gives. Either may be left open."""
    if not voice:
        return None, ""
    for engine in ENGINES:
        if engine.claims(voice):
            return engine, voice
    return engine_of(voice), voice.partition(":")[2]
