"""Ask eSpeak NG, in a child process, for sound or for its voices.

Enabling the add-on imports this module, so its slower imports wait until they are needed.
"""

import io
import marshal
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ...arrays import Ints


@dataclass(frozen=True)
class Clause:
    """Text to say in one go, with settings in eSpeak's own units."""

    voice: str
    text: str
    rate: int
    volume: int
    pitch: int
    range: int


@dataclass(frozen=True, eq=False)
class EspeakOutput:
    """One clause's sound. An event is a sample number, with a word's text offset or a phone."""

    samples: "Ints"
    rate: int
    events: list[tuple[int, int | str]]
    phonemes: str = ""  # If asked for: IPA, with _ between phones and a space between words.


def say(clauses: Sequence[Clause], *, with_phonemes: bool = False) -> list[EspeakOutput]:
    import numpy as np

    replies = _run_espeak({"clauses": list(map(vars, clauses)), "phonemes": with_phonemes})
    return [EspeakOutput(np.frombuffer(sound, np.int16), *header) for header, sound in replies]


@cache
def espeak_voices() -> list[tuple[str, str, dict[str, int]]]:
    """Return each voice's name, its file, and its language tags with ranks. The lowest is best."""
    return _run_espeak({})[0][0]


def _run_espeak(request: dict[str, Any]) -> list[tuple[Any, memoryview]]:
    """Run the child on a request, and return each reply's header and sound."""
    import espeakng_loader

    from ...runtime.child_process import run_script

    paths = {"library": espeakng_loader.get_library_path(), "data": espeakng_loader.get_data_path()}
    script = Path(__file__).with_name("espeak_child.py")
    output = run_script(script, marshal.dumps(request | paths), "The eSpeak voice failed.")
    replies, stream = [], io.BytesIO(output)
    while stream.tell() < len(output):
        size, header = marshal.load(stream)
        start = stream.seek(size, io.SEEK_CUR) - size
        replies.append((header, memoryview(output)[start : start + size]))
    return replies
