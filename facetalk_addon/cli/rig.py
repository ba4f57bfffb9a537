"""The arguments of `facetalk rig`."""

import argparse
from pathlib import Path

from ..headless.run_rig import run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("head", type=Path, metavar="HEAD",
        help="a .blend, .glb, .gltf, .vrm, .fbx, .obj, .ply or .stl")  # fmt: skip
    add("-o", "--output", type=Path, action="append", required=True, metavar="OUT",
        help="a file to write: .blend .glb .fbx, a trial line as .png, or the landmarks as .json; "
        "repeat for more")  # fmt: skip
    add("--landmarks", type=Path, metavar="FILE", help="use these, and find none")
    add("--object", metavar="NAME", help="which head in the file, if it has several")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--add", metavar="PARTS", type=lambda text: text.replace(",", " ").lower().split(),
        help="only add shape keys for these: mouth, smile, blinks, brows, gaze")  # fmt: skip
    add("--muscles", action="store_true", help="give it FaceTalk's rig, even if it has a skeleton")
    add = parser.add_argument
    add("--engine", choices=["eevee", "cycles", "workbench"], help="for .png (default: by GPU)")
