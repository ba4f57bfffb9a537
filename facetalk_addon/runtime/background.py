"""Do long work in a child process, to keep Blender responsive. Threads can crash it."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import FaceTalkError, collect_warnings, warn
from .child_process import ModuleProcess


class BackgroundTask:
    """A call that runs in a child process. Poll `is_done`, take the `result`, and `close` it."""

    def __init__(self, work: Callable[..., object], *arguments: object, **options: object) -> None:
        """Start `work(*arguments, **options)`, which is also given a `progress`."""
        files = {"request": pickle.dumps((work, arguments, options)), "progress": b"0 Starting\n"}
        self._child = ModuleProcess(__name__, files=files)

    @property
    def is_done(self) -> bool:
        return self._child.process.poll() is not None

    @property
    def progress(self) -> tuple[float, str]:
        """The share done and the stage, as last reported."""
        log = (self._child.folder / "progress").read_text(encoding="utf-8", errors="replace")
        share, stage = log.split("\n")[-2].split(" ", 1)
        return float(share), stage

    def result(self) -> Any:
        """Wait for the work, and return, raise and warn just as it did."""
        if self._child.process.wait():
            failure = "The background process stopped unexpectedly."
            raise FaceTalkError(self._child.describe_crash(failure))
        outcome, notes = pickle.loads((self._child.folder / "result").read_bytes())
        warn(notes)
        if isinstance(outcome, FaceTalkError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._child.close()


def serve(folder: str) -> None:
    """Do the requested work in the child, and write its outcome and warnings to the folder."""
    work, arguments, options = pickle.loads(Path(folder, "request").read_bytes())
    progress = Path(folder, "progress")
    with progress.open("a", buffering=1, encoding="utf-8") as log, collect_warnings() as notes:
        try:
            outcome = work(*arguments, **options, progress=lambda *now: print(*now, file=log))
        except FaceTalkError as error:
            outcome = error
    Path(folder, "result").write_bytes(pickle.dumps((outcome, notes)))
