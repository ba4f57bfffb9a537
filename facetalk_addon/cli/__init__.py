"""The command line: `facetalk …` and `blender -c facetalk …`."""

import argparse
import os
import shutil
import sys
import warnings
from collections.abc import Sequence

from ..errors import FaceTalkError, FaceTalkWarning, InputError
from . import animate, batch, fit_head, inspect, rig, voices


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(prog="facetalk", description="Make a character talk.")
    commands = whole.add_subparsers(required=True, metavar="COMMAND")
    animate.add_arguments(
        commands.add_parser("animate", help="say and act a line, and write it out")
    )
    batch.add_arguments(commands.add_parser("batch", help="animate many lines, on many cores"))
    inspect.add_arguments(commands.add_parser("inspect", help="show what would drive a character"))
    rig.add_arguments(commands.add_parser("rig", help="make any mesh of a head able to talk"))
    fit_head.add_arguments(
        commands.add_parser("fit-head", help="make a head from one or two photos")
    )
    voices.add_arguments(commands.add_parser("voices", help="list the voices, or download one"))
    return whole


def main(arguments: Sequence[str] | None = None, *, may_go_online: bool = True) -> int:
    """Returns 0 when done, 2 if the input is at fault, and 1 for anything else."""
    try:
        options = parser().parse_args(arguments, argparse.Namespace(may_go_online=may_go_online))
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", FaceTalkWarning)
            warnings.showwarning = lambda message, *_, **__: _tell(f"warning: {message}")
            options.run(options)
    except FaceTalkError as error:
        _tell(f"error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _tell("error: There is not enough memory for this. Split the line, or free some.")
        return 1
    except KeyboardInterrupt:
        _tell("stopped; nothing was written")
        return 1
    return 0


def console() -> None:
    """The bpy module can crash or hang while Python shuts it down, so leave before that."""
    try:
        status = main()
        sys.stdout.flush()
    except BrokenPipeError:  # As with `facetalk voices | head`.
        status = 0
    sys.stderr.flush()
    if "bpy" in sys.modules:
        shutil.rmtree(sys.modules["bpy"].app.tempdir, ignore_errors=True)
    os._exit(status)


def _tell(message: str) -> None:
    print(f"facetalk: {message}", file=sys.stderr)
