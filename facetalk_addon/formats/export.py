"""The formats that need no Blender."""

from os import PathLike
from pathlib import Path

from ..errors import InputError
from ..motion.model import Performance
from . import live_link, result, wav
from .outputs import is_same_file, staged

WRITERS = {".wav": wav.write, ".json": result.write, ".csv": live_link.write}


def export(performance: Performance, path: str | PathLike[str]) -> None:
    """Write a .wav, .json or .csv, by the path's extension."""
    path = Path(path)
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"Cannot export '{path.name}'. End its name with {', '.join(WRITERS)}.")
    if performance.source and is_same_file(path, performance.source):
        raise InputError(f"'{path}' is the recording itself. Give the export another name.")
    with staged([path]) as (draft,):
        WRITERS[draft.suffix](performance, draft)
