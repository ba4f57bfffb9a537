"""The text of a .fap file: a header, then a line of flags and a line of values for each frame."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError, warn
from ...motion.fap_stream import LOW_LEVEL, WIDTHS, FapStream

FPS_LIMITS = (0.1, 1000)
# Each FAP may become a curve, so a stream takes much memory.
MOST_FRAMES, LONGEST_S = 110_000, 3600
MOST_VALUE = 1e6  # Ten radians, or a thousand times the mouth's width.
_LONGEST_LINE = 10_000
_MOST_FLAGS = len(WIDTHS) + 4  # Greta writes one of its own.
_HEADER = "the version, a name, the frame rate and the count of frames, as in '2.1 hello 25 100'"
# Each number of FAP 1 and FAP 2 that is used, and its greatest value.
_CHOICES = {
    0: ("viseme", 14), 1: ("viseme", 14), 2: ("visemes' blend", 63), 4: ("expression", 6),
    5: ("expression's intensity", 63), 6: ("expression", 6), 7: ("expression's intensity", 63),
}  # fmt: skip
_NUMBER = re.compile(r"[-+]?(?:\d{1,40}(?:[.,]\d{0,40})?|[.,]\d{1,40})(?:[eE][-+]?\d{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = str.maketrans({";": " ", "|": " ", '"': " ", "\ufeff": " ", "\x1a": " ", "−": "-"})

NumberedLine = tuple[int, str]  # A line's number, and its text.


def parse_stream(text: str) -> FapStream:
    rows = _rows(text)
    header, first = _find_header(rows)
    # A comma is a decimal mark, unless it parts the flags.
    fields = _FieldParser(commas_part="," in first[1])
    fps, count = _header(header, fields)
    frames, masks, values = zip(*_frames(chain([first], rows), fields, fps), strict=True)
    fields.check_marks()
    if max(len(frames), frames[-1] + 1) < count:
        note = f"The header promises {count} frames, and the file has {len(frames)}. Is it cut off?"
        warn([note])
    return FapStream(fps, np.array(frames), np.array(masks), np.array(values))


def save_stream(stream: FapStream, path: Path) -> None:
    with path.open("w", encoding="ascii", newline="") as file:
        file.write(f"2.1 facetalk {stream.fps:.10g} {len(stream.frames)}\n")
        for frame, mask, values in zip(stream.frames, stream.masks, stream.values, strict=True):
            given = (values[np.repeat(mask, WIDTHS)] + 0).tolist()  # Adding zero mends -0.
            file.write(" ".join("01"[flag] for flag in mask.tolist()) + "\n")
            file.write(" ".join(f"{number:.10g}" for number in (frame, *given)) + "\n")


class _FieldParser:
    """Splits a line into numbers, and notes whether "1,080" might be a thousand and eighty."""

    def __init__(self, *, commas_part: bool) -> None:
        self._commas_part, self._has_decimals = commas_part, False
        self._doubt = ""

    def of(self, text: str) -> list[str]:
        return (text.replace(",", " ") if self._commas_part else text).split()

    def number(self, field: str, line: int) -> float:
        if not _NUMBER.fullmatch(field):
            raise InputError(f"Line {line}: '{field[:20]}' is not a number. Correct it.")
        return float(field.replace(",", "."))

    def values(self, row: NumberedLine) -> list[float]:
        fields = self.of(row[1])
        for field in (field for field in fields if "." in field or "," in field):
            if not _GROUPED.fullmatch(field):
                self._has_decimals = True
            elif not self._doubt:
                self._doubt = f"Line {row[0]}: '{field}' may be a fraction, or thousands."
        return [self.number(field, row[0]) for field in fields]

    def check_marks(self) -> None:
        if self._doubt and not self._has_decimals:
            raise InputError(f"{self._doubt} Save whole numbers, with no mark in them.")


def _rows(text: str) -> Iterator[NumberedLine]:
    for number, match in enumerate(re.finditer("^.*", text, re.MULTILINE), 1):
        if len(match[0]) > _LONGEST_LINE:
            raise InputError(f"Line {number}: it is far too long for a frame. Export it again.")
        line = match[0].translate(_PLAIN).strip()
        if line.strip(", \t") and not line.startswith("#"):
            yield number, line


def _find_header(rows: Iterator[NumberedLine]) -> tuple[NumberedLine, NumberedLine]:
    """Return the header and the line after it, skipping any title above them."""
    line = 1
    for line, text in rows:
        if _NUMBER.match(text):
            if first := next(rows, None):
                return (line, text), first
            raise InputError(f"Line {line}: no frame follows the header. Export the file again.")
    raise InputError(f"Line {line}: there is no header. Begin with {_HEADER}.")


def _header(row: NumberedLine, fields: _FieldParser) -> tuple[float, int]:
    """Return the header's frame rate and frame count, read from the right, past any name."""
    line, parts = row[0], fields.of(re.sub(r"(?<=\d)\s+#\D*$", "", row[1]))
    if len(parts) < 3 or not all(map(_NUMBER.fullmatch, parts[-2:])) or set(parts) <= {"0", "1"}:
        raise InputError(f"Line {line}: this is no header. Give {_HEADER}.")
    fps, count = (fields.number(field, line) for field in parts[-2:])
    low, high = FPS_LIMITS
    if not low <= fps <= high:
        raise InputError(f"Line {line}: the frame rate is {fps:g}. Give {low:g} to {high:g}.")
    if count < 0 or not count.is_integer():
        raise InputError(f"Line {line}: the count of frames is {count:g}. Give a whole number.")
    _check_length(count / fps, count, line)
    return fps, int(count)


