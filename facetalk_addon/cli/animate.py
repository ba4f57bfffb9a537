"""The arguments of `facetalk animate`."""

import argparse
import re
from pathlib import Path
from typing import Any

from ..headless.run_animate import FORMATS, run
from ..setting_spec import UNLIMITED, Spec
from ..settings import SETTING_SPECS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("text", nargs="?", metavar="TEXT", help="the line to say, or the recording's transcript")
    add("-o", "--output", type=Path, action="append", required=True, metavar="OUT",
        help=f"a file to write: {' '.join(FORMATS)}; repeat for more")  # fmt: skip
    add_line_options(parser)


def add_line_options(parser: argparse.ArgumentParser) -> None:
    """Each is also an option of `batch`, and a column of its sheet. A file's type is Path."""
    add = parser.add_argument
    add("--script", type=Path, metavar="FILE",
        help="text, SSML, MaryXML or subtitles; or another tool's timing or motion")  # fmt: skip
    add("--encoding", metavar="NAME", help="of the script, such as cp1252 (default: recognized)")
    add("--audio", type=Path, metavar="FILE", help="a recording, or a video with sound, to act")
    for name, option in SETTING_SPECS.items():
        if option.help or option.tooltip:
            add(f"--{name.replace('_', '-')}", **_flag_arguments(option))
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
    add(
        "--size", type=_parse_size, metavar="WxH", help="of the video, and of each still in a sheet"
    )


def _flag_arguments(option: Spec[Any]) -> dict[str, Any]:
    """Return what argparse needs for a declared setting's flag."""
    text = (option.help or option.tooltip[0].lower() + option.tooltip[1:]).replace("%", "%%")
    if option.limits != UNLIMITED:
        text += ", {:g} to {:g}".format(*option.limits)
    if option.type is bool:
        action = argparse.BooleanOptionalAction if option.default else "store_true"
        return {"help": text, "action": action, "default": option.default}
    if option.type in (int, float):
        # A batch's fingerprints hold a default of 1.0 as 1. Otherwise its jobs would run again.
        default = int(option.default) if option.default % 1 == 0 else option.default
        return {"help": text, "metavar": "N", "type": option.type, "default": default}
    more = {"action": "append"} if option.default == () else {"default": option.default}
    return {"help": text, "metavar": option.metavar or "NAME", **more}


def _parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(16 <= int(side) <= 16384 for side in match.groups()):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a size such as 1280x720, from 16 to 16384"
        )
    return int(match[1]), int(match[2])
