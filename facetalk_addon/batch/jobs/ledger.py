"""Record what each file in the output folder was made from, so that a rerun can skip it.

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
_DRAFT = DRAFT_PREFIX + "{}.part"
STATE, REPORT = ".facetalk-state", "facetalk-report.csv"


@dataclass(frozen=True)
class LedgerEntry:
    file: str
    fingerprint: str
    sha256: str
    notes: list[str]


_KEYS = StoredKeys(LedgerEntry, "file made_from sha256 notes", made_from="fingerprint")


class Ledger:
    """The record of one output folder. Several threads may publish to it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._lock = folder, threading.Lock()
        self._entries = {entry.file: entry for entry in _read_entries(folder / STATE)}

    def is_result(self, path: Path, fingerprint: str | None = None) -> bool:
        """Return whether the file is as a batch wrote it, and from this fingerprint if given."""
        entry = self._entries.get(path.name)
        if entry is None or fingerprint not in (None, entry.fingerprint):
            return False
        return digest(path) == entry.sha256

    def notes(self, names: Sequence[str]) -> list[str]:
        return list(dict.fromkeys(note for name in names for note in self._entries[name].notes))

    def publish(self, files: Mapping[str, bytes], fingerprint: str, notes: list[str]) -> None:
        """Write a job's files. They are recorded first: an entry with no file does no harm."""
        sums = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
        entries = [LedgerEntry(name, fingerprint, sha256, notes) for name, sha256 in sums.items()]
        with stage_files([self.folder / name for name in files], _DRAFT) as drafts:
            for draft, data in zip(drafts, files.values(), strict=True):
                draft.write_bytes(data)
            with self._lock, (self.folder / STATE).open("ab") as state:
                state.write(b"".join(_json_line(_KEYS.to_plain(entry)) for entry in entries))
                self._entries |= {entry.file: entry for entry in entries}

    def save(self) -> None:
        """Rewrite the record in order, with one entry for each file."""
        with self._lock:
            entries = [_KEYS.to_plain(self._entries[name]) for name in sorted(self._entries)]
            self.write(STATE, b"".join(map(_json_line, [{"format": FORMAT}, *entries])))

    def write(self, name: str, data: bytes) -> None:
        """Write a file in the folder, unless it already holds this data."""
        if digest(self.folder / name) != hashlib.sha256(data).hexdigest():
            with stage_files([self.folder / name], _DRAFT) as (draft,):
                draft.write_bytes(data)


def digest(path: Path) -> str:
    """Return a file's SHA-256, or "" if it is unreadable. The job that needs it will say why."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _json_line(record: Mapping[str, object]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _read_entries(path: Path) -> Iterator[LedgerEntry]:
    """Yield the stored entries. A damaged one, as after a kill, only makes its job run again."""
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
