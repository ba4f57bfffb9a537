"""Parse a single mark, and suggest the right spelling for one that is nearly right."""

import difflib
import re
from collections.abc import Iterable

from .marks import SPELLINGS, MarkSpec
from .script import Blend, Mark

MOST_SILENCE_S = 600
LONGEST_BARE_S = 60  # A larger number with no unit is more likely milliseconds.
_NUMBER = r"\d*[.,]?\d+"
_BRACKETED = {text[1:-1]: spec for text, spec in SPELLINGS.items() if text.startswith("[")}
_EMOTION_NAMES = {name: spec.emotion for name, spec in _BRACKETED.items() if spec.kind == "mood"}


class MarkError(ValueError):
    """A mark is written wrongly. The caller adds its position and raises an InputError."""


def closest_match(name: str, valid: Iterable[str], cutoff: float = 0.0) -> str | None:
    """Return the valid name that is most like `name`, if any is at least `cutoff` alike."""
    return next(iter(difflib.get_close_matches(name.lower(), list(valid), 1, cutoff)), None)


def is_meant_as_mark(inside: str) -> bool:
    """Return whether bracketed text looks like a mark: 'hapy' or 'sad 0.5', not 'sad to say'."""
    parts = [part.split() for part in inside.lower().split("+")]
    if any(
        not part or (part[1:2] and part[1].isalpha() and len("".join(part[1:])) > 2)
        for part in parts
    ):
        return False
    names = [re.sub(r"[\W\d]", "", part[0]) for part in parts]
    return any(len(name) > 2 and closest_match(name, _BRACKETED, 0.74) for name in names)


def mark_named_in(inside: str) -> str | None:
    """Return the name of a mark that a direction such as 'very happy' mentions, if any."""
    return next((word for word in re.findall(r"\w+", inside.lower()) if word in _BRACKETED), None)


def mark_of(spec: MarkSpec, length: str = "") -> Mark:
    """Return the mark that a row of the table makes. A written `length` replaces the row's."""
    assert spec.kind, "Only a row with a kind has spellings."
    blend = {spec.emotion: 1.0} if spec.emotion else {}
    return Mark(spec.kind, blend, parse_seconds(length) if length else spec.seconds)


def parse_bracket(inside: str) -> Mark:
    """Return the mark for the text between square brackets, or raise a MarkError."""
    inside = inside.strip().lower()
    if inside.startswith("/"):
        raise MarkError(f"[{inside}] is not a mark. To end a mood, write [neutral].")
    name = closest_match(re.split(r"[\s\d+]", inside)[0], _BRACKETED) or ""
    spec = _BRACKETED[name]
    if spec.argument == "blend":
        return Mark("mood", parse_blend(inside, "[{}]"))
    length = rf"(?:[\s:=]*({_NUMBER}\s*(?:m?s)?))?" if spec.argument == "seconds" else "()"
    if match := re.fullmatch(name + length, inside):
        return mark_of(spec, match[1])
    meant = f"[{name} 0.8], in seconds" if spec.argument == "seconds" else f"[{name}]"
    raise MarkError(f"[{inside}] is not a mark. Did you mean {meant}?")


def parse_blend(text: str, form: str = "'{}'") -> Blend:
    """Parse 'happy 0.5+surprised' into emotions and strengths. `form` quotes it in errors."""
    found = {}
    for part in text.lower().split("+"):
        name, strength = re.findall(r"(?s)\A\s*([^\s\d:=]*)[\s:=]*(.*)", part)[0]
        if name not in _EMOTION_NAMES:
            meant = text.lower().replace(name, closest_match(name, _EMOTION_NAMES) or "", 1)
            raise MarkError(f"{form.format(text)} is not known. Did you mean {form.format(meant)}?")
        strength = strength.strip() or "1"
        if not re.fullmatch(_NUMBER, strength) or _number(strength) > 1:
            example = form.format(f"{name} 0.5")
            raise MarkError(f"{form.format(text)} needs a strength from 0 to 1, as in {example}.")
        found[_EMOTION_NAMES[name]] = _number(strength)
    return {name: strength for name, strength in found.items() if name and strength}


def parse_seconds(text: str) -> float:
    """Parse a length of silence, such as '0.8', '2s' or '500ms', into seconds."""
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(m?s)?\s*", text.lower())
    if match is None:
        raise MarkError(f"'{text}' is not a length of time. Write it like 0.8s or 800ms.")
    length = _number(match[1]) / (1000 if match[2] == "ms" else 1)
    if match[2] is None and length > LONGEST_BARE_S:
        raise MarkError(f"Is {match[1]} seconds meant? Write {match[1]}s or {match[1]}ms.")
    if length > MOST_SILENCE_S:
        raise MarkError(f"A silence of {length:g} s is too long. The most is {MOST_SILENCE_S} s.")
    return length


def _number(text: str) -> float:
    return float(text.replace(",", "."))
