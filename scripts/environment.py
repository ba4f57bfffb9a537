"""Set up what FaceTalk needs on a new machine: system libraries, and a Python with Blender in it.

This runs on any python3, so it uses the standard library alone.
"""

from __future__ import annotations

import ctypes.util
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# For each Blender: the Python that its bpy is built for, and what to install.
BLENDERS = {
    "4.5": ("3.11", ["bpy==4.5.*"]),
    "5": ("3.13", ["bpy>=5.1,<6"]),
    "4.2": ("3.11", ["bpy==4.2.*", "numpy==1.24.*"]),  # The numpy that Blender 4.2 ships.
}
# Debian's and Ubuntu's packages, by a library in each.
LIBRARIES = {
    "GL": "libgl1",
    "EGL": "libegl1",
    "EGL_mesa": "libegl-mesa0 libgl1-mesa-dri",
    "GLX_mesa": "libglx-mesa0",
    "Xi": "libxi6",
    "xkbcommon": "libxkbcommon0",
    "Xxf86vm": "libxxf86vm1",
    "Xfixes": "libxfixes3",
    "Xrender": "libxrender1",
    "SM": "libsm6",
    "ICE": "libice6",
}


def prepare(blender: str | None = None, extra: str = "") -> Path:
    """The Python of an environment under .venvs, made or brought up to date as needed."""
    _install([name for lib, name in LIBRARIES.items() if not ctypes.util.find_library(lib)])
    choices = [blender] if blender else ["4.5", "5"]
    found = ((choice, _python(BLENDERS[choice][0])) for choice in choices)
    blender, base = next(((choice, base) for choice, base in found if base), (choices[0], None))
    if base is None:
        versions = " or ".join(BLENDERS[choice][0] for choice in choices)
        sys.exit(
            f"Blender's Python module needs Python {versions}. Install it from python.org, or with "
            f"`uv python install {BLENDERS[blender][0]}`, and run this again."
        )
    folder = ROOT / ".venvs" / f"blender-{blender}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    stamp = folder / f"installed-{extra}-{project}"
    if not stamp.exists():
        print(f"Installing Blender {blender} and FaceTalk's packages in {folder}", flush=True)
        _make_environment(base, folder, BLENDERS[blender][0])
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
        run(python, *install, f".[{extra}]" if extra else ".", *BLENDERS[blender][1])
        stamp.touch()
    return python


def run(*command: object) -> None:
    """Stop with the command's own status if it fails."""
    if status := subprocess.run([str(part) for part in command], cwd=ROOT).returncode:
        sys.exit(status)


def install_program(name: str) -> None:
    if not shutil.which(name):
        _install([name])


def install_library(name: str, package: str) -> None:
    if not ctypes.util.find_library(name):
        _install([package])


def _install(packages: list[str]) -> None:
    if not packages or not sys.platform.startswith("linux"):
        return
    names = " ".join(packages).split()
    command = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *names]
    as_root = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if shutil.which("apt-get") and (not as_root or shutil.which("sudo")):
        print(f"Installing {' '.join(names)}", flush=True)
        subprocess.run([*as_root, "apt-get", "update", "-qq"], capture_output=True)
        quietly = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", *command]
        if subprocess.run(quietly, stdout=subprocess.DEVNULL).returncode == 0:
            return
    sys.exit(
        "Some system packages are missing. Install them, or your system's equivalents, with\n"
        f"    sudo apt-get update && sudo apt-get install {' '.join(names)}"
    )


def _make_environment(base: str, folder: Path, version: str) -> None:
    if subprocess.run([base, "-m", "venv", str(folder)], capture_output=True).returncode:
        _install([f"python{version}-venv"])  # Debian ships it apart from Python.
        run(base, "-m", "venv", folder)


def _python(version: str) -> str | None:
    """Look on the PATH, then where pyenv, uv and Windows keep theirs."""
    home = Path.home()
    pyenv = Path(os.environ.get("PYENV_ROOT", home / ".pyenv"))
    candidates = [
        sys.executable,
        shutil.which(f"python{version}"),
        *pyenv.glob(f"versions/{version}.*/bin/python"),
        *home.glob(f".local/share/uv/python/cpython-{version}.*/bin/python"),
        *home.glob(f"AppData/Local/Programs/Python/Python{version.replace('.', '')}/python.exe"),
    ]
    for candidate in filter(None, candidates):
        said = subprocess.run([str(candidate), "--version"], capture_output=True, text=True).stdout
        if said.startswith(f"Python {version}."):
            return str(candidate)
    return None
