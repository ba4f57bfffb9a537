"""The panel's settings. They are saved in users' files: never rename one or renumber an option."""

from dataclasses import replace
from typing import Any, cast

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...blender import compat
from ...blender.data import characters
from ...blender.data.paths import resolve_path
from ...blender.data.typed import current_scene
from ...errors import InputError
from ...settings import Settings
from ...style import AMOUNT_LIMITS, STYLE_KEYS, STYLE_SPECS, Style
from ..common.setting_props import PLAIN_SETTINGS, read_setting, setting_property
from ..voices.props import VoiceProperties
from .cast import FaceTalkRole, read_cast

# What the Voice and Acting panels list. `join_lines` and `seed` have places of their own.
_LISTED = {n: spec for n, spec in PLAIN_SETTINGS.items() if n not in ("join_lines", "seed")}
VOICE_SETTINGS = [name for name, spec in _LISTED.items() if spec.affects == "speech"]
ACTING_SETTINGS = [name for name, spec in _LISTED.items() if spec.affects == "acting"]
AMOUNTS = [name for name, spec in STYLE_SPECS.items() if spec.limits == AMOUNT_LIMITS]


def languages(_self: object, _context: object, _typed: str) -> list[str]:
    """Return each language's tag with its name, so that typing "German" finds "de"."""
    from ...speech.espeak.languages import language_names

    return [f"{tag}: {name}" for tag, name in language_names().items()]


def encodings(_self: object, _context: object, _typed: str) -> list[str]:
    from ...formats.text.code_pages import names

    return ["utf-8", "utf-16-le", "utf-16-be", *names()]


def _strip_names(_self: object, context: bpy.types.Context, _typed: str) -> list[str]:
    from ...blender.sound.sequencer import user_sound_strips

    return [strip.name for strip in user_sound_strips(current_scene(context))]


def _clear_recognized(panel: "FaceTalkSettings", _context: object) -> None:
    panel.heard = panel.sounds = ""


