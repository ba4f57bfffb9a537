"""Text files, in the encodings that people save them in. All decoding happens here."""

import codecs
import re
import unicodedata
from pathlib import Path

from ...errors import InputError, warn
from ...limits import MOST_TEXT_BYTES
from . import code_pages

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_RESAVE = "Save it as plain text in UTF-8."


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_TEXT_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"'{path}' does not exist. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"Cannot read '{path}': {error.strerror}. Choose another file.") from None
    if len(data) > MOST_TEXT_BYTES:
        most = MOST_TEXT_BYTES >> 20
        raise InputError(f"'{path}' is too large: the most is {most} MB of text. Split it.")
    return data


def decode(
    data: bytes, path: Path, language: str | None = None, encoding: str | None = None
) -> str:
    """Decode a text file's bytes, and normalize them. The language helps to guess a code page."""
    known = _stated_encoding(data, encoding) or ("utf-8" if _is_nearly_utf8(data) else None)
    encoding = known or _code_page(data, path, language)
    try:
        text = normalize_text(data.decode(encoding))
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"'{path}', line {line}: this is not {encoding} text. {_RESAVE}") from None
    except LookupError:
        raise InputError(
            f"'{path}': '{encoding}' is no known encoding. Name one such as cp1252 or gb18030."
        ) from None
    if re.search(r"[\x00-\x08\x0e-\x1f\ud800-\udfff]|\A(?:%PDF|\{\\rtf)", text):
        raise InputError(f"'{path}' is not plain text. {_RESAVE}")
    if not known:
        message = f"'{path}' is not in UTF-8, so it was read as {encoding}."
        warn([f"{message} If that is wrong, set --encoding."])
    return text


def decode_roughly(data: bytes) -> str:
    """Decode bytes without ever failing. The ASCII is right, which is enough to tell a format."""
    try:
        return normalize_text(data.decode(_stated_encoding(data, None) or "utf-8", "replace"))
    except (LookupError, UnicodeError):
        return normalize_text(data.decode(errors="replace"))


def normalize_text(text: str) -> str:
    """Return text in NFC, with no byte order marks, and with every line end a single line feed."""
    text = unicodedata.normalize("NFC", text.rstrip("\0\x1a").replace("\ufeff", ""))
    for returns in "\r\r\r\n", "\r\r\n", "\r\n", "\r":
        text = text.replace(returns, "\n")
    return text


def _stated_encoding(data: bytes, chosen: str | None) -> str | None:
    if marked := next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), chosen):
        return marked
    head = data[: 1 << 16].rstrip(b"\0")
    # The high bytes of Latin, Greek, Cyrillic, Hebrew and Arabic letters are below 7.
    even, odd = (len(re.findall(rb"[\0-\6]", head[start::2])) for start in (0, 1))
    if len(data) % 2 == 0 and max(even, odd) > max(len(head) / 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    # Editors re-save a file in UTF-8 and leave its declaration as it was.
    if declared and _stray_bytes(data) and not declared[1].lower().startswith(b"utf"):
        name = re.sub("(?i)^(iso-8859-1|latin-?1|us-ascii)$", "cp1252", declared[1].decode())
        return re.sub("(?i)^(gb2312|gbk)$", "gb18030", name)
    return None


def _stray_bytes(data: bytes) -> int:
    return len(data) - len(data.decode(errors="ignore").encode())


def _is_nearly_utf8(data: bytes) -> bool:
    """Tell whether the bytes are UTF-8 but for a little damage, which decoding will report."""
    high = len(data) - len(data.decode("ascii", "ignore"))
    return not high or _stray_bytes(data) < 0.2 * high


def _code_page(data: bytes, path: Path, language: str | None) -> str:
    guess = code_pages.guess_encoding(data, language)
    if language and not guess.is_likely:  # The words may be in another language than the voice.
        guess = code_pages.guess_encoding(data, None)
    if guess.is_likely and not guess.rivals:
        return guess.encoding
    pages = " or ".join((guess.encoding, *guess.rivals[:2]))
    cause = f"its encoding may be {pages}" if guess.is_likely else "its encoding is not known"
    options = "--encoding" if language else "--language or --encoding"
    raise InputError(f"'{path}' is not in UTF-8, and {cause}. Set {options}, or save it in UTF-8.")
