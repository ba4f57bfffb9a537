"""Keep Blender's chatter off the terminal: a line for every frame, and harmless EGL errors."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from pathlib import Path

from ..errors import FaceTalkError

LIBRARIES = (
    "libgl1 libegl1 libgl1-mesa-dri libglx-mesa0 libxi6 libxkbcommon0 libxxf86vm1 libxfixes3 "
    "libxrender1 libsm6 libice6"
)


@contextmanager
def load_blender() -> Iterator[None]:
    """Import bpy, or say what to install, and mute Blender until the block ends."""
    with _muted():
        try:
            import bpy  # noqa: F401
        except ImportError as error:
            remedy = f"It needs the bpy package and, on Debian: apt-get install {LIBRARIES}"
            raise FaceTalkError(f"Blender did not load ({error}). {remedy}") from None
        yield


@contextmanager
def _muted() -> Iterator[None]:
    """Discard standard output and error, except for what Python writes to sys.stderr."""
    _flush()
    copies = {stream: os.dup(stream) for stream in (1, 2)}
    with (
        Path(os.devnull).open("wb") as nowhere,
        os.fdopen(os.dup(2), "w", buffering=1, errors="backslashreplace") as terminal,
        redirect_stderr(terminal),
    ):
        try:
            for stream in copies:
                os.dup2(nowhere.fileno(), stream)
            yield
        finally:
            _flush()
            for stream, copy in copies.items():
                os.dup2(copy, stream)
                os.close(copy)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    if os.name == "posix":
        ctypes.CDLL(None).fflush(None)
