"""The engine of the operating system's voices, which pyttsx3 runs in a child process."""

import json
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ....errors import FaceTalkError, InputError, did_you_mean
from ...phonetics.language_tags import normalize_tag
from ..voice_engine import MenuItem, Voice, VoiceEngine

if TYPE_CHECKING:
    from ....arrays import Floats
    from ...runs import Run, SpokenRun

NONE_FOUND = (
    "This system has no voices of its own. On Linux, install espeak-ng; or use another voice."
)
FAILED = "The system's voice failed. Choose another."
WORDS_PER_MINUTE = 165
TIMEOUT_S = 40
_FIELD = "system_voice", "If empty, the first for the language"


@dataclass(frozen=True)
class SystemVoice(Voice):
    key: str  # The system's own name for it. `language` is empty if the system does not say.


class SystemEngine(VoiceEngine[SystemVoice]):
    name = "system"
    menu = (MenuItem(name, "System", "One of the operating system's voices", 10, *_FIELD),)

    def voices(self) -> list[SystemVoice]:
        return system_voices()

    def say(self, voice: SystemVoice, runs: Sequence["Run"]) -> Iterable["SpokenRun"]:
        from ..say_and_align import say_and_align

        return say_and_align(voice, runs, partial(_render_speech, voice))

    def find(self, name: str) -> SystemVoice:
        """Return the voice with this name, key or language."""
        if not system_voices():
            raise InputError(NONE_FOUND)
        known = {
            _as_one_word(label).lower(): voice
            for part in ("language", "key", "name")
            for voice in reversed(system_voices())
            if (label := getattr(voice, part))
        }
        if (wanted := _as_one_word(name).lower()) in known:
            return known[wanted]
        hint = did_you_mean(wanted, {key: voice.id for key, voice in known.items()})
        raise InputError(f"Unknown voice 'system:{name}'.{hint} `facetalk voices` lists them all.")

    def explain_missing(self, language: str) -> str:
        if not system_voices():
            return NONE_FOUND
        return f"The system has no voice for '{language}'. Add one, or use another voice."


@cache
def system_voices() -> list[SystemVoice]:
    try:
        with _run_pyttsx3({}, "voices.json") as file:
            listed = json.loads(file.read_bytes())
    except FaceTalkError:
        return []
    return [
        SystemVoice(f"system:{_as_one_word(name)}", normalize_tag(next(iter(tags), "")), name, key)
        for key, name, tags in listed
    ]


def _as_one_word(name: str) -> str:
    """Return "English (America)" as English-America, which a shell needs no quotes for."""
    return "-".join(re.findall(r"[^\W_]+", name))


def _render_speech(voice: SystemVoice, text: str, rate: float) -> tuple["Floats", int]:
    import soundfile

    # Windows would read <this> as a command.
    text = text.replace("<", " less than ").replace(">", " greater than ")
    request = {"voice": voice.key, "text": text, "rate": round(WORDS_PER_MINUTE * rate)}
    with _run_pyttsx3(request, "speech.aiff" if sys.platform == "darwin" else "speech.wav") as file:
        try:
            samples, hertz = soundfile.read(file, dtype="float32", always_2d=True)
        except soundfile.LibsndfileError as error:
            raise FaceTalkError(f"The voice {voice.name} gave no sound. Choose another.") from error
    return samples.mean(axis=1), hertz


@contextmanager
def _run_pyttsx3(request: dict[str, Any], name: str) -> Iterator[Path]:
    """Run the child on a request, and yield the temporary file, called `name`, that it wrote."""
    from ....runtime.child_process import run_script

    with tempfile.TemporaryDirectory(prefix="facetalk-", ignore_cleanup_errors=True) as folder:
        output = Path(folder, name)
        packages = [path for path in sys.path if path.endswith("-packages")]
        run_script(
            Path(__file__).with_name("pyttsx3_child.py"),
            json.dumps(request | {"output": str(output), "packages": packages}).encode(),
            FAILED,
            is_isolated=False,
            timeout=TIMEOUT_S + len(request.get("text", "")) / 20,
        )
        if not output.exists():
            raise FaceTalkError(FAILED)
        yield output
