"""`facetalk animate`: say and act one line, and write it to files."""

import re
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..formats.registry import WRITERS
from ..formats.staged_files import is_same_file, stage_files
from ..settings import SETTING_SPECS, Settings, check_fps
from .output_files import DeferVideo, check_output, ending_in, print_written
from .quiet_blender import load_blender

SCENE_FORMATS = (".blend", ".glb", ".fbx", ".mp4", ".png")
FORMATS = (*SCENE_FORMATS, *WRITERS)


def run(options: Namespace) -> None:
    check_outputs(options)
    with stage_files(options.output) as drafts:
        notes = write_outputs(options, drafts)
    print_written(options.output, *notes)


def write_outputs(
    options: Namespace, drafts: Sequence[Path], defer_video: DeferVideo | None = None
) -> list[str]:
    """Perform the line of a command or a batch's job into the drafts. Return notes for the user."""
    from ..formats.audio.read_audio import needs_blender
    from ..formats.export import write
    from ..pipeline import perform
    from ..runtime.terminal_progress import TerminalProgress

    text, settings, audio = _read_text(options), settings_of(options), options.audio
    check_fps(fps := 24 if options.fps is None else options.fps)
    if audio and needs_blender(audio):
        with load_blender():
            from ..blender.sound import decode_audio

            audio = decode_audio.decode_file(audio)
    if needs_scene(options):
        with load_blender():
            from .scene_outputs import write_scene

            performance = write_scene(text, settings, audio, options, drafts, defer_video)
    else:
        performance = perform(text, settings, audio=audio, fps=fps, progress=TerminalProgress())
    for draft in ending_in(drafts, *WRITERS):
        write(performance, draft)
    return [f"Heard: {performance.heard}"] if performance.heard else []


def needs_scene(options: Namespace) -> bool:
    """Return whether the line must be keyed on a character in Blender."""
    return bool(options.character) or any(p.suffix.lower() in SCENE_FORMATS for p in options.output)


def settings_of(options: Namespace) -> Settings:
    """Return the Settings that the flags ask for, reading the style's file if they name one."""
    from ..formats.documents.style_json import read_style
    from .cast_option import parse_roles

    given = {name: value for name, value in vars(options).items() if name in SETTING_SPECS}
    if options.style.lower().endswith(".json"):
        given["style"] = read_style(Path(options.style))
    given["cast"] = parse_roles(options.cast or ())
    return Settings(**given)


def _read_text(options: Namespace) -> str:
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


def check_outputs(options: Namespace) -> None:
    """Refuse, before any work, outputs that cannot be made or that would overwrite an input."""
    files = [options.script, options.audio, Path(options.style), options.mapping]
    if options.character and options.character.suffix.lower() != ".blend":
        files.append(options.character)  # An export would lose some of what it holds.
    inputs = [file.resolve() for file in files if file]
    if options.object and not options.character:
        raise InputError("--object names a character in a file. Give --character FILE too.")
    for path in options.output:
        is_input = path.resolve() in inputs or (options.audio and is_same_file(path, options.audio))
        check_output(path, FORMATS, is_input=is_input)
        if path.suffix.lower() == ".mp4" and options.start_frame < 0:
            raise InputError("Blender cannot render a video before frame 0. Start later.")
