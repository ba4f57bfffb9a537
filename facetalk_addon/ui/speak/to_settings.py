"""Between the panel's properties and a line's Settings."""

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ...errors import InputError
from ...motion.style import STYLE_KEYS, STYLES
from ...settings import ACTING_ONLY, Settings
from ..common.option_props import PLAIN_SETTINGS
from ..dialogue import ops


def read(panel: Any) -> Settings:
    return Settings(
        language=panel.language_tag(),
        voice=voice_id(panel) if panel.sound == "VOICE" else None,
        style=panel.style(),
        cast=ops.read_cast(panel),
        **{name: getattr(panel, name) for name in PLAIN_SETTINGS},
    )


def with_acting(panel: Any, settings: Settings) -> Settings:
    """Return the settings with the panel's style and other acting, but still their own take."""
    names = [name for name in ACTING_ONLY if name in PLAIN_SETTINGS and name != "seed"]
    return replace(settings, style=panel.style(), **{name: getattr(panel, name) for name in names})


def show(panel: Any, settings: Settings) -> None:
    style = STYLES[settings.style.lower()] if isinstance(settings.style, str) else settings.style
    same = {name: getattr(settings, name) for name in PLAIN_SETTINGS}
    for name, value in (STYLE_KEYS.to_plain(style) | same).items():
        setattr(panel, name, value)
    ops.show_cast(panel, settings.cast)
    if panel.language_tag() != settings.language:
        panel.language = settings.language or ""
    if panel.sound == "VOICE":
        _show_voice(panel, settings.voice or "best")


def show_text(panel: Any, text: str, *, in_block: bool) -> None:
    if not in_block:
        panel.source, panel.text = "LINE", text
        return
    panel.source = "BLOCK"
    panel.block = next((block for block in bpy.data.texts if block.as_string() == text), None)
    if panel.block is None:
        with tempfile.TemporaryDirectory() as folder:  # Blender types a long string in slowly.
            file = Path(folder, "FaceTalk Line")
            file.write_text(text, encoding="utf-8", newline="")
            panel.block = bpy.data.texts.load(str(file), internal=True)


def voice_id(panel: Any) -> str | None:
    if panel.voice == "piper_file":
        if not panel.voice_file.lower().endswith((".onnx", ".onnx.json")):
            raise InputError("Choose a Piper voice's .onnx file.")
        return f"piper:{bpy.path.abspath(panel.voice_file)}"
    named = {"piper": panel.neural_voice, "system": panel.system_voice}
    if panel.voice in named:
        return f"{panel.voice}:{named[panel.voice]}"
    return None if panel.voice == "best" else panel.voice


def _show_voice(panel: Any, voice: str) -> None:
    kind, _, name = voice.partition(":")
    if ".onnx" in voice.lower():
        panel.voice, panel.voice_file = "piper_file", voice.removeprefix("piper:")
    elif kind in ("piper", "system"):
        panel.voice = kind
        setattr(panel, "neural_voice" if kind == "piper" else "system_voice", name)
    elif voice in panel.bl_rna.properties["voice"].enum_items:
        panel.voice = voice
    else:  # One of eSpeak's that the menu does not list.
        panel.voice = "espeak:female" if "+f" in name else "espeak:male"
