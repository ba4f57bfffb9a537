"""The arguments of `facetalk batch`."""

import argparse
import os
import re
from pathlib import Path

from ..errors import InputError
from . import animate

USUAL_FORMATS = "wav,csv,json"
USUAL_SPLIT = 120


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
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


def run(options: argparse.Namespace) -> None:
    from ..batch.run_batch import run_batch

    options.tls = [options.tls_ca_file, options.tls_cert, options.tls_key or options.tls_cert]
    if not any(options.tls):
        options.tls = []
    elif not (all(options.tls) and options.scheduler):
        raise InputError("TLS needs --scheduler, --tls-ca-file and --tls-cert. Give them all.")
    if options.jobs == 0:
        raise InputError("--jobs is 0. Give 1 or more, or leave it out to use every core.")
    if options.split is None:
        options.split = USUAL_SPLIT if options.scheduler else 0
    run_batch(options, _columns(), options.jobs or _cores())


def _columns() -> dict[str, argparse.Action]:
    parser = argparse.ArgumentParser(add_help=False)
    parser.add_argument("text", nargs="?")
    animate.add_line_options(parser)
    return {action.dest: action for action in parser._actions}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _formats(text: str) -> list[str]:
    suffixes = {f".{part}".lower(): f".{part}" for part in re.findall(r"[^\s,;.]+", text)}
    if not suffixes or not suffixes.keys() <= set(animate.FORMATS):
        known = ",".join(suffix[1:] for suffix in animate.FORMATS)
        raise argparse.ArgumentTypeError(f"cannot write '{text}'. Choose from {known}")
    return list(suffixes.values())


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a count such as 4")
    return int(text)
