"""Let only one batch at a time write in an output folder."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...errors import InputError
from .job import DRAFT_PREFIX

LOCK = ".facetalk-lock"  # It stays: deleting it would let two batches lock two files of one name.


@contextmanager
def lock_folder(folder: Path) -> Iterator[None]:
    """Create and lock the folder, and clear it of drafts. The lock ends with the process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / LOCK).open("a+b")
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"Cannot write in '{folder}': {cause}. Choose another folder.") from None
    with lock:
        if not _take_lock(lock.fileno()):
            raise InputError(f"Another batch is writing in '{folder}'. Wait, or choose another.")
        _delete_drafts(folder)
        try:
            yield
        finally:
            _delete_drafts(folder)


def _take_lock(lock: int) -> bool:
    """Lock an open file. Return False if another process holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # Some network disks have no locks at all.
        return not isinstance(error, BlockingIOError | PermissionError)
    return True


def _delete_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{DRAFT_PREFIX}*"):
        with suppress(OSError):
            shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
