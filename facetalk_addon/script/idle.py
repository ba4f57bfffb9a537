"""Read and write `[idle 5]`, a line in which the face stays alive without speaking."""

import re

from ..errors import InputError
from ..limits import check_time
from .parse import parse
from .script import Mark

SHORTEST_S = 0.5
_IDLE = re.compile(r"(?i)\[\s*idle\b\s*([^\[\]]{0,20})\]")


def is_idle(text: str) -> bool:
    return bool(_IDLE.search(text))


def format_idle(seconds: float, mood: str = "") -> str:
    """Return the text of an idle line. Its length is rounded down, so that it gains no frame."""
    return f"{mood} [idle {int(seconds * 1000 + 1e-6) / 1000:.10g}]".strip()


def without_idle(text: str) -> str:
    return _IDLE.sub("", text).strip()


def parse_idle(text: str) -> tuple[float, tuple[Mark, ...]]:
    """Return an idle line's length in seconds, and the other marks in it."""
    given, script = _IDLE.findall(text), parse(without_idle(text), needs_words=False)
    if script.has_words or given[1:]:
        raise InputError("[idle] is a line of its own. For a silence among words, use [pause 2].")
    number = re.fullmatch(r"(\d*[.,]?\d+)\s*s?\s*", given[0])
    seconds = float(number[1].replace(",", ".")) if number else 0
    if seconds < SHORTEST_S:
        raise InputError(f"Say how long to idle, from {SHORTEST_S:g} s on, as in [idle 5].")
    return check_time(seconds, "[idle]"), script.marks
