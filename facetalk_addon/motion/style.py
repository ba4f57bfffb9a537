"""A temperament: how much of each kind of motion a character makes."""

import math
from dataclasses import dataclass

from ..errors import InputError
from ..stored_keys import StoredKeys

MOST_AMOUNT = 3.0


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
        for key, value in STYLE_KEYS.to_plain(self).items():
            most = math.inf if key == "thinking_pause" else MOST_AMOUNT
            if not isinstance(value, int | float) or not 0 <= value <= most:
                raise InputError(f"The style's {key} is {value!r}. Give 0 to {most:g}.")


# In style files and stored lines, and as the names of the panel's properties.
STYLE_KEYS = StoredKeys(Style, "lips head brows eyes blinks emotion thinking_pause")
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
