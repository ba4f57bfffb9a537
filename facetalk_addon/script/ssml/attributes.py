"""Parse SSML's and MaryXML's attributes for rate, pitch, volume and emphasis."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from ..parse_marks import MarkError, closest_match
from ..script import Delivery

USUAL_PITCH_HZ = 110.0
EMPHASIS = {"strong": 1.0, "moderate": 0.7, "none": 0.0, "reduced": 0.0}
_HEIGHTS = {"x-low": 0.7, "low": 0.85, "medium": 1.0, "high": 1.2, "x-high": 1.4}
_FACTORS = {
    "rate": {"x-slow": 0.6, "slow": 0.8, "medium": 1.0, "fast": 1.25, "x-fast": 1.6},
    "volume": {"silent": 0, "x-soft": 0.3, "soft": 0.6, "medium": 1, "loud": 1.3, "x-loud": 1.6},
    "pitch": _HEIGHTS,
    "range": _HEIGHTS,
}


def apply_prosody(delivery: Delivery, attributes: Mapping[str, str]) -> Delivery:
    """Return the delivery as changed by the attributes of a <prosody> tag."""
    factor = {name: _factor(name, attributes.get(name, "default")) for name in _FACTORS}
    return replace(
        delivery,
        rate=delivery.rate * factor["rate"],
        volume=delivery.volume * factor["volume"],
        range=delivery.range * factor["range"],
        pitch=delivery.pitch + 12 * math.log2(max(factor["pitch"], 0.1)),
    )


def look_up(name: str, value: str, choices: Mapping[str, float]) -> float:
    """Return the number for an attribute's named value, or raise a MarkError with a suggestion."""
    if value.strip().lower() not in choices:
        meant = closest_match(value, choices)
        raise MarkError(f'{name}="{value}" is not known. Did you mean "{meant}"?')
    return choices[value.strip().lower()]


def _factor(name: str, value: str) -> float:
    """Return the factor that a prosody value such as "slow", "+20%" or "2st" stands for."""
    match = re.fullmatch(r"\s*([-+]?)(\d{0,4}\.?\d{1,20})\s*(%|st|db|hz|)\s*", value.lower())
    if match is None:
        return look_up(name, value, {"default": 1.0, **_FACTORS[name]})
    signed, number, unit = bool(match[1]), float(match[1] + match[2]), match[3]
    if unit in ("st", "db"):
        steps = min(number, 100)
        return 2 ** (steps / 12) if unit == "st" else 10 ** (steps / 20)
    if number == 0 and name != "volume":
        return 1.0  # Tools write "0.0%" for no change.
    if unit == "%":
        is_change = signed or name in ("pitch", "range")
        return max(0, is_change + number / 100)
    scale = {"rate": 1, "volume": 100}.get(name, USUAL_PITCH_HZ)
    return max(0, signed + number / scale)
