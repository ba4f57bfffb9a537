"""A user's own style, as a small JSON file."""

import json
from pathlib import Path

from ...errors import InputError
from ...style import STYLE_KEYS, Style
from ..staged_files import stage_files
from ..text.decode_text import read_text
from ..text.fields import parse_json

FORMAT = 1


def write_style(style: Style, path: Path) -> None:
    amounts = {name: round(value, 4) for name, value in STYLE_KEYS.to_plain(style).items()}
    with stage_files([path]) as (draft,):
        draft.write_text(json.dumps({"format": FORMAT, **amounts}, indent=2) + "\n")


def read_style(path: Path) -> Style:
    """Read a style from a JSON file. An amount that the file leaves out is natural."""
    amounts, known = parse_json(read_text(path), f"'{path}'"), STYLE_KEYS.keys
    if isinstance(amounts, dict) and str(amounts.pop("format", FORMAT)) != str(FORMAT):
        raise InputError(f"'{path}' is a style from a newer FaceTalk. Update the add-on.")
    if not isinstance(amounts, dict) or not amounts.keys() <= set(known):
        raise InputError(f"'{path}' is not a style. It may hold only {', '.join(known)}.")
    return STYLE_KEYS.from_plain(amounts)
