"""Parse a text into a Script, whether it is plain text, SSML or MaryXML."""

import re
from collections.abc import Sequence

from ..errors import InputError
from ..limits import MOST_XML_LETTERS, check_letters
from .plain_text import TextReader
from .script import Delivery, Ending, Script, Token, assemble
from .typography import tidy_text
from .writing_systems import guess_language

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
    """Return the Script for a text. With no language, the text's writing system decides it."""
    if len(text) > MOST_XML_LETTERS and not _MARKUP.search(text[:1000]):
        check_letters(len(text))
    text = tidy_text(text)
    if needs_words and not text.strip():
        raise InputError("The text is empty. Type a line to say.")
    is_xml = is_markup(text)
    words = re.sub("<[^<>]*>", "", text) if is_xml else text
    check_letters(len(words))
    delivery = Delivery(language or guess_language(words), voice)
    reader = TextReader(may_switch=language is None, source=text)
    tokens = read_tokens(reader, delivery)
    script = assemble(t for t in tokens if is_xml or not (join_lines and t is Ending.LINE))
    if needs_words and not script.has_words and not any(m.spec.fills_time for m in script.marks):
        raise InputError("The text has nothing to say, only punctuation or marks. Add some words.")
    return script


def is_markup(text: str) -> bool:
    """Return whether a text is SSML or MaryXML, or has an SSML tag in it."""
    return bool(_MARKUP.search(text))


def read_tokens(reader: TextReader, delivery: Delivery) -> list[Token]:
    """Return the tokens of the reader's whole text, be it plain or markup."""
    if is_markup(reader.source):
        from .ssml import read_ssml  # lxml loads only when it is needed.

        tokens = read_ssml.read_tokens(reader, delivery)
    else:
        tokens = list(reader.read(reader.source, delivery))
    reader.finish()
    return tokens


def parse_parts(
    texts: Sequence[str], *, language: str | None, voice: str | None
) -> list[list[Token]]:
    """Return the tokens of each piece of a plain text, such as subtitles. Moods carry over."""
    texts = [tidy_text(text) for text in texts]
    whole = "\n".join(texts)
    delivery = Delivery(language or guess_language(whole), voice)
    reader = TextReader(may_switch=language is None, source=whole)
    parts = [list(reader.read(text, delivery)) for text in texts]
    reader.finish()
    return parts
