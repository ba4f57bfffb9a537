"""The arguments of `facetalk inspect`."""

import argparse
from pathlib import Path

from ..headless.run_inspect import run


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("character", type=Path, metavar="CHARACTER", help="a .blend, .glb, .gltf, .vrm or .fbx")
    add("--object", metavar="NAME", help="which character in it, if it has several")
    add("--mapping", type=Path, metavar="FILE", help="try this mapping on it")
    add("-o", "--output", type=Path, metavar="FILE", help="write the mapping as .json, to correct")
