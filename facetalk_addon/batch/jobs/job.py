"""What passes between a batch and its workers, which may run on another system."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

DRAFT_PREFIX = (
    ".facetalk-batch-"  # What starts so in the output folder is unfinished, and may be deleted.
)


@dataclass(frozen=True)
class File:
    """An absolute path among a job's options. `around` is the rest of a string that holds it."""

    path: str
    around: tuple[str, str] | None = None

    def at(self, path: Path) -> Path | str:
        return str(path).join(self.around) if self.around else path


@dataclass(frozen=True)
class Job:
    """`options` are those of `animate`. A job with a `fault` fails without being run."""

    name: str
    options: dict[str, Any] = field(default_factory=dict)
    fault: str = ""


@dataclass(frozen=True)
class Outcome:
    name: str
    error: str = ""
    warnings: Sequence[str] = ()


class Pool(Protocol):
    def size(self) -> int:
        """How many calls it can work on at once, just now."""

    def call(self, work: Callable[..., Any], *arguments: Any, files: Sequence[str] = ()) -> Any:
        """Wait for the work's result, or raise its error. It reads those files."""


def map_files(value: Any, change: Callable[[File], Any]) -> Any:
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
