"""Put a line's text and settings into the panel."""

import tempfile
from pathlib import Path

import bpy

from ...settings import Settings, style_of
from ...style import STYLE_KEYS
from ..common.setting_props import PLAIN_SETTINGS
from .cast import show_cast
from .props import FaceTalkSettings


def show_settings(panel: FaceTalkSettings, settings: Settings) -> None:
    """Set the panel's properties to these settings."""
    plain = {name: getattr(settings, name) for name in PLAIN_SETTINGS}
    for name, value in (STYLE_KEYS.to_plain(style_of(settings)) | plain).items():
        setattr(panel, name, value)
    show_cast(panel.cast, settings.cast)
    if panel.language_tag() != settings.language:
        panel.language = settings.language or ""
    if panel.sound == "VOICE":
        panel.show_voice(settings.voice)


def show_text(panel: FaceTalkSettings, text: str, *, in_block: bool) -> None:
    """Put the text in the panel's one-line field, or else in a text block that the panel reads."""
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
