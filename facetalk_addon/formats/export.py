"""Write a Performance in any format that needs no Blender."""

from os import PathLike
from pathlib import Path

from ..errors import InputError, warn
from ..motion.performance import Performance
from .registry import WRITERS
from .staged_files import is_same_file, stage_files


def export(performance: Performance, path: str | PathLike[str]) -> None:
    """Write a performance, whole or not at all, in the format that the path's extension names."""
    path = Path(path)
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"Cannot export '{path.name}'. End its name with {', '.join(WRITERS)}.")
    if performance.source and is_same_file(path, performance.source):
        raise InputError(f"'{path}' is the recording itself. Give the export another name.")
    with stage_files([path]) as (draft,):
        write(performance, draft)


def write(performance: Performance, path: Path) -> None:
    """Write straight to a path, and warn of what its format cannot hold or the line lacks."""
    suffix, words = path.suffix.lower(), performance.utterance.words
    holds = WRITERS[suffix].holds
    if performance.people and "face" in holds:
        name, performance = next(iter(performance.people.items()))
        warn([f"A {suffix} file holds one face, so it has {name}'s. For another, set --speaker."])
    WRITERS[suffix].module.write(performance, path)
    lacks_text = holds == ("words",) and not any(timed.word.text for timed in words)
    if lacks_text or ("phones" in holds and not words):
        warn([f"The line has no words, so the {suffix} file lists none. Give a transcript."])
