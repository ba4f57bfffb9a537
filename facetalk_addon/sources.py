"""A line's input, with its kind decided: a script or a file's text, and perhaps a recording."""

from dataclasses import dataclass
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from .formats.registry import Format, ReadOptions, format_of
from .formats.text.decode_text import normalize_text
from .limits import MOST_LETTERS
from .script.turns import turns_in
from .script.typography import tidy_text
from .settings import Settings

if TYPE_CHECKING:  # The panel uses this module, so it must not load numpy.
    from .formats.documents.result_json import Result
    from .motion.performance import Performance
    from .speech.imported.labels import Subtitles, Timing
    from .speech.utterance import Recording


@dataclass(frozen=True)
class Source:
    """What a line is made from. With no `format`, the text is a script or a transcript."""

    text: str
    format: Format | None
    audio: "Path | Recording | None"

    def parse(self, options: ReadOptions) -> "Subtitles | Timing | Result | Performance | None":
        """Return what the text holds, as read in its format; or None for a script."""
        return self.format.module.read(self.text, options) if self.format else None

    def speakers(self, settings: Settings) -> tuple[str, ...]:
        """Return the people of a dialogue, in the order that they first speak; otherwise none."""
        if self.format and settings.speaker:  # A file has its own times, so one person's is a line.
            return ()
        return _speakers_in(self.text, self.format, settings.names)


def read_source(text: str, audio: "str | PathLike[str] | Recording | None" = None) -> Source:
    """Decide what a text is, whether it was typed or came from `read_script`."""
    if found := format_of(text):
        text = normalize_text(text.removeprefix(found.tag))
    return Source(text, found, Path(audio) if isinstance(audio, str | PathLike) else audio)


@lru_cache(maxsize=4)  # One line is asked for its speakers several times.
def _speakers_in(text: str, found: Format | None, known: tuple[str, ...]) -> tuple[str, ...]:
    if found:
        return found.module.speakers_in(text) if hasattr(found.module, "speakers_in") else ()
    turns = [] if text.lstrip().startswith("<") else turns_in(tidy_text(text[:MOST_LETTERS]), known)
    return tuple(dict.fromkeys(turn.name for turn in turns))
