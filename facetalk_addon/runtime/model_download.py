"""Download a model from Hugging Face into the store: whole and checked, or not at all."""

import hashlib
import http.client
import os
import shutil
import tempfile
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from ..errors import FaceTalkError
from . import model_store

TIMEOUT_S = 30
DAMAGED = "The download was cut short or damaged, so none of it was kept. Try again."


class MissingFileError(FaceTalkError):
    """The server does not have a file, or will not give it."""


def fetch(repository: str, path: str) -> Iterator[bytes]:
    """Yield a repository's file in pieces, from huggingface.co or the mirror in HF_ENDPOINT."""
    host = os.environ.get("HF_ENDPOINT", "https://huggingface.co").rstrip("/")
    url = f"{host}/{repository}/resolve/main/{urllib.parse.quote(path)}"
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_S) as reply:
            while piece := reply.read(1 << 20):
                yield piece
    except urllib.error.HTTPError as error:
        kind = MissingFileError if error.code in (401, 403, 404) else FaceTalkError
        message = f"The server refused {Path(path).name} ({error.code}). Try again later."
        raise kind(message) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise FaceTalkError(f"The download failed ({reason}). Check your connection.") from None


def download_model(
    name: str,
    repository: str,
    checksums: Mapping[str, str],
    on_bytes: Callable[[int], object],
    prepare: Callable[[Path], object],
) -> None:
    """Put a repository's files, given with their MD5 or SHA-256, in the store's folder `name`.

    `on_bytes` is told how much has come. `prepare` may check or convert the files, in a hidden
    folder. They are then moved in the order of their names, so the last can mark a whole model.
    """
    store, size = model_store.folders()[0], 0
    try:
        store.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            # A file with no name vanishes even if this process is killed.
            files = {p: stack.enter_context(tempfile.TemporaryFile(dir=store)) for p in checksums}
            for path, file in files.items():
                for piece in fetch(repository, path):
                    on_bytes(size := size + file.write(piece))
                if not has_checksum(file, checksums[path]):
                    raise FaceTalkError(DAMAGED)
            draft = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=".", dir=store)))
            for path, file in files.items():
                file.seek(0)
                with (draft / Path(path).name).open("wb") as copy:
                    shutil.copyfileobj(file, copy)
            prepare(draft)
            (store / name).mkdir(exist_ok=True)
            for made in sorted(draft.iterdir()):
                made.replace(store / name / made.name)
    except OSError as error:
        remedy = f"Free some space, or name another folder in {model_store.VARIABLE}."
        message = f"Cannot save the download in '{store}': {error.strerror}. {remedy}"
        raise FaceTalkError(message) from None


def has_checksum(file: IO[bytes], checksum: str) -> bool:
    """Return whether an open file has this MD5 or SHA-256."""
    digest = hashlib.new("md5" if len(checksum) == 32 else "sha256", usedforsecurity=False)
    file.seek(0)
    while piece := file.read(1 << 20):
        digest.update(piece)
    return digest.hexdigest() == checksum
