"""File paths as Blender's users write them."""

from os import PathLike, fspath
from pathlib import Path

import bpy


def resolve_path(path: str | PathLike[str]) -> Path:
    """Return the path with a leading // replaced by the folder of the open .blend."""
    return Path(bpy.path.abspath(fspath(path)))
