"""The arguments of `facetalk fit-head`."""

import argparse
from pathlib import Path

from ..headless.run_fit_head import run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("front", type=Path, metavar="FRONT", help="a photo of the face from the front")
    add("profile", type=Path, nargs="?", metavar="PROFILE", help="and one from either side")
    add("-o", "--output", type=Path, action="append", required=True, metavar="OUT",
        help="a file to write: .blend .glb .fbx, three views as .png, or the landmarks as .json; "
        "repeat for more")  # fmt: skip
    add("--landmarks", type=Path, metavar="FILE", help="points that correct those that are found")
    add("--method", choices=["parts", "rbf"], default="parts",
        help="stretch each part to its points (default), or warp exactly through them")  # fmt: skip
    add("--engine", choices=["eevee", "cycles", "workbench"], help="for .png (default: by GPU)")
