"""Which voices there are, and which one a request means."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ..espeak import languages
from ..phonetics.language_tags import closeness
from .piper import voice_files
from .piper.voice_files import PiperVoice
from .system import pyttsx3_client
from .system.pyttsx3_client import SystemVoice

Speaker = str | PiperVoice | SystemVoice  # A string is one of eSpeak's, by its own name.


@dataclass(frozen=True)
class Voice:
    id: str  # What `voice=` and `--voice` take.
    language: str
    name: str


def list_voices() -> list[Voice]:
    """eSpeak's voice for each language, then the installed Piper voices, then the system's."""
    return [
        *(Voice(f"espeak:{tag}", tag, name) for tag, name in languages.language_names().items()),
        *(Voice(f"piper:{v.name}", v.language, v.name) for v in _neural()),
        *(
            Voice(f"system:{_plain(v.name)}", v.language, v.name)
            for v in pyttsx3_client.system_voices()
        ),
    ]


def language_of(voice: str | None) -> str | None:
    """The language that a voice id names, if it names one."""
    engine, name = _split(voice)
    if engine == "espeak":
        return languages.split_voice(voice)[0]
    if not name:
        return None
    found = voice_files.find_voice(name) if engine == "piper" else _system(name)
    return languages.known_tag(found.language)


def speaker(voice: str | None, language: str) -> Speaker:
    """A voice that does not speak the language gives way to the best one that does."""
    engine, name = _split(voice)
    if engine == "espeak":
        return languages.espeak_name(language, voice)
    if name:
        found = voice_files.find_voice(name) if engine == "piper" else _system(name)
        if not languages.known_tag(found.language) or closeness(found.language, language):
            return found
        return speaker(None, language)
    among: Sequence[PiperVoice | SystemVoice]
    among = _all_system() if engine == "system" else _neural()
    # The first of equals wins, and that is the newest download.
    scores = [closeness(each.language, language) for each in among]
    if any(scores):
        return among[scores.index(max(scores))]
    if engine == "system":
        raise InputError(
            f"The system has no voice for '{language}'. Add one, or use another voice."
        )
    if engine == "piper":
        raise InputError(
            f"No neural voice for '{language}' is installed. "
            f"Download one, as with `facetalk voices --download {language}`."
        )
    return languages.espeak_name(language, None)


def neural_for(language: str) -> list[str]:
    """The ids of the installed ones that speak it."""
    return [f"piper:{voice.name}" for voice in _neural() if closeness(voice.language, language)]


def _split(voice: str | None) -> tuple[str, str]:
    if voice and voice.lower().endswith(".onnx") and not voice.lower().startswith("piper:"):
        return "piper", voice
    if voice and ":" not in voice and voice in voice_files.installed_models():
        return "piper", voice
    engine, _, name = (voice or "").partition(":")
    return engine.lower() if engine.lower() in ("", "piper", "system") else "espeak", name


def _neural() -> list[PiperVoice]:
    """A broken one is passed over. Asked for by name, it says what is wrong."""
    found = []
    for model in voice_files.installed_models().values():
        try:
            found.append(voice_files.read_voice(model))
        except InputError:
            continue
    return found


def _all_system() -> list[SystemVoice]:
    if not pyttsx3_client.system_voices():
        raise InputError(pyttsx3_client.NONE_FOUND)
    return pyttsx3_client.system_voices()


def _system(name: str) -> SystemVoice:
    """By its name, the system's key for it, or its language."""
    known = {
        _plain(label).lower(): voice
        for part in ("language", "key", "name")
        for voice in _all_system()[::-1]
        if (label := getattr(voice, part))
    }
    wanted = _plain(name).lower()
    if wanted not in known:
        near = difflib.get_close_matches(wanted, known, 1)
        hint = f"Did you mean 'system:{_plain(known[near[0]].name)}'? " if near else ""
        raise InputError(f"Unknown voice 'system:{name}'. {hint}`facetalk voices` lists them all.")
    return known[wanted]


def _plain(name: str) -> str:
    """As one word that a shell needs no quotes for: "English (America)" as English-America."""
    return "-".join(re.findall(r"[^\W_]+", name))
