"""The arguments of `facetalk animate`."""

import argparse
import re
from pathlib import Path

from ..headless.animate import FORMATS, run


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
    add("--speaker", metavar="NAME", help="take only this person's lines from the script")
    add("--cast", action="append", metavar="ROLE",
        help='in a dialogue, as "ANNA: voice=espeak:f2, style=lively, character=Rig"')  # fmt: skip
    add("--audio", type=Path, metavar="FILE", help="a recording, or a video with sound, to act")
    add("--language", metavar="TAG", help="en, de, zh, el, ... (default: by voice or writing)")
    add(
        "--voice",
        metavar="ID",
        help="one of `facetalk voices`, or a Piper .onnx (default: the best)",
    )
    add("--rate", type=float, default=1, metavar="N", help="speed of speech, 0.5 to 2.5")
    add("--pitch", type=float, default=0, metavar="N", help="semitones up or down, -9 to 9")
    add("--join-lines", action="store_true", help="a line break is only a space, as in prose")
    add("--style", default="natural", metavar="NAME",
        help="natural, calm, lively, cartoon, lips, or a style's .json file")  # fmt: skip
    add("--voice-mood", action="store_true", help="show how agitated or subdued the voice is")
    add("--seed", type=int, default=0, metavar="N", help="another number gives another take")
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


def _parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(16 <= int(side) <= 16384 for side in match.groups()):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a size such as 1280x720, from 16 to 16384"
        )
    return int(match[1]), int(match[2])
