"""Start every child process: a standalone script, a module of this package, or a probe."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Generator, Mapping
from contextlib import suppress
from pathlib import Path

from ..errors import FaceTalkError
from . import model_store

_NO_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_SETUP_VARIABLE = "FACETALK_CHILD"
# An extension's package has parents, such as bl_ext.user_default, that only Blender knows. The
# child makes empty ones, so that both sides of a pickle use the same names.
_START_MODULE = f"""
import importlib, json, os, sys, types
package, module, home, folder, sys.path[:] = json.loads(os.environ.pop("{_SETUP_VARIABLE}"))
parts = package.split(".")
for name in (".".join(parts[: count + 1]) for count in range(len(parts))):
    if name not in sys.modules:
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].__path__ = [home]
importlib.import_module(module).serve(folder)
"""


def run_script(
    script: Path,
    request: bytes,
    failure: str,
    *,
    is_isolated: bool = True,
    timeout: float | None = None,
) -> bytes:
    """Run a script with `request` as its input, and return its output.

    If it fails, the error begins with `failure`. An isolated script has only the standard library,
    and so starts in a few milliseconds.
    """
    command = _script_command(script, is_isolated=is_isolated)
    try:
        child = subprocess.run(
            command, input=request, capture_output=True, timeout=timeout, creationflags=_NO_CONSOLE
        )
    except subprocess.TimeoutExpired:
        raise FaceTalkError(failure.replace(".", " (it did not answer).", 1)) from None
    if child.returncode:
        raise FaceTalkError(_describe_crash(failure, child.returncode, child.stderr))
    return child.stdout


def stream_script(
    script: Path, request: bytes, failure: str, *, cwd: Path
) -> Generator[bytes, None, None]:
    """Yield an isolated script's lines as it prints them. Closing the generator stops it."""
    command, pipe = _script_command(script), subprocess.PIPE
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command, cwd=cwd, stdin=pipe, stdout=pipe, stderr=log, creationflags=_NO_CONSOLE
        ) as child,
    ):
        assert child.stdin and child.stdout
        try:
            with suppress(OSError), child.stdin:  # If it has died, its status will say so.
                child.stdin.write(request)
            yield from child.stdout
            if child.wait():
                log.seek(0)
                raise FaceTalkError(_describe_crash(failure, child.returncode, log.read()))
        finally:
            child.kill()


def probe_blender(code: str, timeout: float) -> str:
    """Run code that may abort Blender in a fresh one, and return whatever it printed."""
    command = _python_command(code, needs_bpy=True, is_factory=True)
    try:
        child = subprocess.run(
            command, capture_output=True, timeout=timeout, creationflags=_NO_CONSOLE
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return child.stdout.decode(errors="replace")


class ModuleProcess:
    """A child that runs `serve(folder)` of one of our modules. Always `close` it.

    The folder is temporary, and starts with `files`. A worker can import bpy, talks through its
    standard input and output, and is stopped together with all that it has started.
    """

    def __init__(
        self,
        module: str,
        *,
        files: Mapping[str, bytes] = {},
        variables: Mapping[str, str] = {},
        is_worker: bool = False,
    ) -> None:
        self._temporary = tempfile.TemporaryDirectory("", "facetalk-", ignore_cleanup_errors=True)
        self.folder, self._is_worker = Path(self._temporary.name), is_worker
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        pipe = subprocess.PIPE if is_worker else None
        with (self.folder / "log").open("ab") as log:
            self.process = subprocess.Popen(
                _python_command(_START_MODULE, needs_bpy=is_worker),
                env={**_module_environment(module, self.folder), **variables},
                stdin=pipe,
                stdout=pipe,
                stderr=log,
                start_new_session=is_worker,  # Ctrl+C is for the parent, which stops its workers.
                creationflags=_NO_CONSOLE,
            )

    def describe_crash(self, failure: str) -> str:
        """Return `failure`, with the child's exit status and the last line of its log."""
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(5)
        log = b""
        with suppress(OSError):
            log = (self.folder / "log").read_bytes()
        return _describe_crash(failure, self.process.returncode, log)

    def close(self) -> None:
        """Stop the child, and delete its folder."""
        if sys.platform != "win32" and self._is_worker and self.process.returncode is None:
            with suppress(OSError):
                os.killpg(self.process.pid, 9)
        self.process.kill()
        self.process.wait()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()
        self._temporary.cleanup()


def _describe_crash(failure: str, status: int | None, log: bytes) -> str:
    last_line = log.decode(errors="replace").strip().rpartition("\n")[2]
    cause, _, remedy = failure.partition(".")
    return f"{cause} (status {status}).{remedy} {last_line[:200]}".strip()


def _script_command(script: Path, *, is_isolated: bool = True) -> list[str]:
    return [sys.executable, *(["-I", "-S"] if is_isolated else ["-P"]), str(script)]


def _python_command(code: str, *, needs_bpy: bool, is_factory: bool = False) -> list[str]:
    """Return a command that runs code. Blender's Python alone has no bpy, so it may be Blender."""
    app = getattr(sys.modules.get("bpy"), "app", None)
    if not (needs_bpy and app and app.binary_path):
        return [sys.executable, "-P", "-c", code]
    flags = ["--factory-startup"] if is_factory or app.factory_startup else []
    return [app.binary_path, "--background", *flags, "--python-expr", code]


def _module_environment(module: str, folder: Path) -> dict[str, str]:
    """Return the variables by which a child finds this package, its wheels and its models."""
    package, home, paths = __name__.rsplit(".", 2)[0], Path(__file__).parents[1], _import_paths()
    return {
        **os.environ,
        _SETUP_VARIABLE: json.dumps([package, module, str(home), str(folder), paths]),
        "PYTHONPATH": os.pathsep.join(paths),  # For the child's own children.
        model_store.VARIABLE: os.pathsep.join(map(str, model_store.folders())),
        # So that what it leaves when it is stopped goes with its folder.
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder)),
    }


def _import_paths() -> list[str]:
    """Return `sys.path` less the folders that the bpy module added, which would hide it."""
    bpy, paths = sys.modules.get("bpy"), [Path(path).absolute() for path in sys.path]
    if bpy and not bpy.app.binary_path:
        own = Path(bpy.utils.resource_path("LOCAL")).resolve()
        paths = [path for path in paths if not path.resolve().is_relative_to(own)]
    return list(map(str, paths))
