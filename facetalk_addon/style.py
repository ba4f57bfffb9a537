"""A style of acting: how much of each kind of motion a character makes."""

import math
from dataclasses import dataclass

from .errors import InputError
from .setting_spec import Affects, Spec, specs_of, stored_keys_of
from .stored_keys import StoredKeys

AMOUNT_LIMITS = (0, 3)


def _amount(key: str, tooltip: str, affects: Affects = "acting") -> float:
    return Spec(key, 1.0, affects, tooltip, limits=AMOUNT_LIMITS).field()


@dataclass(frozen=True)
class Style:
    """How much a character moves in each way. An amount is 1 when natural, and 0 for none."""

    lips: float = _amount("lips", "How widely the mouth moves")
    head: float = _amount("head", "How much the head nods and turns")
    brows: float = _amount("brows", "How high the brows rise")
    eyes: float = _amount("eyes", "How often and how far the eyes look away")
    blinks: float = _amount("blinks", "How often the eyes blink")
    emotion: float = _amount("emotion", "How strongly moods and emoticons show", "speech")
    thinking_pause: float = Spec(
        "thinking_pause", 0.55, "acting",
        "Seconds. In a longer pause inside a sentence, the eyes search for a word",
        limits=(0, math.inf),
    ).field()  # fmt: skip

    def __post_init__(self) -> None:
        for name, spec in STYLE_SPECS.items():
            value, (least, most) = getattr(self, name), spec.limits
            if not isinstance(value, int | float) or not least <= value <= most:
                raise InputError(f"The style's {name} is {value!r}. Give {least:g} to {most:g}.")


STYLE_SPECS = specs_of(Style)
STYLE_KEYS: StoredKeys[Style] = stored_keys_of(Style)  # Also the names of the panel's properties.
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
