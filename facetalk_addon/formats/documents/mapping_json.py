"""A rig's mapping as JSON: on the character, and as a file to use on others."""

import json
from pathlib import Path

from ...errors import InputError
from ...rigs.mapping import Link, Mapping
from ...stored_keys import StoredKeys
from ..staged_files import stage_files
from ..text.decode_text import read_text
from ..text.fields import parse_json

FORMAT = 1
_LINK_KEYS = StoredKeys(Link, "source kind target gain owner index")
_NEEDED = ("source", "kind", "target")
_USUAL = {"gain": 1.0, "owner": "", "index": 0}  # What a link that leaves these out has.


def to_json(mapping: Mapping) -> str:
    """Return a mapping as JSON, with one link on each line for editing by hand."""
    plain = map(_LINK_KEYS.to_plain, mapping.links)
    links = ({key: x for key, x in link.items() if x != _USUAL.get(key)} for link in plain)
    rows = ",\n".join(f"    {json.dumps(link, ensure_ascii=False)}" for link in links)
    head = json.dumps({"format": FORMAT, "name": mapping.name, "hold": mapping.hold}, indent=2)
    return f'{head[:-2]},\n  "links": [\n{rows}\n  ]\n}}\n'


def from_json(text: str, where: str) -> Mapping:
    """Read a mapping from JSON. Messages about a mistake in it begin with `where`."""
    stored = parse_json(text, where)
    if isinstance(stored, dict) and stored.get("format", FORMAT) not in (FORMAT, str(FORMAT)):
        raise InputError(f"{where} is from a newer FaceTalk. Update the add-on.")
    if not isinstance(stored, dict) or not isinstance(stored.get("links"), list):
        remedy = "Save one from the Mapping panel to see the form."
        raise InputError(f"{where} is not a mapping. {remedy}")
    try:
        if strange := stored.keys() - {"format", "name", "hold", "links"}:
            raise InputError(f"'{min(strange)}' is unknown. Use format, name, hold and links.")
        for number, link in enumerate(stored["links"], 1):
            if not isinstance(link, dict) or not set(_NEEDED) <= link.keys() <= {*_LINK_KEYS.keys}:
                needed, others = ", ".join(_NEEDED), ", ".join(_USUAL)
                raise InputError(f"Link {number} needs {needed}, and may have {others}.")
        links = tuple(_LINK_KEYS.from_plain(_USUAL | link) for link in stored["links"])
        return Mapping(links, str(stored.get("name") or ""), stored.get("hold", Mapping.hold))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def read_mapping(path: Path) -> Mapping:
    return from_json(read_text(path), f"'{path}'")


def write_mapping(mapping: Mapping, path: Path) -> None:
    with stage_files([path]) as (draft,):
        draft.write_text(to_json(mapping), encoding="utf-8")
