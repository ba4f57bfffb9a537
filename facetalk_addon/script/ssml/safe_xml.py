"""Parse hand-written XML leniently, and never load anything that it points to."""

import html.entities
import re
from collections.abc import Iterable

from lxml import etree

from ...errors import InputError
from ...limits import DEEPEST_XML, MOST_XML_LETTERS
from ..parse_marks import closest_match
from ..plain_text import describe_position

Element = etree._Element
_WRAPPER = "<speak >"  # For loose text with tags in it.
_ENTITY = r'<!ENTITY\s+(\w+)\s+"([^"&<%\n]{0,200})"'  # Only short, plain text is ever expanded.
_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")


def parse_xml(text: str, known_tags: Iterable[str] = (), roots: str = "speak|maryxml") -> Element:
    """Return the root element, or raise an InputError that says what to correct.

    A text that has none of the `roots` tags is wrapped in <speak>.
    """
    if len(text) > MOST_XML_LETTERS:
        megabytes = MOST_XML_LETTERS >> 20
        raise InputError(f"The XML is too large: the most is {megabytes} MB. Split it.")
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        encoding="utf-8",
    )
    repaired = _repair(text)
    if not re.search(rf"(?i)<(?:\w+\.)?(?:{roots})\b", repaired):
        repaired = f"{_WRAPPER}{repaired}</speak>"
    try:
        root = etree.fromstring(repaired.encode(errors="ignore"), parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" not in error.msg:
            raise InputError(_explain(error, repaired, known_tags)) from None
        root = None
    if root is None or root.xpath("/*" * (DEEPEST_XML + 1)):
        raise InputError(f"The XML is nested too deeply: the most is {DEEPEST_XML}. Flatten it.")
    return root


def name_of(element: Element) -> str:
    """Return an element's tag in lower case, without its namespace."""
    return element.tag.rpartition("}")[2].lower()


def position_of(element: Element, source: str) -> str:
    """Return an element's line and column, by counting tags: lxml knows only the line."""
    name = name_of(element)
    same = [other for other in element.getroottree().iter("{*}*") if name_of(other) == name]
    starts = [match.start() for match in re.finditer(rf"(?i)<{name}(?![\w:-])", source)]
    index = same.index(element)
    if index < len(starts):
        return describe_position(source, starts[index])
    return f"Line {element.sourceline}"


def attributes(element: Element) -> dict[str, str]:
    """Return an element's attributes, with names in lower case and without namespaces."""
    return {str(name).rpartition("}")[2].lower(): str(value) for name, value in element.items()}


def _repair(text: str) -> str:
    """Mend common slips and remove the DOCTYPE, without changing any line number."""

    def blank(match: re.Match[str]) -> str:
        return re.sub(r"[^\n]", " ", match[0])

    def straighten(tag: re.Match[str]) -> str:
        """Straighten the quotes of attributes, which a word processor curls."""
        quoted = re.sub(r"(?<==)(\s*)[“”„]([^\"“”]*)[\"“”]", r'\1"\2"', tag[0])
        return re.sub(r"(?<==)(\s*)[‘’‚]([^'‘’]*)['‘’]", r"\1'\2'", quoted).replace("\xa0", " ")

    if not text.isascii():
        text = re.sub(r"<[?\w][^<>]*>", straighten, text).lstrip("\xa0")
    # The text is decoded already, and with no DOCTYPE there is nothing to load or to expand.
    doctype = r"<!DOCTYPE[^>\[]*(?:\[(.*?)\]\s*)?>"
    declared = re.search(doctype, text, re.DOTALL)
    entities = dict(re.findall(_ENTITY, declared[0])) if declared else {}
    text = re.sub(rf"<\?xml.*?\?>|{doctype}", blank, text, flags=re.DOTALL)

    def entity(match: re.Match[str]) -> str:
        name = match[1]
        if name is None or name in _PREDEFINED:
            return match[0] if name else "&amp;"
        if name not in entities and f"{name};" not in html.entities.html5:
            raise InputError(
                f"{describe_position(text, match.start())}: &{name}; is not loaded, as no outside "
                "entity ever is. Write its text in its place."
            )
        return entities.get(name) or html.escape(html.entities.html5.get(f"{name};", ""))

    text = re.sub(r"(?s)<!\[CDATA\[(.*?)\]\]>", lambda match: html.escape(match[1]), text)
    text = re.sub(r"&(?!#\w+;)(?:([\w.-]+);)?", entity, text)
    text = re.sub(r"<expression\s*=", "<expression type=", text)
    # Vendors' prefixes, as in <amazon:effect>, are seldom declared.
    text = re.sub(r"(</?\w+):(?=\w)", r"\1.", text)
    return re.sub(r"<(?![/!?]|[^\W\d])", "&lt;", text)


def _explain(error: etree.XMLSyntaxError, text: str, known_tags: Iterable[str]) -> str:
    """Turn lxml's syntax error into a message that says where it is and what to do."""
    line, column = error.position
    column -= len(_WRAPPER) * (line == 1 and text.startswith(_WRAPPER))
    text = text.removeprefix(_WRAPPER)
    reason = re.sub(r", line \d+, column \d+.*", "", error.msg, flags=re.DOTALL).strip()
    unclosed = re.search(r"(?:mismatch:|in tag) (\S+) line (\d+)(?: and (\S+))?", reason)
    if unclosed is None:
        return f"Line {line}, column {column}: this is not valid XML ({reason}). Correct the tag."
    tag, opened, closer = unclosed[1], int(unclosed[2]), unclosed[3]
    if closer and closer not in known_tags and closest_match(closer, [tag], 0.6):
        return f"Line {line}, column {column}: </{closer}> closes nothing. Did you mean </{tag}>?"
    before = text.split("\n")[opened - 1][: column if opened == line else None]
    starts = [match.start() for match in re.finditer(rf"<{re.escape(tag)}\b", before)] or [0]
    return f"Line {opened}, column {starts[-1] + 1}: <{tag}> is never closed. Add </{tag}>."
