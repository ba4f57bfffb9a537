"""The output folder, held by one batch at a time."""

import os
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
    """The system drops the lock when the process ends, however it ends."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = os.open(folder / LOCK, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"Cannot write in '{folder}': {cause}. Choose another folder.") from None
    try:
        if _is_locked_elsewhere(lock):
            raise InputError(f"Another batch is writing in '{folder}'. Wait, or choose another.")
        _delete_drafts(folder)
        try:
            yield
        finally:
            _delete_drafts(folder)
    finally:
        os.close(lock)


def _is_locked_elsewhere(lock: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # Some network disks have no locks at all.
        return isinstance(error, BlockingIOError | PermissionError)
    return False


def _delete_drafts(folder: Path) -> None:
    for draft in folder.glob(f"{DRAFT_PREFIX}*"):
        with suppress(OSError):
            shutil.rmtree(draft) if draft.is_dir() else draft.unlink()
