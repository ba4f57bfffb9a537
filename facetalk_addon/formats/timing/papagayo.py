"""Papagayo's .pgo: voices, their phrases, their words and their mouths, in frames from zero."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ...errors import InputError
from ...limits import check_time
from ...speech.imported.labels import Label, Timing, chosen_speakers
from ..registry import ReadOptions
from ..text import fields
from . import mouth_cues

HIGHEST_FPS = 1000


@dataclass
class _Voice:
    name: str
    words: list[Label] = field(default_factory=list)
    keys: list[mouth_cues.MouthCue] = field(default_factory=list)
    shapes: list[Label] = field(default_factory=list)


class _LineReader:
    """Reads a .pgo line by line. Its counts give the structure, so indents do not matter."""

    def __init__(self, text: str) -> None:
        self._rows = fields.numbered_lines(text)
        self._next = next(self._rows, None)
        self.where, self.fps = "Line 1", 24.0

    def text(self) -> str:
        if self._next is None:
            raise InputError(f"{self.where}: the Papagayo file is cut short. Save it again.")
        (self.where, text), self._next = self._next, next(self._rows, None)
        return text

    def optional_text(self) -> str:
        """Read a line of text, or return none if a blank line and then a number come next."""
        where, text = self._next or (self.where, "")
        is_apart = int(where.split()[1]) > int(self.where.split()[1]) + 1
        return "" if is_apart and re.fullmatch(r"-?[\d.,]+", text) else self.text()

    def count(self, given: str | None = None) -> range:
        return range(int(fields.parse_number(given or self.text(), self.where)))

    def seconds(self, given: str | None = None, more: int = 0) -> float:
        frame = max(fields.parse_number(given or self.text(), self.where) + more, 0)
        return check_time(frame / self.fps, self.where)

    def finish(self) -> None:
        if row := self._next:
            raise InputError(f"{row[0]}: more follows than the file's counts say. Save it again.")


def read(text: str, options: ReadOptions) -> Timing:
    lines = _LineReader(text)
    lines.text()
    lines.optional_text()  # The sound's file.
    lines.fps = fields.parse_number(lines.text(), lines.where)
    if not 1 <= lines.fps <= HIGHEST_FPS:
        raise InputError(
            f"{lines.where}: the frame rate is {lines.fps:g}. Give 1 to {HIGHEST_FPS}."
        )
    duration = lines.seconds()
    voices = [_read_voice(lines) for _ in lines.count()]
    lines.finish()
    chosen = chosen_speakers((voice.name for voice in voices if voice.words), options.speaker)
    voices = [voice for voice in voices if voice.name in chosen]
    words = [word for voice in voices for word in voice.words]
    keys = [key for voice in voices for key in voice.keys]
    if words and not keys:  # They have not been broken down.
        return Timing((), words, duration)
    shapes = [shape for voice in voices for shape in voice.shapes]
    return replace(mouth_cues.to_timing(keys, shapes, duration, "blair"), words=words)


def _read_voice(lines: _LineReader) -> _Voice:
    voice = _Voice(lines.optional_text())
    lines.optional_text()
    for _ in lines.count():
        lines.optional_text()
        lines.seconds(), lines.seconds()
        for _ in lines.count():
            _read_word(lines, voice)
    return voice


def _read_word(lines: _LineReader, voice: _Voice) -> None:
    """Add the next word and its mouths to the voice. The word lasts through its last frame."""
    parts = lines.text().rsplit(maxsplit=3)
    if len(parts) < 3:
        raise InputError(f"{lines.where}: write a word, two frames and a count. Save it again.")
    *text, first, last, count = parts
    start, end = lines.seconds(first), lines.seconds(last, more=1)
    keys = [*_read_cues(lines, lines.count(count))]
    times = [time for _, _, time in keys]
    start, end = min([start, *times]), max([end, *(time + 1 / lines.fps for time in times)])
    voice.words.append(Label("".join(text), start, end))
    voice.keys += keys
    voice.shapes += mouth_cues.hold_cues(keys, end)


def _read_cues(lines: _LineReader, count: range) -> Iterator[mouth_cues.MouthCue]:
    for _ in count:
        frame, *name = lines.text().split()
        yield lines.where, "".join(name[:1]) or "rest", lines.seconds(frame)
