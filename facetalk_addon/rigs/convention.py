"""The type of a convention's table, and helpers for writing and reading its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# A rig's name, and what drives it: sources parted by spaces, each with an optional "*gain".
Rows = Mapping[str, str]


@dataclass(frozen=True)
class Convention:
    """How one standard or tool names its visemes, expression shapes and bones."""

    name: str
    visemes: Rows = field(default_factory=dict)  # Their sources go without "viseme_".
    shapes: Rows = field(default_factory=dict)
    bones: Rows = field(default_factory=dict)
    shapes_need_jaw: bool = False  # Its shapes move the lips, and leave the jaw to a bone.
    eye_gain: float = 1.0


def both_sides(rows: Rows) -> dict[str, str]:
    """Expand each row into a left and a right one. {S} is L or R; {Side} and {side} are words."""
    sides = [{"S": side[0], "Side": side, "side": side.lower()} for side in ("Left", "Right")]
    return {name.format(**s): row.format(**s) for name, row in rows.items() for s in sides}


def parse_row(row: str) -> list[tuple[str, float]]:
    """Return the sources and gains in a row such as "aa*0.8 oh"."""
    parts = (term.partition("*") for term in row.split())
    return [(source, float(gain or 1)) for source, _, gain in parts]
