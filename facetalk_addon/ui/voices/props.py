"""The panel's Voice menu and its text fields, as the table of voice engines declares them."""

from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty

from ...blender import compat
from ...errors import InputError
from ...speech.voices import catalog
from ...speech.voices.piper.piper_engine import FROM_FILE
from ...speech.voices.voice_engine import MenuItem

BEST = MenuItem("best", "Best Installed", "A neural voice if the language has one; else Male", 7)
_NATURAL = [item for e in catalog.ENGINES if e is not catalog.BUILT_IN for item in e.menu]
_MENU = (BEST, *_NATURAL, None, *catalog.BUILT_IN.menu)  # None draws a separator.
NAME_FIELDS = {item.id: item.name_property for item in _NATURAL if item.name_property}


class VoiceProperties:
    """The part of the panel's settings that chooses a voice. It is saved in users' files."""

    voice: EnumProperty(
        name="Voice",
        description="Who speaks. The built-in voices speak every language",
        default=BEST.id,
        items=[item and (item.id, item.label, item.description, item.number) for item in _MENU],
        options=set(),
    )
    voice_file: StringProperty(
        name="Voice File",
        description="A Piper .onnx, with its .onnx.json beside it",
        subtype="FILE_PATH",
        options=compat.PATH_OPTIONS,
    )

    def voice_id(self) -> str | None:
        """Return the chosen voice as `Settings.voice` names it, or None for the best installed."""
        if self.voice == FROM_FILE.id:
            if not self.voice_file.lower().endswith((".onnx", ".onnx.json")):
                raise InputError("Choose a Piper voice's .onnx file.")
            return f"piper:{bpy.path.abspath(self.voice_file)}"
        if self.voice in NAME_FIELDS:
            return f"{self.voice}:{getattr(self, NAME_FIELDS[self.voice])}"
        return None if self.voice == BEST.id else self.voice

    def show_voice(self, voice: str | None) -> None:
        """Choose the voice that `Settings.voice` names, or the nearest that the menu has."""
        engine, _, name = (voice := voice or BEST.id).partition(":")
        if ".onnx" in voice.lower():
            self.voice, self.voice_file = FROM_FILE.id, voice.removeprefix("piper:")
        elif engine in NAME_FIELDS:
            self.voice = engine
            setattr(self, NAME_FIELDS[engine], name)
        elif voice in (item.id for item in _MENU if item):
            self.voice = voice
        else:
            self.voice = catalog.BUILT_IN.cast_ids(None, is_female="+f" in name)[0]


def _name_property(item: MenuItem) -> Any:
    def search(_self: object, _context: object, _typed: str) -> list[str]:
        engine = catalog.engine_of(item.id)
        return sorted(v.name for v in engine.downloaded()) or [v.name for v in engine.voices()]

    return StringProperty(name=f"{item.label} Voice", description=item.name_help, search=search)


VoiceProperties.__annotations__ |= {
    item.name_property: _name_property(item) for item in _NATURAL if item.name_property
}
