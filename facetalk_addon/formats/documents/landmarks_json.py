"""Landmarks as JSON: points on a mesh, on a front photo and on a profile."""

import json
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from ...errors import InputError, did_you_mean
from ...face.head.landmarks import LANDMARKS
from ...stored_keys import StoredKeys
from ..staged_files import stage_files
from ..text.decode_text import read_text
from ..text.fields import parse_json

FORMAT = 1
_AXES = {"mesh": "xyz", "front": "xy", "profile": "xy"}
_FARTHEST = 1e9  # No mesh or photo is larger, and squares of larger numbers may overflow.


@dataclass(frozen=True)
class Landmarks:
    """Named points on a mesh, and on upright photos in pixels from the top left corner."""

    mesh: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    front: dict[str, tuple[float, float]] = field(default_factory=dict)
    profile: dict[str, tuple[float, float]] = field(default_factory=dict)


_KEYS = StoredKeys(Landmarks, "mesh front profile")


def read_landmarks(path: str | PathLike[str]) -> Landmarks:
    """Read landmarks from a JSON file."""
    path = Path(path)
    hook = partial(_without_duplicates, path=path)
    stored = parse_json(read_text(path), f"'{path}'", object_pairs_hook=hook)
    version: Any = stored.get("format", FORMAT) if isinstance(stored, dict) else None
    if _is_number(version) and version > FORMAT:
        raise InputError(f"'{path}' is from a newer FaceTalk. Update the add-on.")
    if version not in (FORMAT, str(FORMAT)) or not stored.keys() & _AXES:
        raise InputError(f"'{path}' holds no landmarks. Save some from FaceTalk to see the form.")
    if strange := stored.keys() - {"format", *_AXES}:
        raise InputError(f"'{path}': '{min(strange)}' is unknown. Use mesh, front and profile.")
    return _KEYS.from_plain({view: _points(stored.get(view), view, path) for view in _AXES})


def write_landmarks(landmarks: Landmarks, path: str | PathLike[str]) -> None:
    """Write landmarks as JSON, with one point on each line for editing by hand."""
    path = Path(path)
    sections = [f'  "format": {FORMAT}']
    for view, given in _KEYS.to_plain(landmarks).items():
        plain = {name: list(map(float, point)) for name, point in given.items()}
        points = _points(plain, view, path)
        rows = ",".join(f'\n    "{name}": {json.dumps(point)}' for name, point in points.items())
        sections.append(f'  "{view}": {{{rows}\n  }}' if rows else f'  "{view}": {{}}')
    with stage_files([path]) as (draft,):
        draft.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


def _without_duplicates(pairs: list[tuple[str, Any]], path: Path) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in pairs:
        if found.setdefault(name, value) is not value and found[name] != value:
            raise InputError(f"'{path}': '{name}' is given twice. Remove one.")
    return found


def _points(stored: Any, view: str, path: Path) -> dict[str, Any]:
    form = f"[{', '.join(_AXES[view])}]"
    if stored is None:
        return {}
    if not isinstance(stored, dict):
        raise InputError(f"'{path}': write '{view}' as {{\"nose_tip\": {form}, ...}}.")
    for name, point in stored.items():
        if name not in LANDMARKS:
            remedy = did_you_mean(name, list(LANDMARKS)) or " Use names such as 'nose_tip'."
            raise InputError(f"'{path}': '{name[:40]}' in '{view}' is no landmark.{remedy}")
        is_point = isinstance(point, list) and len(point) == len(_AXES[view])
        if not is_point or not all(map(_is_number, point)):
            raise InputError(f"'{path}': write '{name}' in '{view}' as {form}, in finite numbers.")
    return {name: tuple(map(float, point)) for name, point in stored.items()}


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < _FARTHEST  # Nor is NaN less.
