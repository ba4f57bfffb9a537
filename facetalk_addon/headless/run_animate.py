"""`facetalk animate`: say and act one line, and write it to files."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..formats.registry import WRITERS
from ..formats.staged_files import is_same_file, stage_files
from ..settings import SETTING_SPECS, Settings

if TYPE_CHECKING:
    from .scene_outputs import VideoRenderer

SCENE_FORMATS = (".blend", ".glb", ".fbx", ".mp4", ".png")
FORMATS = (*SCENE_FORMATS, *WRITERS)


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
    from ..pipeline import perform
    from ..runtime.terminal_progress import TerminalProgress
    from .scene_outputs import decode_if_needed, write_scene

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


def settings_of(options: argparse.Namespace) -> Settings:
    """Return the Settings that the flags ask for, reading the style's file if they name one."""
    from ..formats.documents.style_json import read_style
    from .cast_option import parse_roles

    given = {name: value for name, value in vars(options).items() if name in SETTING_SPECS}
    if options.style.lower().endswith(".json"):
        given["style"] = read_style(Path(options.style))
    given["cast"] = parse_roles(options.cast or ())
    return Settings(**given)


def _read_text(options: argparse.Namespace) -> str:
    from ..formats.script_files import read_script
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
