"""Child processes that stay for many jobs. A crash takes only its own job with it."""

import json
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...errors import FaceTalkError
from ...runtime.background import ADOPT, environment
from ..jobs.job import map_files
from .local_child import READY, SETUP

TRIES = 2  # The first crash may be no fault of the job's.
_START = f"""
import json, os, sys
package, home, folder, sys.path[:] = json.loads(os.environ.pop("{SETUP}"))
{ADOPT}
importlib.import_module(package + ".batch.pools.local_child").serve(folder)
"""
# Each child has one core. Idle threads of these libraries spin, and would slow the others.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS"), "1")


class CrashError(FaceTalkError):
    """The process ended in the middle of its work."""


class LocalPool:
    """A pool, for any number of threads to call. Children start when they are first needed."""

    def __init__(
        self,
        count: int,
        place: Callable[[str], Path] = Path,
        variables: Mapping[str, str] | None = None,
    ) -> None:
        self._count, self._place, self._variables = count, place, variables or {}
        self._room, self._lock = threading.Semaphore(count), threading.Lock()
        self._idle: list[PoolProcess] = []
        self._all: set[PoolProcess] = set()
        self._is_closed = False

    def size(self) -> int:
        return self._count

    def call(self, work: Callable[..., Any], *arguments: Any, files: Sequence[str] = ()) -> Any:
        request = work, map_files(arguments, lambda file: file.at(self._place(file.path)))
        with self._room:
            for _ in range(TRIES - 1):
                with suppress(CrashError):
                    return self._ask(request)
            return self._ask(request)

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            children, self._all = self._all, set()
        for child in children:
            child.close()

    def _ask(self, request: object) -> Any:
        child = self._take()
        try:
            reply = child.ask(request)
        except CrashError:
            self._all.discard(child)
            child.close()
            raise
        self._idle.append(child)
        if isinstance(reply, FaceTalkError):
            raise reply
        return reply

    def _take(self) -> "PoolProcess":
        with self._lock:
            if self._is_closed:
                raise FaceTalkError("The batch was stopped.")
            child = self._idle.pop() if self._idle else PoolProcess(self._variables)
            self._all.add(child)
            return child


class PoolProcess:
    def __init__(self, variables: Mapping[str, str]) -> None:
        self._folder, self._is_ready = Path(tempfile.mkdtemp(prefix="facetalk-")), False
        package, home = str(__package__).rsplit(".", 2)[0], Path(__file__).parents[2]
        paths = _paths()
        setup = {SETUP: json.dumps([package, str(home), str(self._folder), paths])}
        setup["PYTHONPATH"] = os.pathsep.join(paths)
        with (self._folder / "log").open("ab") as log:
            self._process = subprocess.Popen(
                _command(),
                env={**_ONE_THREAD, **environment(self._folder), **setup, **variables},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                start_new_session=True,  # Ctrl+C is for the parent, which then stops its children.
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def ask(self, request: object) -> Any:
        asking, answers = self._process.stdin, self._process.stdout
        assert asking and answers
        try:
            # Blender has a few words to say before our code runs.
            self._is_ready = self._is_ready or any(line.endswith(READY) for line in answers)
            pickle.dump(request, asking)
            asking.flush()
            return pickle.load(answers)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            raise CrashError(self._last_words()) from None

    def close(self) -> None:
        if sys.platform != "win32" and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, 9)  # With what it has started.
        self._process.kill()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _last_words(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        last = ""
        with suppress(OSError):
            last = (self._folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        return (
            f"Its process crashed (status {self._process.returncode}). If memory ran out, use "
            f"fewer --jobs; else try the job alone, with animate. {last[:200]}"
        ).strip()


def _paths() -> list[str]:
    """The bpy module adds folders of its own as it loads. In a child they would hide it."""
    bpy, paths = sys.modules.get("bpy"), [Path(path).absolute() for path in sys.path]
    if bpy and not bpy.app.binary_path:
        own = bpy.utils.resource_path("LOCAL")
        paths = [path for path in paths if not path.resolve().is_relative_to(Path(own).resolve())]
    return list(map(str, paths))


def _command() -> list[str]:
    """The Python inside Blender has no bpy of its own, so there the child is Blender too."""
    app = getattr(sys.modules.get("bpy"), "app", None)
    if app is None or not app.binary_path:
        return [sys.executable, "-P", "-c", _START]
    plain = ["--factory-startup"] * app.factory_startup
    return [app.binary_path, "--background", *plain, "--python-expr", _START]
