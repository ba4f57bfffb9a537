"""Perform a long text in a child process, to keep Blender responsive. Threads can crash it."""

import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from .errors import FaceTalkError, FaceTalkWarning, collected_warnings
from .motion.model import Performance
from .pipeline import Settings, perform

# An extension's package has parents, such as bl_ext.user_default, that only Blender knows. The
# child makes empty ones, so that both sides of the pickle use the same names.
_START = """
import importlib, sys, types
package, home, folder = sys.argv[1:]
parts = package.split(".")
for count in range(1, len(parts) + 1):
    module = sys.modules[".".join(parts[:count])] = types.ModuleType(".".join(parts[:count]))
    module.__path__ = [home]
importlib.import_module(package + ".worker").serve(folder)
"""


class Job:
    """Start it, ask `is_done` now and then, take the `result`, and always `close` it."""

    def __init__(self, text: str, settings: Settings, fps: float) -> None:
        self._temporary = tempfile.TemporaryDirectory(
            prefix="facetalk-", ignore_cleanup_errors=True
        )
        self._folder = Path(self._temporary.name)
        (self._folder / "request").write_bytes(pickle.dumps((text, settings, fps)))
        (self._folder / "progress").write_text("0 Reading\n")
        with (self._folder / "log").open("wb") as log:
            self._child = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-c",
                    _START,
                    __package__,
                    Path(__file__).parent,
                    self._folder,
                ],
                # The child sees the extension's wheels only if it is told where they are.
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                stderr=log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    @property
    def is_done(self) -> bool:
        return self._child.poll() is not None

    @property
    def progress(self) -> tuple[float, str]:
        share, stage = (self._folder / "progress").read_text().split("\n")[-2].split(" ", 1)
        return float(share), stage

    def result(self) -> Performance:
        """Raises and warns just as `perform` would."""
        if self._child.wait():
            reason = (self._folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
            raise FaceTalkError(f"The speech process stopped unexpectedly. {reason}")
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


def serve(folder: str) -> None:
    """The child's side."""
    text, settings, fps = pickle.loads(Path(folder, "request").read_bytes())
    outcome: Performance | FaceTalkError
    with Path(folder, "progress").open("a", buffering=1) as log, collected_warnings() as notes:
        try:
            outcome = perform(text, settings, fps=fps, progress=lambda *now: print(*now, file=log))
        except FaceTalkError as error:
            outcome = error
    Path(folder, "result").write_bytes(pickle.dumps((outcome, notes)))
