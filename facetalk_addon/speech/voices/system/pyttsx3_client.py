"""The operating system's voices, through pyttsx3 in a child process."""

import json
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ....arrays import Floats
from ....errors import FaceTalkError
from ....runtime.child_process import run_script

NONE_FOUND = (
    "This system has no voices of its own. On Linux, install espeak-ng; or use another voice."
)
FAILED = "The system's voice failed. Choose another."
WORDS_PER_MINUTE = 165
TIMEOUT_S = 40


@dataclass(frozen=True)
class SystemVoice:
    key: str  # The system's own name for it.
    name: str
    language: str  # Empty if the system does not say.


@cache
def system_voices() -> list[SystemVoice]:
    try:
        with _run_pyttsx3({}, "voices.json") as file:
            listed = json.loads(file.read_bytes())
    except FaceTalkError:
        return []
    return [
        SystemVoice(key, name, next(iter(tags), "").lower().replace("_", "-"))
        for key, name, tags in listed
    ]


def render_speech(voice: SystemVoice, text: str, rate: float) -> tuple[Floats, int]:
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
