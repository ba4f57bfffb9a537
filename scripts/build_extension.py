"""Build and validate the extension's zips in dist/: one for each platform and Python."""

import argparse
import importlib.util
import json
import shutil
import subprocess
import sys
import tempfile
import tomllib
from itertools import product
from pathlib import Path

from environment import ROOT, prepare, run
from notices import notice

# Blender's name for each platform, and pip's. These are as old as Blender 4.2 supports.
PLATFORMS = {
    "linux-x64": [f"manylinux{age}_x86_64" for age in ("_2_28", "_2_27", "_2_17", "2014")],
    "windows-x64": ["win_amd64"],
    "macos-arm64": ["macosx_11_0_arm64"],
    "macos-x64": ["macosx_11_0_x86_64"],
}
PYTHONS = ("3.11", "3.13")  # Blender 4.2 to 5.0; and 5.1 onward, with some distributions' 4.x.
NO_BLENDER = {("macos-x64", "3.13")}  # The last Blender for Intel Macs is 4.5.
# Later ones need a newer Visual C++ runtime than Blender carries, and are reported not to load.
ONNX_ON_WINDOWS = {"3.11": "onnxruntime==1.18.1", "3.13": "onnxruntime==1.20.1"}
MOST_BYTES = 200_000_000
IN_BLENDER = ("bpy", "numpy")
SCIPY = "scipy<1.16"  # The last that runs on the numpy of Blender 4.2.
# What the dependencies really import. They ask for more, such as all of PyObjC and a sound device.
INDIRECT = {
    "": ["cffi", "pycparser", "typing-extensions"],
    "windows": ["comtypes", "pywin32"],
    "macos": ["pyobjc-core", "pyobjc-framework-Cocoa"],
}


def build(platform: str, python: str, folder: Path) -> Path:
    """Build and validate the zip for one platform and Python, and return its path."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = [name for name in project["dependencies"] if not name.startswith(IN_BLENDER)]
    needed = [name for name in needed if not name.startswith("scipy")]
    needed += INDIRECT[""] + INDIRECT.get(platform.partition("-")[0], [])
    if platform.startswith("windows"):
        needed.append(ONNX_ON_WINDOWS[python])
    archive = folder / f"facetalk-{project['version']}-{platform}-py{python}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        stage = Path(temporary, "facetalk")
        shutil.copytree(
            ROOT / "facetalk_addon", stage, ignore=shutil.ignore_patterns("__pycache__", "py.typed")
        )
        shutil.copy(ROOT / "LICENSE", stage)
        tags = [f"--platform={tag}" for tag in PLATFORMS[platform]]
        if python != "3.11":  # For this Python, ONNX Runtime needs macOS 13.
            tags = [tag.replace("macosx_11", "macosx_13") for tag in tags]
        download = [
            "download",
            "--quiet",
            "--no-deps",
            "--only-binary=:all:",
            "--dest",
            stage / "wheels",
        ]
        _run_python("-m", "pip", *download, "--python-version", python, *tags, *needed)
        # For Apple silicon, SciPy needs macOS 12. Only the simulated skin loads it.
        tags = [tag.replace("macosx_11_0_arm", "macosx_12_0_arm") for tag in tags]
        _run_python("-m", "pip", *download, "--python-version", python, *tags, SCIPY)
        (stage / "NOTICE.md").write_text(notice(stage), encoding="utf-8")
        wheels = sorted(f"./wheels/{wheel.name}" for wheel in (stage / "wheels").iterdir())
        own = f'platforms = ["{platform}"]\nwheels = {json.dumps(wheels, indent=2)}\n\n'
        manifest = (ROOT / "blender_manifest.toml").read_text("utf-8")
        (stage / "blender_manifest.toml").write_text(
            manifest.replace("[permissions]", own + "[permissions]")
        )
        _run_python(_builder_script(), "build", "--source-dir", stage, "--output-filepath", archive)
    _run_python(_builder_script(), "validate", archive)
    if archive.stat().st_size >= MOST_BYTES:
        sys.exit(f"{archive} is too big for Blender's extension platform. Bundle less.")
    return archive


def _builder_script() -> Path:
    """Return the path of Blender's own builder and validator, which the bpy package carries."""
    spec = importlib.util.find_spec("bpy")
    assert spec and spec.origin
    return next(Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))


def _run_python(*arguments: object) -> None:
    done = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", choices=PLATFORMS, action="append", help="default: all")
    parser.add_argument("--python", choices=PYTHONS, action="append", help="default: both")
    parser.add_argument("--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    options = parser.parse_args()
    if importlib.util.find_spec("bpy") is None:
        run(prepare(), __file__, *sys.argv[1:], "--output", options.output.absolute())
        return
    for platform, python in product(options.platform or PLATFORMS, options.python or PYTHONS):
        if (platform, python) not in NO_BLENDER:
            archive = build(platform, python, options.output.absolute())
            print(f"{archive} ({archive.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
