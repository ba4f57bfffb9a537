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
    """A call for a worker. `carried` has the contents and times of change of some of `files`."""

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
    """One batch's folder and child processes on one worker."""

    def __init__(self, batch: BatchIdentity, threads: int, within: str) -> None:
        self.root = Path(tempfile.mkdtemp(prefix="facetalk-", dir=within))
        voices = os.pathsep.join(str(self.local_path(folder)) for folder in batch.voice_folders)
        self.children = LocalPool(threads, self.local_path, {model_store.VARIABLE: voices})
        self.users, self.timer = 0, threading.Timer(0, int)

    def local_path(self, path: str) -> Path:
        """Return where a sender's file is kept. Folders are mirrored, so relative paths hold."""
        plain = posixpath.normpath("/" + path.replace("\\", "/").replace(":", "%3A"))
        return self.root / plain.lstrip("/")

    def store_files(self, carried: dict[str, tuple[bytes, float]]) -> None:
        for path, (data, changed) in carried.items():
            if not (copy := self.local_path(path)).exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_bytes(data)
                os.utime(copy, (changed, changed))  # The newest voice is the default.


def serve(request: WorkerRequest) -> Any:
    """Run a request on a worker. Errors are returned, as Dask would log a raised one as a fault."""
    from distributed import get_worker

    if request.batch.version != version():
        return FaceTalkError(f"A worker has FaceTalk {version()}. Install {request.batch.version}.")
    worker = get_worker()
    workspace = _enter(request.batch, worker)
    try:
        with _lock:
            workspace.store_files(request.carried)
        if missing := [path for path in request.files if not workspace.local_path(path).exists()]:
            return MissingFiles(worker.address, missing)
        return workspace.children.call(request.work, *request.arguments)
    except (FaceTalkError, OSError) as error:
        return FaceTalkError(str(error).replace(str(workspace.root), ""))
    finally:
        _leave(workspace, request.batch)


def release(batch: str) -> None:
    """Stop a batch's children on this worker, and delete its files."""
    with _lock:
        workspace = _workspaces.pop(batch, None)
    if workspace:
        workspace.timer.cancel()
        workspace.children.close()
        shutil.rmtree(workspace.root, ignore_errors=True)


def _enter(batch: BatchIdentity, worker: Any) -> Workspace:
    with _lock:
        if batch.id not in _workspaces:  # Dask clears a dead worker's folder.
            _workspaces[batch.id] = Workspace(batch, worker.state.nthreads, worker.local_directory)
        workspace = _workspaces[batch.id]
        workspace.users += 1
        workspace.timer.cancel()
        return workspace


def _leave(workspace: Workspace, batch: BatchIdentity) -> None:
    """Stop using a workspace. If nothing uses it for ABANDONED_S, it is released."""
    with _lock:
        workspace.users -= 1
        if not workspace.users:
            workspace.timer = threading.Timer(ABANDONED_S, release, [batch.id])
            workspace.timer.daemon = True
            workspace.timer.start()
