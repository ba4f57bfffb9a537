"""What FaceTalk remembers on a character: its lines, and exactly what each one wrote."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import bpy

from ...errors import InputError
from ...rigs.controls import Control
from ...settings import Settings, from_plain, to_plain
from ...stored_keys import StoredKeys, with_tuples
from . import characters, stored_text

FORMAT = 3

SavedNlaSettings = dict[
    str, dict[str, Any]
]  # For each owner, its NLA settings as the user had them.


@dataclass(frozen=True)
class CurveRecord:
    """One line's keys on one control."""

    control: Control
    pose_value: float  # The control's value before any line.
    neutral_value: float  # The value at which these keys do nothing.
    in_strip: bool = False
    stepped: bool = False
    baseline: str = ""
    deleted: str = ""
    is_deleted: bool = False
    user_frames: tuple[
        float, ...
    ] = ()  # The frames of keys that were there before, and are no edits.
    outside_frames: tuple[float, ...] = ()  # The frames of its edits that lie outside the line.
    is_lost: bool = False  # Its action has gone, or another is in its place.


@dataclass(frozen=True)
class Line:
    """A line from the first release has no `settings` and no `words`."""

    id: str
    text: str
    start_frame: int
    end_frame: int
    curves: tuple[CurveRecord, ...] = field(default=(), repr=False)
    markers: list[tuple[str, int]] = field(default_factory=list, repr=False)
    audio: str = ""  # The path of the recording that it was made from.
    strip: str = ""  # Or the name of the user's own sound strip.
    settings: Settings | None = field(default=None, repr=False)
    listener: str = field(default="", repr=False)
    words: tuple[tuple[str, float, float], ...] = field(default=(), repr=False)
    locked: tuple[str, ...] = ()
    takes: dict[str, int] = field(default_factory=dict, repr=False)  # Seeds of parts redone alone.
    nla: bool = False
    is_heard: bool = field(default=False, repr=False)  # Its text was recognized, not given.
    earlier: tuple[str, ...] = field(default=(), repr=False)  # Its ids before it was redone.
    role: str = ""  # Whom it plays in a dialogue,
    dialogue: str = field(default="", repr=False)  # and the id that the others' lines share.

    @property
    def frames(self) -> range:
        return range(self.start_frame, self.end_frame + 1)

    @property
    def is_idle(self) -> bool:
        return not self.words and "[idle" in self.text.lower()


_CURVE_KEYS = StoredKeys(
    CurveRecord,
    "control pose origin in_strip stepped ledger gone is_deleted theirs strays is_lost",
    pose="pose_value",
    origin="neutral_value",
    ledger="baseline",
    gone="deleted",
    theirs="user_frames",
    strays="outside_frames",
)
_LINE_KEYS = StoredKeys(
    Line,
    "id text start_frame end_frame curves markers audio strip settings listener words locked takes "
    "nla is_heard earlier role dialogue",
)


def lines(character: bpy.types.Object) -> list[Line]:
    """The character's lines, in order of time."""
    return list(_read(character)[0])


def saved_nla_settings(character: bpy.types.Object) -> SavedNlaSettings:
    return dict(_read(character)[1].get("borrowed", {}))


def last_mapping(character: bpy.types.Object) -> str:
    """As JSON, the one that the latest line was made with."""
    return _read(character)[1].get("mapping", "")


def find(among: Sequence[Line], line: Line) -> Line | None:
    """The line as it is now. It may have been generated again since the caller got it."""
    if not isinstance(line, Line):
        raise InputError(f"The line is {line!r}. Give one that speak or lines has returned.")
    return next((each for each in among if line.id in (each.id, *each.earlier)), None)


def require_line(character: bpy.types.Object, line: Line) -> Line:
    if found := find(lines(character), line):
        return found
    raise InputError(f"'{character.name}' has no such line any more. Pick one of its lines.")


def store(character: bpy.types.Object, kept: list[Line], **others: object) -> None:
    """`borrowed` and `mapping` stay as they are, unless they are given."""
    ordered = [_line_to_plain(line) for line in sorted(kept, key=lambda line: line.start_frame)]
    stored = {**_read(character)[1], **others, "format": FORMAT, "lines": ordered}
    stored_text.put(
        character, stored_text.LINES, json.dumps(stored, default=_scalar) if kept else ""
    )


def _read(character: bpy.types.Object) -> tuple[tuple[Line, ...], dict[str, Any]]:
    rig = characters.character_of(character) or character
    text = stored_text.get(rig, stored_text.LINES)
    found = _parse(text) if text else ((), {})
    if found is None:
        raise InputError(f"The lines of '{rig.name}' are from a newer FaceTalk. Update it.")
    return found


@lru_cache(maxsize=8)  # The panel asks each time that it is drawn.
def _parse(text: str) -> tuple[tuple[Line, ...], dict[str, Any]] | None:
    stored = json.loads(text)
    if stored["format"] > FORMAT:
        return None
    from . import line_migration  # Only now: enabling the add-on loads this module.

    plain = (
        map(line_migration.migrate_line, stored["lines"])
        if stored["format"] < FORMAT
        else stored["lines"]
    )
    return tuple(_line_from_plain(with_tuples(each)) for each in plain), stored | {"lines": []}


def _line_from_plain(plain: dict[str, Any]) -> Line:
    settings = plain.get("settings") and from_plain(plain["settings"])
    typed = {
        "curves": tuple(map(_curve_from_plain, plain["curves"])),
        "markers": list(plain["markers"]),
    }
    return _LINE_KEYS.from_plain(plain | typed | {"settings": settings})


def _curve_from_plain(plain: dict[str, Any]) -> CurveRecord:
    path, index, group, owner = plain["control"]
    control = Control(path=path, index=index, group=group, owner=owner)
    return _CURVE_KEYS.from_plain(plain | {"control": control})


def _scalar(value: Any) -> object:
    """A setting may have been given as a numpy number."""
    return value.item()


def _line_to_plain(line: Line) -> dict[str, Any]:
    curves = list(map(_curve_to_plain, line.curves))
    settings = line.settings and to_plain(line.settings)
    return _LINE_KEYS.to_plain(line) | {"curves": curves, "settings": settings}


def _curve_to_plain(curve: CurveRecord) -> dict[str, Any]:
    control = curve.control
    listed = [control.path, control.index, control.group, control.owner]
    return _CURVE_KEYS.to_plain(curve) | {"control": listed}
