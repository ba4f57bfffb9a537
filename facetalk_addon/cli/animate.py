"""facetalk animate"""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..formats.registry import WRITERS
from ..formats.staged_files import is_same_file, stage_files

if TYPE_CHECKING:
    from ..headless.scene_outputs import VideoRenderer
    from ..settings import Settings

SCENE_FORMATS = (".blend", ".glb", ".fbx", ".mp4", ".png")
FORMATS = (*SCENE_FORMATS, *WRITERS)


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


def run(options: argparse.Namespace) -> None:
    check_outputs(options)
    with stage_files(options.output) as drafts:
        notes = write_outputs(options, drafts)
    print(*notes, f"Wrote {', '.join(map(str, options.output))}", sep="\n", file=sys.stderr)


def write_outputs(
    options: argparse.Namespace, drafts: Sequence[Path], video: "VideoRenderer | None" = None
) -> list[str]:
    """All the work of one command, or of one job in a batch. Returns what to tell the user."""
    from ..formats.export import write
    from ..headless.scene_outputs import decode_if_needed, write_scene
    from ..pipeline import perform
    from ..runtime.terminal_progress import TerminalProgress

    text, settings = _read_text(options), settings_of(options)
    if options.character or any(draft.suffix in SCENE_FORMATS for draft in drafts):
        performance = write_scene(text, settings, options, drafts, video)
    else:
        fps = 24 if options.fps is None else options.fps
        audio = decode_if_needed(options.audio)
        performance = perform(text, settings, audio=audio, fps=fps, progress=TerminalProgress())
    for draft in drafts:
        if draft.suffix in WRITERS:
            write(performance, draft)
    return [f"Heard: {performance.heard}"] if performance.heard else []


def settings_of(options: argparse.Namespace) -> "Settings":
    from ..formats.documents.style_json import read_style
    from ..settings import Settings
    from .cast_option import parse_roles

    is_file = options.style.lower().endswith(".json")
    style = read_style(Path(options.style)) if is_file else options.style
    names = "language", "voice", "rate", "pitch", "seed", "join_lines", "voice_mood", "speaker"
    return Settings(
        style=style,
        cast=parse_roles(options.cast or ()),
        **{name: getattr(options, name) for name in names},
    )


def _read_text(options: argparse.Namespace) -> str:
    from ..formats.scripts import read_script
    from ..speech.voices.catalog import language_of

    if options.text is None and options.script is None and options.audio:
        return ""
    if (options.text is None) == (options.script is None):
        raise InputError("Give either the text to say or --script FILE; or --audio FILE.")
    if options.script is None:
        if re.fullmatch(r"[ -~]{1,200}\.\w{3,8}", options.text) and Path(options.text).is_file():
            raise InputError(f"'{options.text}' is a file. Put --script or --audio before it.")
        return options.text
    language = options.language or language_of(options.voice)
    return read_script(options.script, language=language, encoding=options.encoding)


def check_outputs(options: argparse.Namespace) -> None:
    files = [options.script, options.audio, Path(options.style), options.mapping]
    if options.character and options.character.suffix.lower() != ".blend":
        files.append(options.character)  # An export would lose some of what it holds.
    inputs = [file.resolve() for file in files if file]
    if options.object and not options.character:
        raise InputError("--object names a character in a file. Give --character FILE too.")
    for path in options.output:
        if path.suffix.lower() not in FORMATS:
            raise InputError(f"Cannot write '{path}'. End its name with {', '.join(FORMATS)}.")
        if path.resolve() in inputs or (options.audio and is_same_file(path, options.audio)):
            raise InputError(f"'{path}' is also an input. Give the output another name.")
        if path.suffix.lower() == ".mp4" and options.start_frame < 0:
            raise InputError("Blender cannot render a video before frame 0. Start later.")


def _parse_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[xX×](\d+)", text)
    if not match or not all(16 <= int(side) <= 16384 for side in match.groups()):
        raise argparse.ArgumentTypeError(
            f"'{text}' is not a size such as 1280x720, from 16 to 16384"
        )
    return int(match[1]), int(match[2])
