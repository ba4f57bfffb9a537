"""What passes between a batch and its workers, which may run on another system."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

DRAFT_PREFIX = ".facetalk-batch-"  # Marks what is unfinished in the output folder, for deletion.


@dataclass(frozen=True)
class File:
    """An absolute path among a job's options, which a worker swaps for that of its own copy."""

    path: str
    around: tuple[str, str] | None = None  # The text before and after it, as in "piper:PATH#2".

    def at(self, path: Path) -> Path | str:
        """Return the option's value with the file at this path."""
        return str(path).join(self.around) if self.around else path


@dataclass(frozen=True)
class Job:
    """One line to animate, with the options of `animate`. One with an `error` is never run."""

    name: str
    options: dict[str, Any]
    error: str = ""

    def file_names(self, suffixes: Sequence[str]) -> list[str]:
        return [self.name + suffix for suffix in suffixes]


@dataclass(frozen=True)
class PendingJob:
    """A job with the names of the files that it has yet to write, and the paths that it reads."""

    name: str
    options: dict[str, Any]
    outputs: Sequence[str]
    inputs: Sequence[str]
    fingerprint: str


@dataclass(frozen=True)
class Outcome:
    """How a job ended. With no error, it succeeded."""

    name: str
    error: str = ""
    warnings: Sequence[str] = ()


class Pool(Protocol):
    """Workers that run functions, on this machine or on others."""

    def size(self) -> int:
        """Return how many calls it can work on at once, at this moment."""

    def call(self, work: Callable[..., Any], *arguments: Any, files: Sequence[str] = ()) -> Any:
        """Run the work on a worker that has these files. Return its result, or raise its error."""


def draft_name() -> str:
    return f"{DRAFT_PREFIX}{uuid.uuid4().hex[:8]}"


def map_files(value: Any, change: Callable[[File], Any]) -> Any:
    """Return nested dicts, lists and tuples with `change` applied to each File in them."""
    if isinstance(value, File):
        return change(value)
    if isinstance(value, dict):
        return {key: map_files(each, change) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map_files(each, change) for each in value)
    return value


def files_in(value: Any) -> list[str]:
    found: list[str] = []
    map_files(value, lambda file: found.append(file.path))
    return found
