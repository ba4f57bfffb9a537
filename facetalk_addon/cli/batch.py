"""The arguments of `facetalk batch`."""

import argparse
import re
from pathlib import Path

from ..headless.run_animate import FORMATS
from . import animate

USUAL_FORMATS = "wav,csv,json"
USUAL_SPLIT = 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_run)
    add = parser.add_argument
    add("source", type=Path, metavar="JOBS",
        help="a CSV with columns name, and text, script, audio or any option of animate; "
        "or a folder of NAME.wav and NAME.txt")  # fmt: skip
    add("-o", "--output", dest="folder", type=Path, required=True, metavar="FOLDER",
        help="where each NAME.ext and the report go")  # fmt: skip
    add("--formats", type=_formats, default=USUAL_FORMATS, metavar="LIST",
        help=f"any that animate writes (default: {USUAL_FORMATS})")  # fmt: skip
    add("--jobs", type=_count, metavar="N", help="how many at once (default: one for each core)")
    add("--split", type=_count, metavar="FRAMES",
        help="render a longer video in pieces, side by side; 0 for never "
        f"(default: {USUAL_SPLIT} with --scheduler, else 0)")  # fmt: skip
    add = parser.add_argument_group("several machines").add_argument
    add("--scheduler", metavar="ADDRESS", help="of Dask, as tls://HOST:8786")
    add("--tls-ca-file", type=Path, metavar="FILE", help="the authority that signed all the others")
    add("--tls-cert", type=Path, metavar="FILE", help="this machine's certificate")
    add("--tls-key", type=Path, metavar="FILE", help="its key, if that is not in the same file")
    animate.add_line_options(parser)


def _run(options: argparse.Namespace) -> None:
    from ..batch.run_batch import run_batch  # Other commands should not wait for it to load.

    if options.split is None:
        options.split = USUAL_SPLIT if options.scheduler else 0
    run_batch(options, sheet_columns())


def sheet_columns() -> dict[str, argparse.Action]:
    """Return the option that each column of a job sheet stands for, by the column's name."""
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("text", nargs="?")
    animate.add_line_options(parser)
    return {action.dest: action for action in parser._actions}


def _formats(text: str) -> list[str]:
    """Return the suffixes in a list such as "wav,csv", each once."""
    suffixes = {f".{part}".lower(): f".{part}" for part in re.findall(r"[^\s,;.]+", text)}
    if not suffixes or not suffixes.keys() <= set(FORMATS):
        known = ",".join(suffix[1:] for suffix in FORMATS)
        raise argparse.ArgumentTypeError(f"cannot write '{text}'. Choose from {known}")
    return list(suffixes.values())


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a count such as 4")
    return int(text)
