"""Build or import a character once in a batch. Later jobs open a copy, ten times faster."""

import tempfile
from collections import OrderedDict
from collections.abc import Callable
from pathlib import Path
from uuid import uuid4

import bpy

MOST_COPIES = 16
_copies: OrderedDict[Path | None, Path] = OrderedDict()
_folder: list[Path] = []  # Empty while the cache is off.


def enable() -> None:
    """Switch the cache on, in a process whose inputs stay fixed and temporary folder is its own."""
    _folder[:] = [Path(tempfile.gettempdir())]


def start_with(source: Path | None, build: Callable[[], object]) -> None:
    """Open an untitled file with only what `build` adds. The cache's key is its source file."""
    if source in _copies:
        _copies.move_to_end(source)
        bpy.ops.wm.read_homefile(filepath=str(_copies[source]))
        return
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    build()
    if _folder:
        copy = _folder[0] / f"{uuid4().hex}.blend"
        save = bpy.ops.wm.save_as_mainfile
        save(filepath=str(copy), copy=True, compress=False, relative_remap=False)
        _copies[source] = copy
    if len(_copies) > MOST_COPIES:
        _copies.popitem(last=False)[1].unlink()
