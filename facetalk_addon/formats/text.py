"""Text files, in the encodings that people save them in."""

import codecs
import re
import warnings
from pathlib import Path

from ..errors import FaceTalkWarning, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Windows saves as "ANSI", by language.
_CODE_PAGES = {
    "gb18030": "zh cmn",
    "cp932": "ja",
    "cp949": "ko",
    "cp1250": "cs hr hu pl ro sk sl",
    "cp1251": "be bg mk ru sr uk",
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar fa",
    "cp1257": "et lt lv",
}
_RESAVE = "Save it as plain text in UTF-8."


def read_text(path: Path, language: str | None = None) -> str:
    """The language helps with a file that does not say how it is encoded."""
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"'{path}' does not exist. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}. Choose another file.") from None
    stated = _stated_encoding(data)
    encoding = stated or ("utf-8" if _is_utf8(data) else _code_page(data, language))
    try:
        text = data.decode(encoding).rstrip("\0\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"'{path}', line {line}: this is not {encoding} text. {_RESAVE}") from None
    except LookupError:
        raise InputError(f"'{path}' is not text in a known encoding. {_RESAVE}") from None
    if re.search(r"[\x00-\x08\x0e-\x1f]|\A(?:%PDF|\{\\rtf)", text):
        raise InputError(f"'{path}' is not plain text. {_RESAVE}")
    if not stated and encoding != "utf-8":
        message = f"'{path}' is not in UTF-8, so it was read as {encoding}. Check its accents."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    return text


def _stated_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS if data.startswith(mark)), None):
        return marked
    even, odd = data[::2].count(0), data[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(len(data) / 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    # Editors re-save a file in UTF-8 and leave its declaration as it was.
    if declared and not _is_utf8(data) and not declared[1].lower().startswith(b"utf"):
        return re.sub("(?i)^(iso-8859-1|latin-?1)$", "cp1252", declared[1].decode())
    return None


def _is_utf8(data: bytes) -> bool:
    return data.decode(errors="ignore").encode() == data


def _code_page(data: bytes, language: str | None) -> str:
    base = re.split("[-_]", (language or "").lower())[0]
    known = (page for page, languages in _CODE_PAGES.items() if base in languages.split())
    high = sum(byte > 127 for byte in data)
    stray = len(data) - len(data.decode(errors="ignore").encode())
    if stray < 0.2 * high:
        return "utf-8"  # It is damaged, and decoding will say where.
    return next(known, "cp1252" if high < 0.3 * len(data) else "utf-8")  # Western text has few.
