"""Parse the --cast option: "ANNA: voice=espeak:f2, style=lively; BOB: character=Robot"."""

import dataclasses
import re
from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..formats.text import fields
from ..settings import Role

_NUMBERS = [field.name for field in dataclasses.fields(Role) if field.type is float]
_TEXTS = [field.name for field in dataclasses.fields(Role)[1:] if field.type is not float]
_EXAMPLE = '"ANNA: voice=espeak:f2, style=lively"'


def parse_roles(given: Iterable[str]) -> tuple[Role, ...]:
    """Return a role for each name. Entries with the same name are merged."""
    found: dict[str, dict[str, Any]] = {}
    for entry in (entry for text in given for entry in re.split("[;\n]", text) if entry.strip()):
        name, _, rest = entry.partition(":")
        if "=" in name or "=" not in rest:
            raise InputError(f"'{entry.strip()}' casts nobody. Write it as {_EXAMPLE}.")
        role = found.setdefault(name.strip().casefold(), {"name": name.strip()})
        role.update(map(_parse_setting, re.split(r"(?:,\s*|\s+)(?=\w+\s*=)", rest.strip(" ,"))))
    return tuple(Role(**role) for role in found.values())


def _parse_setting(pair: str) -> tuple[str, object]:
    """Return the field and the value of a role's "key=value"."""
    key, _, value = (part.strip() for part in pair.partition("="))
    if (key := key.lower()) not in (*_TEXTS, *_NUMBERS):
        raise InputError(f"A role has no '{key}'. Use {', '.join((*_TEXTS, *_NUMBERS))}.")
    return key, fields.parse_number(value, f"The role's {key}") if key in _NUMBERS else value
