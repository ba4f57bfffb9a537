"""What each file in the output folder was made from, so that a rerun can skip it.

It holds no times and no paths: a batch that was interrupted ends with the same one as any other.
"""

import hashlib
import json
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...formats.staged_files import stage_files
from ...stored_keys import StoredKeys
from .job import DRAFT_PREFIX

FORMAT = 1
STATE, REPORT = ".facetalk-state", "facetalk-report.csv"


@dataclass(frozen=True)
class LedgerEntry:
    file: str
    made_from: str
    sha256: str
    notes: list[str]


_KEYS = StoredKeys(LedgerEntry, "file made_from sha256 notes")


class Ledger:
    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder, threading.Lock()
        self._entries = {entry.file: entry for entry in _read_entries(folder / STATE)}

    def is_result(self, path: Path, made_from: str | None = None) -> bool:
        """Whether the file is just as a batch wrote it."""
        entry = self._entries.get(path.name)
        if entry is None or made_from not in (None, entry.made_from):
            return False
        return digest(path) == entry.sha256

    def notes(self, names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(note for name in names for note in self._entries[name].notes))

    def publish(self, files: Mapping[str, bytes], made_from: str, notes: list[str]) -> None:
        """The entries go first. Without its file, an entry means nothing."""
        sums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        entries = [LedgerEntry(name, made_from, sha256, notes) for name, sha256 in sums.items()]
        with stage_files(
            [self.folder / name for name in files], f"{DRAFT_PREFIX}{{}}.part"
        ) as drafts:
            for draft, data in zip(drafts, files.values(), strict=True):
                draft.write_bytes(data)
            with self._lock, (self.folder / STATE).open("ab") as state:
                state.write(b"".join(_json_line(_KEYS.to_plain(entry)) for entry in entries))
                self._entries |= {entry.file: entry for entry in entries}

    def save(self) -> None:
        """In order, and with one entry for each file."""
        with self._lock:
            entries = [_KEYS.to_plain(self._entries[name]) for name in sorted(self._entries)]
            self.write(STATE, b"".join(map(_json_line, [{"format": FORMAT}, *entries])))

    def write(self, name: str, data: bytes) -> None:
        """A file that would not change is not touched."""
        if digest(self.folder / name) != hashlib.sha256(data).hexdigest():
            with stage_files([self.folder / name], f"{DRAFT_PREFIX}{{}}.part") as (draft,):
                draft.write_bytes(data)


def digest(path: Path) -> str:
    """Empty for what cannot be read. Whoever needs the file will say why."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _json_line(record: Mapping[str, object]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _read_entries(path: Path) -> Iterator[LedgerEntry]:
    """A damaged line, such as the last of a killed run, only makes its job run again."""
    lines = []
    with suppress(OSError):
        lines = path.read_bytes().splitlines()
    for line in lines:
        with suppress(ValueError, TypeError, AttributeError):
            record = json.loads(line)
            if record.get("format", FORMAT) > FORMAT:
                raise InputError(f"'{path}' is from a newer FaceTalk. Update, or delete the file.")
            entry = _KEYS.from_plain(record)
            if all(isinstance(text, str) for text in (entry.file, *entry.notes)):
                yield entry
