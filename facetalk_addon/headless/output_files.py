"""Check, pick out and announce the files that a command is asked to write."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from ..errors import InputError

HEAD_FORMATS = (".blend", ".glb", ".fbx", ".png", ".json")  # What `rig` and `fit-head` write.
# A batch's offer to render a video elsewhere. Given its frames and draft, it says whether it will.
DeferVideo = Callable[[range, Path], bool]


def check_output(path: Path, formats: Sequence[str], *, is_input: bool = False) -> None:
    """Refuse a path that has none of the formats' suffixes, or that would overwrite an input."""
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot write '{path}'. End its name with {', '.join(formats)}.")
    if is_input:
        raise InputError(f"'{path}' is also an input. Give the output another name.")


def ending_in(paths: Sequence[Path], *suffixes: str) -> list[Path]:
    return [path for path in paths if path.suffix in suffixes]


def print_written(paths: Sequence[Path], *notes: str) -> None:
    print(*notes, f"Wrote {', '.join(map(str, paths))}", sep="\n", file=sys.stderr)
