"""The panel's settings. They are saved in users' files: never rename one or renumber an option."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ..blender import characters
from ..motion.style import MOST, Style

if TYPE_CHECKING:
    from ..pipeline import Settings

AMOUNTS = ("lips", "head", "brows", "eyes", "blinks", "emotion")


def _amount(name: str, description: str) -> Any:
    return FloatProperty(
        name=name,
        description=description,
        default=1,
        min=0,
        max=MOST,
        subtype="FACTOR",
        options=set(),
    )


def _languages(_self: object, _context: object, _typed: str) -> list[str]:
    """With their names, so that typing "German" finds "de"."""
    from ..speech.voices import list_voices

    return [f"{voice.language}: {voice.name}" for voice in list_voices()]


class FaceTalkSettings(bpy.types.PropertyGroup):
    character: PointerProperty(
        name="Character",
        description="The head that speaks",
        type=bpy.types.Object,
        poll=lambda _, thing: characters.is_character(thing),
    )
    source: EnumProperty(
        name="Source",
        items=(
            ("LINE", "Line", "Type one line here", 0),
            ("BLOCK", "Text Block", "Read a longer text, SSML or MaryXML from the Text Editor", 1),
        ),
        options=set(),
    )
    text: StringProperty(
        name="Text",
        description="What to say. Marks such as :-) or [sad] or *word* direct the acting",
        options={"TEXTEDIT_UPDATE"},
    )
    block: PointerProperty(name="Text", description="The text to say", type=bpy.types.Text)
    join_lines: BoolProperty(
        name="Join Lines",
        description="Read a line break as a space, as in wrapped prose. Otherwise it ends a phrase",
        options=set(),
    )
    voice: EnumProperty(
        name="Voice",
        description="Who speaks. Every voice speaks every language",
        items=(
            ("espeak:male", "Male", "The usual male voice", 0),
            ("espeak:m3", "Male, Lighter", "A lighter male voice", 1),
            ("espeak:m1", "Male, Older", "A rougher male voice", 2),
            ("espeak:female", "Female", "The usual female voice", 3),
            ("espeak:f2", "Female, Brighter", "A brighter female voice", 4),
            ("espeak:f1", "Female, Older", "A rougher female voice", 5),
            ("espeak:whisper", "Whisper", "A whisper", 6),
        ),
        options=set(),
    )
    language: StringProperty(
        name="Language",
        description="A tag such as en, de or zh. If empty, the text's writing system decides",
        search=_languages,
    )
    rate: FloatProperty(
        name="Rate", description="The speed of speech", default=1, min=0.5, max=2.5, options=set()
    )
    pitch: FloatProperty(
        name="Pitch", description="Semitones higher or lower", min=-9, max=9, step=50, options=set()
    )
    start_frame: IntProperty(
        name="Start Frame",
        description="Where the line begins. Speaking on a line's start frame replaces that line",
        default=1,
        options=set(),
    )
    markers: BoolProperty(
        name="Word Markers", description="Put a timeline marker on each word", options=set()
    )
    listener: PointerProperty(
        name="Listener",
        description="Who the character looks at. If empty, the scene's camera",
        type=bpy.types.Object,
    )
    seed: IntProperty(
        name="Take",
        description="Another number gives other gestures and the same lips",
        options=set(),
    )
    lips: _amount("Lips", "How widely the mouth moves")
    head: _amount("Head", "How much the head nods and turns")
    brows: _amount("Brows", "How high the brows rise")
    eyes: _amount("Eyes", "How often and how far the eyes look away")
    blinks: _amount("Blinks", "How often the eyes blink")
    emotion: _amount("Emotion", "How strongly moods and emoticons show")
    thinking_pause: FloatProperty(
        name="Thinking Pause",
        description="Seconds. In a longer pause inside a sentence, the eyes search for a word",
        default=Style.thinking_pause,
        min=0,
        soft_max=3,
        options=set(),
    )

    def speaker(self, context: bpy.types.Context) -> bpy.types.Object | None:
        """The chosen character; or else the selected one, or the scene's only one."""
        if self.character and context.scene.objects.get(self.character.name) == self.character:
            return self.character
        if selected := characters.character_of(context.view_layer.objects.active):
            return selected
        found = characters.in_scene(context.scene)
        return found[0] if len(found) == 1 else None

    def script(self) -> str:
        if self.source == "LINE":
            return self.text
        return self.block.as_string() if self.block else ""

    def style(self) -> Style:
        return Style(**{name: round(getattr(self, name), 4) for name in vars(Style())})

    def settings(self) -> "Settings":
        from ..pipeline import Settings

        same = {
            name: getattr(self, name) for name in ("voice", "rate", "pitch", "seed", "join_lines")
        }
        return Settings(
            language=self.language.partition(":")[0].strip() or None, style=self.style(), **same
        )