class FaceTalkSettings(VoiceProperties, bpy.types.PropertyGroup):
    character: PointerProperty(
        name="Character",
        description="Who speaks: an armature, a mesh with shape keys, or a drawing",
        type=bpy.types.Object,
        poll=lambda _, thing: (
            thing.type in characters.TYPES and characters.character_of(thing) in (None, thing)
        ),
    )
    sound: EnumProperty(
        name="Sound",
        description="Where the sound comes from",
        items=(
            ("VOICE", "Voice", "A synthetic voice says the text", 0),
            ("FILE", "File", "Act a recording, or a video's sound", 1),
            ("STRIP", "Strip", "Act a sound strip that is in the sequencer, just where it is", 2),
        ),
        options=set(),
        update=_clear_recognized,
    )
    audio: StringProperty(
        name="Recording",
        description="WAV, FLAC, MP3, Ogg, Opus, M4A or a video",
        subtype="FILE_PATH",
        options=compat.PATH_OPTIONS,
        update=_clear_recognized,
    )
    strip: StringProperty(
        name="Strip",
        description="It keeps its position, trim and channel. If empty, the active strip",
        search=_strip_names,
        update=_clear_recognized,
    )
    heard: StringProperty(name="Heard", description="The words recognized in the last recording")
    sounds: StringProperty(name="Sounds", description="The mood that the last recording suggested")
    source: EnumProperty(
        name="Source",
        description="Where the text comes from",
        items=(
            ("LINE", "Line", "Type one line here", "FONT_DATA", 0),
            (
                "BLOCK",
                "Text Block",
                "Read a longer text, a dialogue, SSML, subtitles or timing from the Text Editor",
                "TEXT",
                1,
            ),
        ),
        options=set(),
    )
    text: StringProperty(
        name="Text",
        description="What to say. Marks such as :-) or [sad] or *word* direct the acting",
        options={"TEXTEDIT_UPDATE"},
    )
    block: PointerProperty(name="Text", description="The text to say", type=bpy.types.Text)
    cast: CollectionProperty(name="Cast", description="People in dialogues", type=FaceTalkRole)
    start_frame: IntProperty(
        name="Start Frame",
        description="Where the line begins. Speaking on a line's start frame replaces that line",
        default=1,
        options=set(),
    )
    markers: BoolProperty(
        name="Word Markers", description="Put a timeline marker on each word", options=set()
    )
    nla: BoolProperty(
        name="NLA Strips",
        description="Put the line in strips of its own. Otherwise only what you have animated "
        "yourself gets one, and the rest is plain keys",
        options=set(),
    )
    listener: PointerProperty(
        name="Listener",
        description="Who the character looks at. If empty, the scene's camera",
        type=bpy.types.Object,
    )
    # Other declared settings are added below. Name one here if it needs more, or mypy must see it.
    language: setting_property("language", search=languages)
    pitch: setting_property("pitch", step=50)
    seed: setting_property("seed")
    thinking_pause: setting_property("thinking_pause", soft_max=3)

    def speaker(self, context: bpy.types.Context) -> bpy.types.Object | None:
        """Return the chosen character, or else the selected one, or else the scene's only one."""
        if self.character and context.scene.objects.get(self.character.name) == self.character:
            return characters.character_of(self.character) or self.character
        if selected := characters.character_of(context.view_layer.objects.active):
            return selected
        found = characters.in_scene(current_scene(context))
        found = list(filter(characters.is_own_head, found)) or found  # A prop may have bones too.
        return found[0] if len(found) == 1 else None

    def script(self) -> str:
        """Return the text to say, from the line or from the text block."""
        if self.source == "LINE":
            return self.text
        return self.block.as_string() if self.block else ""

    def style(self) -> Style:
        return STYLE_KEYS.from_plain({key: round(getattr(self, key), 4) for key in STYLE_KEYS.keys})

    def recording(self) -> Any:
        """Return the recording's path or sound strip, or None if a voice is to speak."""
        if self.sound == "FILE":
            if not self.audio:
                raise InputError("There is no recording to act. Choose a file.")
            return resolve_path(self.audio)
        if self.sound == "VOICE":
            return None
        from ...blender.sound.sequencer import user_sound_strips

        scene = cast(bpy.types.Scene, self.id_data)
        strips = {strip.name: strip for strip in user_sound_strips(scene)}
        active = getattr(scene.sequence_editor, "active_strip", None)
        name = self.strip or (next(iter(strips)) if len(strips) == 1 else active and active.name)
        named = (s for s in compat.all_strips(scene) if s.name == self.strip)
        strips |= {s.name: cast(compat.SoundStrip, s) for s in named}  # Decoding refuses others.
        if name not in strips:
            raise InputError("Choose a sound strip. You can add one in the Video Sequencer.")
        return strips[name]

    def language_tag(self) -> str | None:
        """Return the language without the name that its search adds: "de" for "de: German"."""
        return self.language.partition(":")[0].strip() or None

    def settings(self) -> Settings:
        return Settings(
            language=self.language_tag(),
            voice=self.voice_id() if self.sound == "VOICE" else None,
            style=self.style(),
            cast=read_cast(self.cast, self.script()),
            **{name: read_setting(self, name) for name in PLAIN_SETTINGS},
        )

    def with_acting(self, settings: Settings) -> Settings:
        """Return the settings with the panel's style and other acting, but with their own take."""
        acting = {name: read_setting(self, name) for name in ACTING_SETTINGS}
        return replace(settings, style=self.style(), **acting)


FaceTalkSettings.__annotations__ = (
    {name: setting_property(name) for name in (*PLAIN_SETTINGS, *STYLE_SPECS)}
    | {name: setting_property(name, subtype="FACTOR") for name in AMOUNTS}
    | FaceTalkSettings.__annotations__
)


def scene_props(scene: bpy.types.Scene | None) -> FaceTalkSettings:
    """Return `scene.facetalk` under its own type, so that mypy checks the names read from it."""
    return scene.facetalk


def current_character(context: bpy.types.Context) -> bpy.types.Object | None:
    """Return the character that the sidebar acts on."""
    return scene_props(context.scene).speaker(context)
