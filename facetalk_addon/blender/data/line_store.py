"""Store a character's lines, and the keys that each one wrote. See docs/keeping-edits.md."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import bpy

from ...errors import InputError
from ...rigs.controls import Control, LinePart
from ...settings import Settings, from_plain, to_plain
from ...stored_keys import StoredKeys, with_tuples
from . import characters, stored_text

FORMAT = 3

NlaSettings = dict[str, str | float]  # Properties of a data-block's animation data, by name.


@dataclass(frozen=True)
class CurveRecord:
    """What one line wrote on one control's F-curve, so that hand edits can be found later.

    Edits are not tracked as they are made. A redo compares the line's keys on the curve with
    `baseline`. A key that differs or is new is an edit, and is carried over to the new keys. A
    baseline key that is missing goes into `deleted`, so that it does not come back. The new keys
    are then stored as the next baseline.
    """

    control: Control
    pose_value: float  # The control's value before any line.
    neutral_value: float  # The value at which these keys have no effect.
    in_strip: bool = False  # The keys are in the line's NLA strip, not in the active action.
    stepped: bool = False  # The keys hold their values, as for drawn mouths.
    baseline: str = ""  # The keys as they were generated, packed.
    deleted: str = ""  # The generated keys that the user has deleted or changed, packed.
    is_deleted: bool = False  # The user has deleted the whole F-curve.
    user_frames: tuple[float, ...] = ()  # Of the user's older keys, which are not edits.
    outside_frames: tuple[float, ...] = ()  # Of the line's edits that lie outside its frames.
    is_lost: bool = False  # Its action has gone, or another is in its place.


@dataclass(frozen=True)
class Line:
    """One span of speech or idling on a character, with all that is needed to redo it."""

    id: str  # New at each redo.
    text: str  # The script, with its marks.
    start_frame: int  # Where its sound starts.
    end_frame: int  # The last of its frames, by which the face has settled.
    curves: tuple[CurveRecord, ...] = field(default=(), repr=False)  # One for each keyed control.
    markers: list[tuple[str, int]] = field(default_factory=list, repr=False)  # Names and frames.
    audio: str = ""  # The path of the recording that it was made from.
    strip: str = ""  # Or the name of the user's own sound strip.
    settings: Settings | None = field(default=None, repr=False)  # None in the oldest format.
    listener: str = field(default="", repr=False)  # The name of the object that it looks at.
    words: tuple[tuple[str, float, float], ...] = field(default=(), repr=False)  # Text and frames.
    locked: tuple[LinePart, ...] = ()  # The parts whose keys a redo leaves.
    takes: dict[LinePart, int] = field(default_factory=dict, repr=False)  # Seeds of single parts.
    nla: bool = False  # Whether NLA strips were asked for.
    is_heard: bool = field(default=False, repr=False)  # Its text was recognized, not given.
    earlier: tuple[str, ...] = field(default=(), repr=False)  # Its ids before it was redone.
    role: str = ""  # Whom it plays in a dialogue.
    dialogue: str = field(default="", repr=False)  # The id that a dialogue's lines share.

    @property
    def frames(self) -> range:
        return range(self.start_frame, self.end_frame + 1)

    @property
    def seed(self) -> int:
        return self.settings.seed if self.settings else 0

    def overlaps(self, frames: range) -> bool:
        return self.start_frame < frames.stop and frames.start <= self.end_frame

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
    """Return the character's lines, in order of time."""
    return list(_read(character)[0])


def saved_nla_settings(character: bpy.types.Object) -> dict[str, NlaSettings]:
    """Return, for each owner, the NLA settings that our strips changed, as the user had them."""
    return dict(_read(character)[1].get("borrowed", {}))


def last_mapping(character: bpy.types.Object) -> str:
    """Return, as JSON, the mapping that the latest line was made with."""
    return _read(character)[1].get("mapping", "")


def find(among: Sequence[Line], line: Line) -> Line | None:
    """Return the line as it is now, or None. It may have been redone since the caller got it."""
    if not isinstance(line, Line):
        raise InputError(f"The line is {line!r}. Give one that speak or lines has returned.")
    return next((each for each in among if line.id in (each.id, *each.earlier)), None)


def require_line(character: bpy.types.Object, line: Line) -> Line:
    """Return the character's line as it is now, or refuse one that has been removed."""
    if found := find(lines(character), line):
        return found
    raise InputError(f"'{character.name}' has no such line any more. Pick one of its lines.")


def store(character: bpy.types.Object, kept: list[Line], **others: object) -> None:
    """Save these as all of the character's lines. Other stored keys stay, unless they are given."""
    ordered = [_line_to_plain(line) for line in sorted(kept, key=lambda line: line.start_frame)]
    stored = {**_read(character)[1], **others, "format": FORMAT, "lines": ordered}
    text = json.dumps(stored, default=_scalar) if kept else ""
    stored_text.put(character, stored_text.LINES, text)


def _read(character: bpy.types.Object) -> tuple[tuple[Line, ...], dict[str, Any]]:
    """Return the character's lines, and the rest of what is stored with them."""
    rig = characters.character_of(character) or character
    text = stored_text.get(rig, stored_text.LINES)
    found = _parse(text) if text else ((), {})
    if found is None:
        raise InputError(f"The lines of '{rig.name}' are from a newer FaceTalk. Update it.")
    return found


@lru_cache(maxsize=8)  # The panel asks each time that it is drawn.
def _parse(text: str) -> tuple[tuple[Line, ...], dict[str, Any]] | None:
    """Parse the stored JSON, or return None if its format is newer than ours."""
    stored = json.loads(text)
    if stored["format"] > FORMAT:
        return None
    from . import line_migration  # Only now: enabling the add-on loads this module.

    plain = stored["lines"]
    if stored["format"] < FORMAT:
        plain = map(line_migration.migrate_line, plain)
    return tuple(_line_from_plain(with_tuples(each)) for each in plain), stored | {"lines": []}


def _line_from_plain(plain: dict[str, Any]) -> Line:
    settings = plain.get("settings") and from_plain(plain["settings"])
    curves, markers = tuple(map(_curve_from_plain, plain["curves"])), list(plain["markers"])
    return _LINE_KEYS.from_plain(dict(plain, curves=curves, markers=markers, settings=settings))


def _curve_from_plain(plain: dict[str, Any]) -> CurveRecord:
    path, index, group, owner = plain["control"]
    control = Control(path=path, index=index, group=group, owner=owner)
    return _CURVE_KEYS.from_plain(plain | {"control": control})


def _scalar(value: Any) -> object:
    """Convert a numpy number for JSON. A setting may have been given as one."""
    return value.item()


def _line_to_plain(line: Line) -> dict[str, Any]:
    curves = list(map(_curve_to_plain, line.curves))
    settings = line.settings and to_plain(line.settings)
    return _LINE_KEYS.to_plain(line) | {"curves": curves, "settings": settings}


def _curve_to_plain(curve: CurveRecord) -> dict[str, Any]:
    control = curve.control
    listed = [control.path, control.index, control.group, control.owner]
    return _CURVE_KEYS.to_plain(curve) | {"control": listed}
