"""The arguments of `facetalk animate`."""

import re
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction
from pathlib import Path
from typing import Any

from ..headless.run_animate import FORMATS, run
from ..setting_spec import UNLIMITED, Spec
from ..settings import SETTING_SPECS


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("text", nargs="?", metavar="TEXT", help="the line to say, or the recording's transcript")
    add("-o", "--output", type=Path, action="append", required=True, metavar="OUT",
        help=f"a file to write: {' '.join(FORMATS)}; repeat for more")  # fmt: skip
    add_line_options(parser)


def add_line_options(parser: ArgumentParser) -> None:
    """Add the options that are also a batch's flags and columns. A file's type must be Path."""
    add = parser.add_argument
    add("--script", type=Path, metavar="FILE",
        help="text, SSML, MaryXML or subtitles; or another tool's timing or motion")  # fmt: skip
    add("--encoding", metavar="NAME", help="of the script, such as cp1252 (default: recognized)")
    add("--audio", type=Path, metavar="FILE", help="a recording, or a video with sound, to act")
    for name, spec in SETTING_SPECS.items():
        if spec.help or spec.tooltip:
            add(f"--{name.replace('_', '-')}", **flag_arguments(spec))
    add("--character", type=Path, metavar="FILE", help="a .blend, .glb, .gltf, .vrm or .fbx")
    add("--object", metavar="NAME", help="which character in it, if it has several")
    add("--mapping", type=Path, metavar="FILE", help="what drives what (default: recognized)")
    add("--nla", action="store_true", help="put the keys in NLA strips")
    add("--listener", metavar="NAME", help="an object in it to talk to (default: the camera)")
    add("--fps", type=float, metavar="N", help="frame rate (default: the .blend's, or 24)")
    add("--start-frame", type=int, default=1, metavar="N", help="the frame of time zero")
    add("--markers", action="store_true", help="put a timeline marker on each word")
    add("--skin", choices=["keys", "live", "baked"], help="what moves it (default: keys)")
    add("--engine", choices=["eevee", "cycles", "workbench"], help="default: Eevee on a GPU")
    add("--size", type=_size, metavar="WxH", help="of the video, and of each still in a sheet")


def flag_arguments(spec: Spec[Any]) -> dict[str, Any]:
    """Return what argparse needs for a declared setting's flag."""
    text = (spec.help or spec.tooltip[0].lower() + spec.tooltip[1:]).replace("%", "%%")
    if spec.limits != UNLIMITED:
        text += ", {:g} to {:g}".format(*spec.limits)
    if spec.type is bool:
        action = BooleanOptionalAction if spec.default else "store_true"
        return {"help": text, "action": action, "default": spec.default}
    if spec.type in (int, float):
        # A batch's fingerprints hold a default of 1.0 as 1. Otherwise its jobs would run again.
        default = int(spec.default) if spec.default % 1 == 0 else spec.default
        return {"help": text, "metavar": "N", "type": spec.type, "default": default}
    if spec.choices:
        return {"help": text, "choices": spec.choices, "default": spec.default}
    more = {"action": "append"} if spec.default == () else {"default": spec.default}
    return {"help": text, "metavar": spec.metavar or "NAME", **more}


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(16 <= int(side) <= 16384 for side in match.groups()):
        raise ArgumentTypeError(f"'{text}' is not a size such as 1280x720, from 16 to 16384")
    return int(match[1]), int(match[2])
