"""A temperament: how much of each kind of motion a character makes."""

import math
from dataclasses import dataclass, fields

from ..errors import InputError

MOST = 3.0


@dataclass(frozen=True)
class Style:
    """Each amount is 1 when natural and 0 for none. A longer pause in a sentence is thinking."""

    lips: float = 1.0
    head: float = 1.0
    brows: float = 1.0
    eyes: float = 1.0
    blinks: float = 1.0
    emotion: float = 1.0
    thinking_pause: float = 0.55

    def __post_init__(self) -> None:
        for field in fields(self):
            most = math.inf if field.name == "thinking_pause" else MOST
            value = getattr(self, field.name)
            if not isinstance(value, int | float) or not 0 <= value <= most:
                raise InputError(f"The style's {field.name} is {value!r}. Give 0 to {most:g}.")


STYLES = {
    "natural": Style(),
    "calm": Style(
        lips=0.9, head=0.55, brows=0.6, eyes=0.6, blinks=0.8, emotion=0.8, thinking_pause=0.6
    ),
    "lively": Style(lips=1.15, head=1.6, brows=1.35, eyes=1.3, blinks=1.2, thinking_pause=0.5),
    "cartoon": Style(
        lips=1.45, head=2.5, brows=1.9, eyes=1.5, blinks=1.1, emotion=1.25, thinking_pause=0.5
    ),
    "lips": Style(head=0, brows=0, eyes=0, blinks=0, emotion=0),
}
