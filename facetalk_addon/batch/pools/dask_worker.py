"""The side of a Dask worker: a batch's copied files, and the children that do its work.

Blender needs a main thread, and may crash. So it never runs in Dask's own process.
"""

import os
import posixpath
import shutil
import tempfile
import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import FaceTalkError
from ...runtime import model_store
from ..jobs.fingerprints import version
from .local import LocalPool

ABANDONED_S = 600  # A batch that was killed cannot say that it is over.
_workspaces: dict[str, "Workspace"] = {}
_lock = threading.RLock()


@dataclass(frozen=True)
class BatchIdentity:
    id: str
    version: str
    voice_folders: tuple[str, ...]


@dataclass(frozen=True)
class WorkerRequest:
    """`carried` has some of the `files`: their contents, and when they were changed."""

    batch: BatchIdentity
    work: Callable[..., Any]
    arguments: tuple[Any, ...]
    files: list[str]
    carried: dict[str, tuple[bytes, float]]


@dataclass(frozen=True)
class MissingFiles:
    worker: str
    files: list[str]


class Workspace:
    def __init__(self, batch: BatchIdentity, threads: int, within: str) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="facetalk-", dir=within))
        voices = os.pathsep.join(str(self.place(folder)) for folder in batch.voice_folders)
        self.children = LocalPool(threads, self.place, {model_store.VARIABLE: voices})
        self.users, self.timer = 0, threading.Timer(0, int)

    def place(self, path: str) -> Path:
        """The sender's folders are mirrored, so that relative paths inside files still hold."""
        plain = posixpath.normpath("/" + path.replace("\\", "/").replace(":", "%3A"))
        return self.root / plain.lstrip("/")

    def keep(self, carried: dict[str, tuple[bytes, float]]) -> None:
        for path, (data, changed) in carried.items():
            if not (copy := self.place(path)).exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(data)
                os.utime(copy, (changed, changed))  # The newest voice is the default.


def serve(request: WorkerRequest) -> Any:
    """Errors are returned: Dask would log a raised one as if it were a fault of the worker."""
    from distributed import get_worker

    if request.batch.version != version():
        return FaceTalkError(f"A worker has FaceTalk {version()}. Install {request.batch.version}.")
    worker = get_worker()
    site = _enter(request.batch, worker)
    try:
        with _lock:
            site.keep(request.carried)
        if lacking := [path for path in request.files if not site.place(path).exists()]:
            return MissingFiles(worker.address, lacking)
        return site.children.call(request.work, *request.arguments)
    except (FaceTalkError, OSError) as error:
        return FaceTalkError(str(error).replace(str(site.root), ""))
    finally:
        _leave(site, request.batch)


def release(batch: str) -> None:
    with _lock:
        site = _workspaces.pop(batch, None)
    if site:
        site.timer.cancel()
        site.children.close()
        shutil.rmtree(site.root, ignore_errors=True)


def _enter(batch: BatchIdentity, worker: Any) -> Workspace:
    with _lock:
        if batch.id not in _workspaces:  # Dask clears a dead worker's folder.
            _workspaces[batch.id] = Workspace(batch, worker.state.nthreads, worker.local_directory)
        site = _workspaces[batch.id]
        site.users += 1
        site.timer.cancel()
        return site


def _leave(site: Workspace, batch: BatchIdentity) -> None:
    with _lock:
        site.users -= 1
        if not site.users:
            site.timer = threading.Timer(ABANDONED_S, release, [batch.id])
            site.timer.daemon = True
            site.timer.start()
