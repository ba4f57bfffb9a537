"""The exceptions and the warning that FaceTalk raises."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager


class FaceTalkError(Exception):
    """The root of every error that FaceTalk raises on purpose."""


class InputError(FaceTalkError):
    """The input is at fault. The message names the cause and the remedy."""


class FaceTalkWarning(UserWarning):
    """The work went on, but the result may not be what the user meant."""


def did_you_mean(typed: str, names: Iterable[str] | Mapping[str, str], cutoff: float = 0.6) -> str:
    """Suggest the name that is most like a misspelt one, or its value in a mapping; or give ""."""
    import difflib

    shown = names if isinstance(names, Mapping) else {name: name for name in names}
    near = difflib.get_close_matches(typed, shown, 1, cutoff)
    return f" Did you mean '{shown[near[0]]}'?" if near else ""


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Hold back FaceTalk's warnings, and list their messages when the block ends."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FaceTalkWarning)
        yield notes
    notes += [str(w.message) for w in caught if issubclass(w.category, FaceTalkWarning)]


def warn(notes: Iterable[str]) -> None:
    """Give each distinct note as a warning. Do so last, as a program may take one for an error."""
    for note in dict.fromkeys(notes):
        warnings.warn(note, FaceTalkWarning, stacklevel=1)


@contextmanager
def defer_warnings() -> Iterator[None]:
    """Hold back warnings until the block ends, so that none can stop its work half way."""
    with collect_warnings() as notes:
        yield
    warn(notes)
