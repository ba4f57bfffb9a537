"""Numbers and rows in text files, as people, locales and spreadsheets write them."""

import json
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...limits import MOST_ITEMS, check_time

_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,3})?")
_STRAIGHT = str.maketrans("“”„‟", '""""')


def parse_number(field: object, where: str) -> float:
    """Read a number, in which a comma is a decimal point. These formats never group thousands."""
    text = unicodedata.normalize("NFKC", str(field)[:60]).strip().replace("\u2212", "-")
    if not _NUMBER.fullmatch(text) or abs(value := float(text.replace(",", "."))) > 1e15:
        raise InputError(f"{where}: '{text[:20]}' should be a number. Correct it.")
    return value


def parse_seconds(field: object, where: str, unit: float = 1) -> float:
    return check_time(parse_number(field, where) * unit, where)


def numbered_lines(text: str) -> Iterator[tuple[str, str]]:
    """Yield each line that is not empty, after its place for messages, such as "Line 3"."""
    check_count(text.count("\n"), "lines")
    at, line = 0, 1
    for match in re.finditer(r"\S[^\n]*", text):
        line, at = line + text.count("\n", at, match.start()), match.start()
        if match[0].strip(",;\t \xa0"):  # A spreadsheet's empty row.
            yield f"Line {line}", match[0].strip()


def check_count(count: int, what: str) -> None:
    if count > MOST_ITEMS:
        raise InputError(f"The file has too many {what}: the most is {MOST_ITEMS:,}. Split it.")


def straighten_quotes(text: str) -> str:
    """Undo a word processor's curly quotes, unless the text has straight ones too."""
    return text if '"' in text else text.translate(_STRAIGHT)


def parse_json(text: str, where: str = "", **hooks: Any) -> Any:
    """Parse JSON, naming the line of a mistake. Return None if it is nested too deeply to read."""
    try:
        return json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        place = f"{where}, line" if where else "Line"
        raise InputError(f"{place} {error.lineno}: {error.msg}. Correct the JSON.") from None
    except (RecursionError, ValueError):
        return None


def json_object(text: str) -> dict[str, Any]:
    """Parse a JSON object, first refusing one with so many values that it would fill the memory."""
    check_count(text.count("{") + text.count("["), "lists and objects")
    check_count(text.count(",") // 32, "values")
    found = parse_json(straighten_quotes(text).replace("\xa0", " "))
    if not isinstance(found, dict):
        raise InputError("The JSON is nested too deeply, or is no object. Export it again.")
    return found


def json_records(found: dict[str, Any], name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield each object in one of the JSON's lists, after its place for messages."""
    listed = found.get(name) or []
    if not isinstance(listed, list) or not all(isinstance(each, dict) for each in listed):
        raise InputError(f"In the JSON, '{name}' should be a list of objects. Export it again.")
    return ((f"'{name}', item {count}", each) for count, each in enumerate(listed, 1))
