"""Read a mark as it is written, and say what was meant when it is nearly right."""

import difflib
import re
from collections.abc import Iterable

from .marks import SPELLINGS
from .script import LONGEST_SILENCE_S, Blend, Mark

LONGEST_BARE_S = 60  # A larger number with no unit is more likely milliseconds.
_NUMBER = r"\d*[.,]?\d+"
_BRACKETED = {text[1:-1]: spec for text, spec in SPELLINGS.items() if text.startswith("[")}
_EMOTION_NAMES = {name: spec.emotion for name, spec in _BRACKETED.items() if spec.kind == "mood"}


class MarkError(ValueError):
    """A mark is nearly right. Whoever catches this knows where it stands."""


def closest_match(name: str, valid: Iterable[str], cutoff: float = 0.0) -> str | None:
    return next(iter(difflib.get_close_matches(name.lower(), list(valid), 1, cutoff)), None)


def is_meant_as_mark(inside: str) -> bool:
    """True for 'hapy' and 'sad 0.5', but not for 'sic' or 'sad to say'."""
    parts = [part.split() for part in inside.lower().split("+")]
    if any(
        not part or (part[1:2] and part[1].isalpha() and len("".join(part[1:])) > 2)
        for part in parts
    ):
        return False
    names = [re.sub(r"[\W\d]", "", part[0]) for part in parts]
    return any(len(name) > 2 and closest_match(name, _BRACKETED, 0.74) for name in names)


def mark_named_in(inside: str) -> str | None:
    """The mark that a direction such as 'very happy' mentions."""
    return next((word for word in re.findall(r"\w+", inside.lower()) if word in _BRACKETED), None)


def parse_bracket(inside: str) -> Mark:
    """The mark for the text between square brackets."""
    inside = inside.strip().lower()
    if inside.startswith("/"):
        raise MarkError(f"[{inside}] is not a mark. To end a mood, write [neutral].")
    name = closest_match(re.split(r"[\s\d+]", inside)[0], _BRACKETED) or ""
    spec = _BRACKETED[name]
    if spec.argument == "blend":
        return Mark("mood", parse_blend(inside, "[{}]"))
    length = rf"(?:[\s:=]*({_NUMBER}\s*(?:m?s)?))?" if spec.argument == "seconds" else "()"
    if spec.kind and (match := re.fullmatch(name + length, inside)):
        return Mark(spec.kind, seconds=parse_seconds(match[1]) if match[1] else spec.seconds)
    meant = f"[{name} 0.8], in seconds" if spec.argument == "seconds" else f"[{name}]"
    raise MarkError(f"[{inside}] is not a mark. Did you mean {meant}?")


def parse_blend(text: str, form: str = "'{}'") -> Blend:
    """'happy 0.5+surprised' as emotions with strengths. `form` shows how it was written."""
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
    """A length of silence, such as '0.8', '2s' or '500ms'."""
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(m?s)?\s*", text.lower())
    if match is None:
        raise MarkError(f"'{text}' is not a length of time. Write it like 0.8s or 800ms.")
    length = _number(match[1]) / (1000 if match[2] == "ms" else 1)
    if match[2] is None and length > LONGEST_BARE_S:
        raise MarkError(f"Is {match[1]} seconds meant? Write {match[1]}s or {match[1]}ms.")
    if length > LONGEST_SILENCE_S:
        raise MarkError(
            f"A silence of {length:g} s is too long. The most is {LONGEST_SILENCE_S:g} s."
        )
    return length


def _number(text: str) -> float:
    return float(text.replace(",", "."))
