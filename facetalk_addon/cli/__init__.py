"""The arguments of `facetalk …` and `blender -c facetalk …`, with a file for each command."""

import argparse
import os
import shutil
import sys
import warnings
from collections.abc import Sequence

from ..errors import FaceTalkError, FaceTalkWarning, InputError
from . import animate, batch, fit_head, inspect, rig, voices


def parser() -> argparse.ArgumentParser:
    """Return the parser of every command. The options that it gives have the command's `run`."""
    whole = argparse.ArgumentParser(prog="facetalk", description="Make a character talk.")
    add = whole.add_subparsers(required=True, metavar="COMMAND").add_parser
    animate.add_arguments(add("animate", help="say and act a line, and write it out"))
    batch.add_arguments(add("batch", help="animate many lines, on many cores"))
    inspect.add_arguments(add("inspect", help="show what would drive a character"))
    rig.add_arguments(add("rig", help="make any mesh of a head able to talk"))
    fit_head.add_arguments(add("fit-head", help="make a head from one or two photos"))
    voices.add_arguments(add("voices", help="list the voices, or download one"))
    return whole


def main(arguments: Sequence[str] | None = None, *, may_go_online: bool = True) -> int:
    """Run a command. Return 0 when done, 2 if the input is at fault, and 1 for anything else."""
    try:
        options = parser().parse_args(arguments, argparse.Namespace(may_go_online=may_go_online))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FaceTalkWarning)
            warnings.showwarning = lambda message, *_, **__: _print_message(f"warning: {message}")
            options.run(options)
    except FaceTalkError as error:
        _print_message(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _print_message("error: There is not enough memory for this. Split the line, or free some.")
        return 1
    except KeyboardInterrupt:
        _print_message("stopped; nothing was written")
        return 1
    return 0


def console() -> None:
    """Run the `facetalk` program, and exit before Python's shutdown, where bpy can crash."""
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:  # As with `facetalk voices | head`.
        status = 0
    sys.stderr.flush()
    if "bpy" in sys.modules:
        shutil.rmtree(sys.modules["bpy"].app.tempdir, ignore_errors=True)
    os._exit(status)


def _print_message(message: str) -> None:
    print(f"facetalk: {message}", file=sys.stderr)
