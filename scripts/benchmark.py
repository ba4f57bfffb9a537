"""Print every figure in the manual: speed beside baselines in the same run, and accuracy."""

import argparse
import compileall
import importlib
import importlib.util
import os
import sys
from pathlib import Path
from typing import NoReturn

from environment import ROOT, prepare, run

SELF_CONTAINED = ("responses", "typed", "skin", "batches")
# The parts that read third-party data, with the files in data/ that each cannot do without.
NEEDS = {
    "accuracy": (),  # Its tests skip one by one.
    "rigging": ("characters/scan_unrigged.glb",),
    "photos": ("characters/scan_unrigged.glb", "characters/arkit_lr_head.glb"),
    "recorded": ("speech/*.wav",),
    "scoreboard": ("speech/*.wav", "lips/*.wav"),
}
PARTS = (*SELF_CONTAINED, *NEEDS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="default: all")
    parser.add_argument(
        "--shared",
        type=Path,
        default=ROOT.parent / "shared",
        metavar="FOLDER",
        help="holds the third-party data in data/; see docs/benchmarks.md",
    )
    options = parser.parse_args()
    shared = options.shared.absolute()
    names = []
    for name in options.only or PARTS:
        if missing := missing_data(name, shared):
            print(f"Skipped '{name}': {shared / 'data'} has no {' or '.join(missing)}", flush=True)
        else:
            names.append(name)
    if len(names) == 1 and is_installed(names):
        measure(names[0], shared)
    python = sys.executable if not names or is_installed(names) else prepare(extra="bench")
    for name in names:  # Each in a process of its own, or one's memory would count as the next's.
        run(python, __file__, "--only", name, "--shared", shared)


def missing_data(name: str, shared: Path) -> list[str]:
    """Return the patterns of the files that a part needs and the shared folder lacks."""
    return [pattern for pattern in NEEDS.get(name, ()) if not any(shared.glob(f"data/{pattern}"))]


def is_installed(names: list[str]) -> bool:
    """Return whether this Python has the packages that these parts import."""
    packages = ["bpy", "facetalk_addon", "psutil", "pytest"]
    if "responses" in names:
        packages.append("openfacefx")
    return all(map(importlib.util.find_spec, packages))


def measure(name: str, shared: Path) -> NoReturn:
    """Print one part's figures, and end the process."""
    os.environ["FACETALK_VOICES"] = os.devnull  # Or a downloaded voice would stand in for eSpeak.
    compileall.compile_dir(ROOT / "facetalk_addon", quiet=1)  # As installing it does.
    part = importlib.import_module(f"benchmarks.{name}")
    if name in NEEDS:
        part.measure(shared)
    else:
        part.measure()
    print(flush=True)
    os._exit(0)  # The bpy module can crash while Python shuts it down.


if __name__ == "__main__":
    main()
