"""Normalize the odd characters that keyboards and word processors put in text."""

import re
import unicodedata

_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_WIDE = re.compile("[\uff01-\uff5e]+")
# Among Chinese and Japanese characters, wide punctuation is the usual kind, and ends a word.
_WIDE_BUT_PUNCTUATION = re.compile(
    "[＂-＇＊＋－／-９＜-＞＠-｝]+|(?<=[\\d０-９])[：．](?=[\\d０-９])|[：；]－?[（）](?![^\\W_])"
)


def tidy_text(text: str) -> str:
    """Return the text in NFC, with plain spaces and line breaks, and wide letters made narrow."""
    text = unicodedata.normalize("NFC", text.replace("\ufeff", ""))
    text = _SPACES.sub(" ", re.sub("\r{1,3}\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text))
    wide = _WIDE_BUT_PUNCTUATION if re.search("[\u3040-\u9fff]", text) else _WIDE
    return wide.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
