"""In a batch, a character is built or imported once. Later jobs open a copy, ten times faster."""

import tempfile
from collections import OrderedDict
from collections.abc import Callable
from pathlib import Path
from uuid import uuid4

import bpy

MOST = 16
_copies: OrderedDict[Path | None, Path] = OrderedDict()
_folder: list[Path] = []


def enable() -> None:
    """For a process whose inputs do not change, and whose temporary folder goes when it does."""
    _folder[:] = [Path(tempfile.gettempdir())]


def start_with(source: Path | None, build: Callable[[], object]) -> None:
    """An untitled file with only what `build` adds. That is from the source, or else the head."""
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
    if len(_copies) > MOST:
        _copies.popitem(last=False)[1].unlink()
