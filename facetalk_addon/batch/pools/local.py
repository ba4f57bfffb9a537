"""A pool of child processes, each kept for many jobs. A crash takes only its own job with it."""

import os
import pickle
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...errors import FaceTalkError
from ...runtime.child_process import ModuleProcess
from ..jobs.job import map_files
from . import local_child

TRIES = 2  # The first crash may be no fault of the job's.
CRASHED = (
    "Its process crashed. If memory ran out, use fewer --jobs; "
    "else try the job alone, with animate."
)
# Each child has one core. Idle threads of these libraries spin, and would slow the others.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")


class CrashError(FaceTalkError):
    """The process ended in the middle of its work."""


class LocalPool:
    """A pool, for any number of threads to call. Children start when they are first needed."""

    def __init__(
        self, count: int, place: Callable[[str], Path] = Path, variables: Mapping[str, str] = {}
    ) -> None:
        """Allow `count` children. `place` gives the local path of a file that a job names."""
        self._count, self._place = count, place
        self._variables = {name: os.environ.get(name, "1") for name in THREAD_VARIABLES}
        self._variables.update(variables)
        self._slots, self._lock = threading.Semaphore(count), threading.Lock()
        self._idle: list[ModuleProcess] = []
        self._all: set[ModuleProcess] = set()
        self._is_closed = False

    def size(self) -> int:
        return self._count

    def call(self, work: Callable[..., Any], *arguments: Any, files: Sequence[str] = ()) -> Any:
        request = work, map_files(arguments, lambda file: file.at(self._place(file.path)))
        with self._slots:
            for _ in range(TRIES - 1):
                with suppress(CrashError):
                    return self._try_request(request)
            return self._try_request(request)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            children, self._all = self._all, set()
        for child in children:
            child.close()

    def _try_request(self, request: object) -> Any:
        child, is_new = self._take()
        try:
            reply = _exchange(child, request, is_first=is_new)
        except CrashError:
            self._all.discard(child)
            child.close()
            raise
        self._idle.append(child)
        if isinstance(reply, FaceTalkError):
            raise reply
        return reply

    def _take(self) -> tuple[ModuleProcess, bool]:
        """Return an idle child or else a new one, and whether it is new."""
        with self._lock:
            if self._is_closed:
                raise FaceTalkError("The batch was stopped.")
            if self._idle:
                return self._idle.pop(), False
            child = ModuleProcess(local_child.__name__, variables=self._variables, is_worker=True)
            self._all.add(child)
            return child, True


def _exchange(child: ModuleProcess, request: object, *, is_first: bool) -> Any:
    """Send a worker one request, and return its reply."""
    requests, replies = child.process.stdin, child.process.stdout
    assert requests and replies
    try:
        if is_first:  # Skip what Blender prints before our code runs.
            next((line for line in replies if line.endswith(local_child.READY)), None)
        pickle.dump(request, requests)
        requests.flush()
        return pickle.load(replies)
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        raise CrashError(child.describe_crash(CRASHED)) from None
