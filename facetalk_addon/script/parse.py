"""Tell which notation a text is in, and read it."""

import re
import unicodedata

from ..errors import InputError
from .model import Delivery, Ending, Script, assemble
from .plain import Reader
from .writing import guess_language

# A whole document; or a line of text with an SSML tag in it.
_MARKUP = re.compile(
    r"(?i)\A\s*<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?(?:speak|maryxml)\b)|"
    r"<(?:break|emphasis|prosody|say-as|sub|phoneme|voice|lang|mark)(?:\s+[\w:-]+\s*=|\s*/?>)"
)


def parse(
    text: str,
    *,
    language: str | None = None,
    voice: str | None = None,
    join_lines: bool = False,
    needs_words: bool = True,
) -> Script:
    """Plain text, SSML or MaryXML. With no language, the text's writing system decides."""
    text = unicodedata.normalize("NFC", text.removeprefix("\ufeff"))
    text = re.sub("\r\n?|[\x0b\x0c\x85\u2028\u2029]", "\n", text)
    if needs_words and not text.strip():
        raise InputError("The text is empty. Type a line to say.")
    is_xml = _MARKUP.search(text)
    words = re.sub("<[^<>]*>", "", text) if is_xml else text
    delivery = Delivery(language or guess_language(words), voice)
    reader = Reader(may_switch=language is None, source=text)
    if is_xml:
        from . import markup  # lxml loads only when it is needed.

        tokens = markup.tokens(delivery, reader, keep_language=language is not None)
    else:
        read = reader.read(text, delivery)
        tokens = [token for token in read if not (join_lines and token is Ending.LINE)]
    reader.finish()
    script = assemble(tokens)
    holds = any(mark.kind == "hold" for mark in script.marks)
    if needs_words and not holds and not script.has_words:
        raise InputError("The text has nothing to say, only punctuation or marks. Add some words.")
    return script