def _frames(
    rows: Iterator[NumberedLine], fields: _FieldParser, fps: float
) -> Iterator[tuple[int, Bools, Floats]]:
    held, last = np.zeros(WIDTHS.sum()), -1
    bare = ((line, text.partition("#")[0]) for line, text in rows)
    for count, flags in enumerate(bare, 1):
        mask, extras = _mask(flags, fields)
        row = next(bare, None)
        if row is None:
            raise InputError(
                f"Line {flags[0]}: no values follow these flags. Add or remove a line."
            )
        columns = np.repeat(mask, WIDTHS)
        frame, *given = _numbers(row, fields, mask, extras)
        last, held = _frame(frame, last, row[0]), held.copy()
        _check_length(last / fps, count, row[0])
        held[columns] = given[: columns.sum()]
        _check_values(held, row[0])
        yield last, mask, held


def _mask(row: NumberedLine, fields: _FieldParser) -> tuple[Bools, int]:
    """Return the flags of the 68 FAPs, and how many further flags are set after them."""
    flags = fields.of(row[1])
    flags = list(flags[0]) if len(flags) == 1 else flags
    if not set(flags) <= {"0", "1"}:
        flags = [re.sub(r"[.,]0*$", "", flag) for flag in flags]
    if odd := next((flag for flag in flags if flag not in ("0", "1")), None):
        raise InputError(
            f"Line {row[0]}: '{odd[:20]}' is no flag. Each frame needs a line of 68 flags, 0 or 1, "
            "and then a line of values."
        )
    if not len(WIDTHS) <= len(flags) <= _MOST_FLAGS:
        raise InputError(f"Line {row[0]}: there are {len(flags)} flags. Give 68, one for each FAP.")
    return np.array([flag == "1" for flag in flags[: len(WIDTHS)]]), flags[len(WIDTHS) :].count("1")


def _numbers(row: NumberedLine, fields: _FieldParser, mask: Bools, extras: int) -> list[float]:
    numbers, needed = fields.values(row), 1 + WIDTHS[mask].sum() + extras
    if len(numbers) != needed:
        high = " FAP 1 takes four, and FAP 2 six." if mask[:2].any() else ""
        raise InputError(
            f"Line {row[0]}: there are {len(numbers)} numbers, and the flags above call for "
            f"{needed}. Give the frame's number, and a value for each flag that is 1.{high}"
        )
    return numbers


def _frame(number: float, last: int, line: int) -> int:
    if number < 0 or not number.is_integer():
        raise InputError(f"Line {line}: the frame is {number:g}. Give a whole number, from 0.")
    if number <= last:
        raise InputError(f"Line {line}: frame {number:g} follows {last}. Number them in order.")
    return int(number)


def _check_length(seconds: float, count: float, line: int) -> None:
    if seconds > LONGEST_S or count > MOST_FRAMES:
        raise InputError(
            f"Line {line}: the stream is too long. The most is an hour, and "
            f"{MOST_FRAMES:,} frames. Split it, and number its frames from 0."
        )


def _check_values(values: Floats, line: int) -> None:
    for column, (name, most) in _CHOICES.items():
        value = float(values[column])
        if not 0 <= value <= most or (most != 63 and not value.is_integer()):
            raise InputError(f"Line {line}: the {name} is {value:g}. Give one of 0 to {most}.")
    if (size := np.abs(values).max()) > MOST_VALUE:
        fap = max(int(np.abs(values).argmax()) - LOW_LEVEL.start + 3, 1)
        raise InputError(
            f"Line {line}: FAP {fap} is {size:g} in size, beyond any face. Correct it."
        )
