"""How long work reports its progress."""

from collections.abc import Callable

# Called with the share that is done, from 0 to 1, and the name of the stage that is under way.
Progress = Callable[[float, str], object]


def no_progress(share: float, stage: str) -> None:
    """Ignore a progress report."""


def subrange(progress: Progress, start: float, stop: float) -> Progress:
    """Return the progress of one step, whose 0 to 1 is `start` to `stop` of the whole work."""
    return lambda share, stage: progress(start + share * (stop - start), stage)
