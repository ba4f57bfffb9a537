"""The formats that need no Blender."""

import warnings
from importlib import import_module
from os import PathLike
from pathlib import Path

from ..errors import FaceTalkWarning, InputError
from ..motion.performance import Performance
from .registry import WRITERS
from .staged_files import is_same_file, stage_files

_OF_WORDS = (".srt",)
_OF_A_FACE = (".csv", ".fap", ".dat", ".tsv")
_OF_PHONES = (".textgrid", ".pho", ".xml")


def export(performance: Performance, path: str | PathLike[str]) -> None:
    """The path's extension picks the format."""
    path = Path(path)
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"Cannot export '{path.name}'. End its name with {', '.join(WRITERS)}.")
    if performance.source and is_same_file(path, performance.source):
        raise InputError(f"'{path}' is the recording itself. Give the export another name.")
    with stage_files([path]) as (draft,):
        write(performance, draft)


def write(performance: Performance, path: Path) -> None:
    suffix, words = path.suffix.lower(), performance.utterance.words
    if performance.people and suffix in _OF_A_FACE:
        name, performance = next(iter(performance.people.items()))
        message = f"A {suffix} file holds one face, so it has {name}'s. For another, set --speaker."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    import_module(f".{WRITERS[suffix][0]}", __package__).write(performance, path)
    has_text = any(timed.word.text for timed in words)
    if (suffix in _OF_WORDS and not has_text) or (suffix in _OF_PHONES and not words):
        message = f"The line has no words, so the {suffix} file lists none. Give a transcript."
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
