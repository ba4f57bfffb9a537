"""A pool of Dask's workers. Files travel with the work, and results come back the same way."""

import logging
import time
import uuid
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...errors import FaceTalkError, InputError
from ...runtime import model_store
from ..jobs.fingerprints import version
from .dask_worker import BatchIdentity, MissingFiles, WorkerRequest, release, serve

CONNECT_TIMEOUT_S = 10
SMALL_BYTES = 1 << 20  # A larger file is sent only to a worker that says it lacks it.


class SchedulerLostError(Exception):
    """The scheduler has gone. That is no job's fault, and ends the batch."""


class DaskPool:
    def __init__(self, address: str, tls: Sequence[Path]) -> None:
        """Connect. `tls` is empty, or the files of the authority, the certificate and its key."""
        self._client = _connect(address, tls)
        voices = tuple(str(folder.absolute()) for folder in model_store.folders())
        self._batch = BatchIdentity(uuid.uuid4().hex, version(), voices)
        self._size, self._counted = 0, float("-inf")

    def size(self) -> int:
        if time.monotonic() > self._counted + 1:
            try:
                self._size = sum(self._client.nthreads().values())
            except Exception as error:  # Its type depends on how much the client has noticed.
                raise SchedulerLostError from error
            self._counted = time.monotonic()
        return self._size

    def call(self, work: Callable[..., Any], *arguments: Any, files: Sequence[str] = ()) -> Any:
        """Return `work(*arguments)` from a worker, after sending it the files that it lacks."""
        sizes = {path: Path(path).stat().st_size for path in files if Path(path).is_file()}
        small = [path for path, size in sizes.items() if size <= SMALL_BYTES]
        request = WorkerRequest(self._batch, work, arguments, list(sizes), _read_files(small))
        reply = self._submit(request)
        while isinstance(reply, MissingFiles):  # It repeats if that worker died.
            request.carried.update(_read_files(reply.files))
            reply = self._submit(request, workers=[reply.worker], allow_other_workers=True)
        if isinstance(reply, FaceTalkError):
            raise reply
        return reply

    def close(self) -> None:
        with suppress(Exception):  # A worker that cannot be reached tidies up by itself, later.
            self._client.run(release, self._batch.id, on_error="ignore")
        with suppress(Exception):
            self._client.close(timeout=CONNECT_TIMEOUT_S)

    def _submit(self, request: WorkerRequest, **where: Any) -> Any:
        from distributed import KilledWorker

        key = f"facetalk-{uuid.uuid4().hex}"
        try:
            return self._client.submit(serve, request, key=key, **where).result()
        except KilledWorker:
            return FaceTalkError("Several workers died while they had this job. See their logs.")
        except (CancelledError, Exception) as error:
            if self._client.status != "running" or isinstance(error, CancelledError):
                raise SchedulerLostError from error
            remedy = "Install the same FaceTalk and Python on the scheduler and every worker."
            return FaceTalkError(f"Dask could not run it ({error!r:.200}). {remedy}")


def _read_files(paths: Sequence[str]) -> dict[str, tuple[bytes, float]]:
    return {path: (Path(path).read_bytes(), Path(path).stat().st_mtime) for path in paths}


def _connect(address: str, tls: Sequence[Path]) -> Any:
    distributed = _import_dask()
    scheme, _, place = address.rpartition("://")
    if tls and scheme not in ("", "tls"):
        raise InputError(f"'{address}' would not be encrypted. Write it as tls://{place}.")
    if missing := [path for path in tls if not path.is_file()]:
        raise InputError(f"'{missing[0]}' does not exist. Check its name and folder.")
    names = "tls_ca_file", "tls_client_cert", "tls_client_key"
    files = dict(zip(names, map(str, tls), strict=False))
    try:
        security = distributed.Security(require_encryption=True, **files) if tls else None
        whole = f"tls://{place}" if tls else address
        return distributed.Client(
            whole, timeout=CONNECT_TIMEOUT_S, security=security, set_as_default=False
        )
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = str(error.__cause__ or error).partition("\n")[0]
        raise InputError(
            f"Cannot reach a Dask scheduler at '{address}' ({cause:.160}). Check that it runs "
            "there, and the --tls options if it uses TLS."
        ) from None


def _import_dask() -> Any:
    """Import Dask, or refuse. An extension cannot use it: workers could not import its code."""
    if not str(__package__).startswith("bl_ext."):
        with suppress(ImportError):
            import distributed

            # Dask's failures are reported in FaceTalk's own words.
            logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
            warnings.filterwarnings("ignore", "Sending large graph")
            return distributed
    raise InputError(
        "--scheduler needs Dask. Run `pip install '.[farm]'` in FaceTalk's folder, and use the "
        "facetalk command that it installs."
    )
