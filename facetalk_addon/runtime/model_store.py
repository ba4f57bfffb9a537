"""The folders where downloaded models are kept. Each download has a subfolder of its own."""

import os
import sys
from pathlib import Path

VARIABLE = "FACETALK_VOICES"
_extension_folder: list[Path] = []


def set_extension_folder(folder: Path | None) -> None:
    """Put downloads in this folder from now on, since an extension may write only in its own."""
    _extension_folder[:] = [folder] if folder else []


def folders() -> list[Path]:
    """Return the folders that are searched for models. Downloads go in the first."""
    if chosen := os.environ.get(VARIABLE):
        return [Path(folder).expanduser() for folder in chosen.split(os.pathsep)]
    if sys.platform == "win32":
        data = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
    elif sys.platform == "darwin":
        data = "~/Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or "~/.local/share"
    return [*_extension_folder, Path(os.path.expanduser(data), "facetalk", "voices")]  # noqa: PTH111
