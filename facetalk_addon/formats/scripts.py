"""A script's file, as the text that `perform` takes: words to say, or timing, or motion."""

import re
from collections.abc import Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ..errors import InputError, collect_warnings
from .registry import HEAD, KINDS, kind_of
from .text.decode_text import decode, decode_roughly, read_bytes

_LANGUAGE = re.compile(r"""(?im)(?:xml:lang\s*=\s*["']|^Language:\s*)([a-z]{2,3})\b""")


def read_script(
    path: str | PathLike[str], *, language: str | None = None, encoding: str | None = None
) -> str:
    """The language helps to tell a legacy code page. An encoding settles it."""
    path = Path(path)
    data = read_bytes(path)
    if data.startswith(b"ooBinaryFile"):
        raise InputError(f"'{path}' is a binary TextGrid. In Praat, use Save as text file.")
    rough = decode_roughly(data[: 4 * HEAD])
    if (kind := kind_of(rough)) and not kind.has_words and not encoding:
        with suppress(InputError), collect_warnings():  # A doubt could only be about a comment.
            return decode(data, path, language)
        return decode_roughly(data).replace("\ufffd", " ")
    stated = _LANGUAGE.search(rough[:2000])
    text = decode(data, path, language or (stated and stated[1]), encoding)
    named = next((k for k in KINDS if path.suffix.lower() in k.suffixes.split()), None)
    if named and not kind_of(text) and _is_data(text):
        raise InputError(f"'{path}' is not in the {named.name} format. Export it again.")
    return text


def file_beside(file: Path, suffixes: Sequence[str]) -> Path | None:
    """As take.wav is beside take.TextGrid. The first of the suffixes that is there wins."""
    named = [path for path in file.parent.iterdir() if path.stem == file.stem]
    found = (path for suffix in suffixes for path in named if path.suffix.lower() == suffix)
    return next(found, None)


def _is_data(text: str) -> bool:
    """Read as prose, it would have its numbers and times spoken aloud."""
    return not text.strip() or bool(re.search(r"[\d{}\t;=]", text))
