"""Read a script's file as the text that `perform` takes: words to say, or timing, or motion."""

import re
from collections.abc import Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ..errors import InputError, collect_warnings
from .registry import FORMATS, HEAD_LETTERS, Format, ReadOptions, format_of
from .text.decode_text import decode, decode_roughly, read_bytes

_LANGUAGE = re.compile(r"""(?im)(?:xml:lang\s*=\s*["']|^Language:\s*)([a-z]{2,3})\b""")
_DATA = re.compile(r"[\d{}\t;=|]|\w,\S|\A\s*(?:WEBVTT|\Z)")  # It makes no sense if read aloud.


def read_script(
    path: str | PathLike[str], *, language: str | None = None, encoding: str | None = None
) -> str:
    """Return the text of any input file, decoded, to pass to `perform` or `speak`.

    The language helps to recognize a legacy code page, and an encoding settles it.
    """
    path = Path(path)
    data = read_bytes(path)
    if data.startswith(b"ooBinaryFile"):
        raise InputError(f"'{path}' is a binary TextGrid. In Praat, use Save as text file.")
    rough = decode_roughly(data[: 4 * HEAD_LETTERS])
    found = format_of(rough)
    if found and found.holds and "words" not in found.holds and not encoding:
        with suppress(InputError), collect_warnings():  # A doubt could only be about a comment.
            return decode(data, path, language)
        return decode_roughly(data).replace("\ufffd", " ")
    stated = _LANGUAGE.search(rough[:2000])
    text = decode(data, path, language or (stated and stated[1]), encoding)
    named = next((each for each in FORMATS if path.suffix.lower() in each.reads), None)
    if named and not format_of(text) and _DATA.search(text):
        _check_format(text, named, path, language)
        return named.tag + text  # So the line keeps its format wherever its text is copied.
    return text


def file_beside(file: Path, suffixes: Sequence[str]) -> Path | None:
    """Return the file of the same name and folder with the first of these suffixes, if any."""
    named = [path for path in file.parent.iterdir() if path.stem == file.stem]
    found = (path for suffix in suffixes for path in named if path.suffix.lower() == suffix)
    return next(found, None)


def _check_format(text: str, named: Format, path: Path, language: str | None) -> None:
    """Refuse a file that cannot be read in the format that its extension names."""
    try:
        with collect_warnings():  # They are given when it is read for use.
            named.module.read(text, ReadOptions(language=language))
    except InputError as error:
        raise InputError(f"'{path}' is not in the {named.name} format. {error}") from None
