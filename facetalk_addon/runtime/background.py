"""Do long work in a child process, to keep Blender responsive. Threads can crash it."""

import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import FaceTalkError, FaceTalkWarning, collect_warnings
from . import model_store

# An extension's package has parents, such as bl_ext.user_default, that only Blender knows. The
# child makes empty ones, so that both sides of the pickle use the same names.
ADOPT = """
import importlib, sys, types
parts = package.split(".")
for name in (".".join(parts[: count + 1]) for count in range(len(parts))):
    if name not in sys.modules:
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].__path__ = [home]
"""
_START = f"""
import sys
package, home, folder = sys.argv[1:]
{ADOPT}
importlib.import_module(package + ".runtime.background").serve(folder)
"""


class BackgroundTask:
    """Start it, ask `is_done` now and then, take the `result`, and always `close` it."""

    def __init__(self, work: Callable[..., object], *arguments: object, **options: object) -> None:
        """`work` is also given `progress`, to call with its share done and its stage."""
        self._temporary = tempfile.TemporaryDirectory(
            prefix="facetalk-", ignore_cleanup_errors=True
        )
        self._folder = Path(self._temporary.name)
        (self._folder / "request").write_bytes(pickle.dumps((work, arguments, options)))
        (self._folder / "progress").write_text("0 Starting\n")
        with (self._folder / "log").open("wb") as log:
            self._child = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    _START,
                    __package__.rpartition(".")[0],
                    Path(__file__).parents[1],
                    self._folder,
                ],
                env=environment(self._folder),
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    @property
    def is_done(self) -> bool:
        return self._child.poll() is not None

    @property
    def progress(self) -> tuple[float, str]:
        log = (self._folder / "progress").read_text(encoding="utf-8", errors="replace")
        share, stage = log.split("\n")[-2].split(" ", 1)
        return float(share), stage

    def result(self) -> Any:
        """Raises and warns just as the work itself would."""
        if self._child.wait():
            reason = (self._folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise FaceTalkError(f"The background process stopped unexpectedly. {reason}")
        outcome, notes = pickle.loads((self._folder / "result").read_bytes())
        for note in notes:
            warnings.warn(note, FaceTalkWarning, stacklevel=1)
        if isinstance(outcome, FaceTalkError):
            raise outcome
        return outcome

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._temporary.cleanup()


def environment(folder: Path) -> dict[str, str]:
    return {
        **os.environ,
        # The child sees the extension's wheels only if it is told where they are.
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        model_store.VARIABLE: os.pathsep.join(map(str, model_store.folders())),
        # So that what it leaves when it is stopped goes with its folder.
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder)),
    }


def serve(folder: str) -> None:
    """The child's side."""
    work, arguments, options = pickle.loads(Path(folder, "request").read_bytes())
    progress = Path(folder, "progress")
    with progress.open("a", buffering=1, encoding="utf-8") as log, collect_warnings() as notes:
        try:
            outcome = work(*arguments, **options, progress=lambda *now: print(*now, file=log))
        except FaceTalkError as error:
            outcome = error
    Path(folder, "result").write_bytes(pickle.dumps((outcome, notes)))
