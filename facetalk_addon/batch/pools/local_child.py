"""The child's side: requests come on standard input, and replies leave on standard output."""

import os
import pickle
import shutil
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, BinaryIO

from ...errors import FaceTalkError

READY = b"FaceTalk is ready\n"


def serve(folder: str) -> None:
    asking, answers = _take_over_pipes()
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_read_requests, args=(asking, requests, folder), daemon=True).start()
    try:
        answers.write(READY)
        while True:
            answers.flush()
            pickle.dump(_run_request(*requests.get()), answers)
    finally:
        _exit(folder)


def _take_over_pipes() -> tuple[BinaryIO, BinaryIO]:
    """What libraries print goes to the log, and what they start inherits neither pipe."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _read_requests(asking: BinaryIO, requests: "SimpleQueue[Any]", folder: str) -> None:
    """The pipe closes when the parent ends, even if it is killed. Then the work is for nobody."""
    try:
        while True:
            requests.put(pickle.load(asking))
    finally:
        _exit(folder)


def _run_request(work: Any, arguments: Any) -> object:
    try:
        return work(*arguments)
    except FaceTalkError as error:
        return error
    except MemoryError:
        return FaceTalkError("There is not enough memory for this. Split it, or use fewer --jobs.")
    except Exception as error:
        return FaceTalkError(f"FaceTalk has a fault ({error!r}). Try the job alone, with animate.")


def _exit(folder: str) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(os.getpid(), 9)  # With what it has started.
    os._exit(0)
