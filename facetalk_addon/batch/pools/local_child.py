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
    """Answer requests until the parent closes the pipe."""
    pipe_in, pipe_out = _take_over_pipes()
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_read_requests, args=(pipe_in, requests, folder), daemon=True).start()
    try:
        pipe_out.write(READY)
        while True:
            pipe_out.flush()
            pickle.dump(_run_request(*requests.get()), pipe_out)
    finally:
        _exit(folder)


def _take_over_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Return private copies of the two pipes, so that libraries print to the log instead."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _read_requests(pipe_in: BinaryIO, requests: "SimpleQueue[Any]", folder: str) -> None:
    """Queue each request. Exit when the pipe closes, as it does even if the parent is killed."""
    try:
        while True:
            requests.put(pickle.load(pipe_in))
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
            os.killpg(os.getpid(), 9)  # This also stops what it has started.
    os._exit(0)
