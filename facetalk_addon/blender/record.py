"""What FaceTalk remembers on a character: its lines, and exactly what each one wrote."""

import json
from dataclasses import dataclass, field

import bpy

from ..errors import InputError

FORMAT = 2  # Format 1 had no `audio` and no `strip`; their defaults stand in.
_PROPERTY = "facetalk_lines"


@dataclass(frozen=True)
class Line:
    """`curves` holds, for each control, its pose before any line, and the keys of this one."""

    id: str
    text: str
    start_frame: int
    end_frame: int
    curves: dict[str, tuple[float, str]] = field(default_factory=dict, repr=False)
    markers: list[tuple[str, int]] = field(default_factory=list, repr=False)
    audio: str = ""  # The path of the recording that it was made from.
    strip: str = ""  # Or the name of the user's own sound strip.


def lines(character: bpy.types.Object) -> list[Line]:
    """The character's lines, in order of time."""
    stored = json.loads(character.get(_PROPERTY, "null")) or {"format": FORMAT, "lines": []}
    if stored["format"] > FORMAT:
        raise InputError(f"The lines of '{character.name}' are from a newer FaceTalk. Update it.")
    return [Line(**line) for line in stored["lines"]]


def store(character: bpy.types.Object, kept: list[Line]) -> None:
    if kept:
        ordered = [vars(line) for line in sorted(kept, key=lambda line: line.start_frame)]
        character[_PROPERTY] = json.dumps({"format": FORMAT, "lines": ordered})
    elif _PROPERTY in character:
        del character[_PROPERTY]
