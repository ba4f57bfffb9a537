"""The declaration that the panel, the command line, job sheets and stored files all read."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Generic, Literal, TypeVar

from .stored_keys import StoredKeys

T = TypeVar("T")
Affects = Literal["speech", "acting"]  # "acting" leaves the sound and the phones as they are.
UNLIMITED = (-math.inf, math.inf)


@dataclass(frozen=True)
class Spec(Generic[T]):
    """Declares one field of Settings or Style. With neither a tooltip nor help, it has no flag."""

    key: str  # What it is stored under. Users' files hold it, so it never changes.
    default: T
    affects: Affects
    tooltip: str = ""
    _: KW_ONLY
    label: str = ""  # In the panel, if not the field's name.
    help: str = ""  # On the command line, if not the tooltip.
    metavar: str = ""
    limits: tuple[float, float] = UNLIMITED
    choices: tuple[str, ...] = ()  # In lower case. Scenes hold an index: add only at the end.
    type: object = None  # The field's annotation, which `specs_of` fills in.

    def field(self) -> T:
        """Return the dataclass field that has this default and carries this declaration."""
        return dataclasses.field(default=self.default, metadata={"spec": self})


def specs_of(kind: type[Any]) -> dict[str, Spec[Any]]:
    """Return the declaration of each of a dataclass's fields, by the field's name."""
    return {each.name: replace(each.metadata["spec"], type=each.type) for each in fields(kind)}


def stored_keys_of(kind: type[Any]) -> StoredKeys[Any]:
    """Return the table that stores a dataclass under its declared keys."""
    names = {spec.key: name for name, spec in specs_of(kind).items()}
    return StoredKeys(kind, " ".join(names), **names)
