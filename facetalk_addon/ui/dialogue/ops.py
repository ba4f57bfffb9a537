"""The people of a dialogue: who plays each, in which voice and style. And idling."""

from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty, PointerProperty, StringProperty

from ...blender.data import characters
from ...errors import FaceTalkError, InputError
from ...script.marks import EMOTIONS
from ...settings import Role, Settings
from ...speech.voices import catalog
from ...style import STYLES
from ..common.operators import run_and_report
from ..common.setting_props import setting_property

_USUAL = "usual"


def _search_voices(_self: object, _context: object, _typed: str) -> list[str]:
    return [*(voice.id for voice in catalog.downloaded()), *catalog.BUILT_IN.variants]


class FaceTalkRole(bpy.types.PropertyGroup):
    """Its `name` is the person's, in lower case. Saved in users' files."""

    character: PointerProperty(
        name="Character",
        description="If empty, the one with that name; or else a new head",
        type=bpy.types.Object,
        poll=lambda _, thing: characters.is_character(thing),
    )
    voice: StringProperty(
        name="Voice", description="If empty, one is picked", search=_search_voices
    )
    style: EnumProperty(
        name="Style",
        description="How this person acts",
        items=[(_USUAL, "As in Acting", ""), *((name, name.title(), "") for name in STYLES)],
        options=set(),
    )
    rate: setting_property("rate")
    pitch: setting_property("pitch", step=50)


def speaker_names(panel: Any) -> tuple[str, ...]:
    """Those in the panel's text, if it is a dialogue."""
    if ":" not in (text := panel.script()) and "：" not in text:
        return ()
    from ...sources import read_source

    try:
        return read_source(text).speakers(Settings())
    except InputError:  # Speaking it will say why.
        return ()


def read_cast(panel: Any) -> tuple[Role, ...]:
    known = ((name, panel.cast.get(name.casefold())) for name in speaker_names(panel))
    return tuple(
        Role(
            name,
            voice=own.voice or None,
            style=None if own.style == _USUAL else own.style,
            rate=own.rate,
            pitch=own.pitch,
            character=own.character.name if own.character and own.character.users_scene else None,
        )
        for name, own in known
        if own
    )


def show_cast(panel: Any, cast: tuple[Role, ...]) -> None:
    for role in cast:
        own = ensure_role(panel, role.name)
        own.voice, own.rate, own.pitch = role.voice or "", role.rate, role.pitch
        own.style = role.style.lower() if isinstance(role.style, str) else _USUAL
        own.character = panel.id_data.objects.get(role.character or "")


def ensure_role(panel: Any, name: str) -> Any:
    if name.casefold() not in panel.cast:
        panel.cast.add().name = name.casefold()
    return panel.cast[name.casefold()]


def draw_cast(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = context.scene.facetalk
    if not (people := speaker_names(panel)):
        return
    from ...blender.lines.match_cast import match_characters

    try:
        cast = match_characters(context.scene, people, Settings(cast=read_cast(panel)))
    except FaceTalkError:
        cast = {}
    column = layout.column(align=True)
    for name in people:
        label = f"{name}: {cast[name].name if name in cast else 'a new head'}"
        icon = "USER" if name in cast else "ADD"
        column.operator("facetalk.cast_role", text=label, icon=icon, translate=False).person = name


class FACETALK_OT_cast_role(bpy.types.Operator):
    """Choose this person's character, voice and style"""

    bl_idname = "facetalk.cast_role"
    bl_label = "Cast"
    bl_options = {"UNDO", "INTERNAL"}

    person: StringProperty(name="Person", description="The name in the script", options={"HIDDEN"})

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        self.execute(context)
        return context.window_manager.invoke_popup(self)

    def execute(self, context: bpy.types.Context) -> set[str]:
        ensure_role(context.scene.facetalk, self.person)
        return {"FINISHED"}

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.label(text=self.person, translate=False)
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        for name in "character", "voice", "style", "rate", "pitch":
            self.layout.prop(context.scene.facetalk.cast[self.person.casefold()], name)


class FACETALK_OT_idle(bpy.types.Operator):
    """Keep the character alive wherever it has no line: blinks, breath and wandering eyes"""

    bl_idname = "facetalk.idle"
    bl_label = "Fill with Idling"
    bl_options = {"UNDO"}

    first: IntProperty(name="From", description="The first frame to fill", default=1)
    last: IntProperty(name="To", description="The last frame to fill", default=250)
    mood: EnumProperty(
        name="Mood",
        description="It shows at half strength",
        items=[(name, name.title(), "") for name in ("neutral", *EMOTIONS) if name != "kidding"],
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Add a head, or choose a character")
        return context.scene.facetalk.speaker(context) is not None

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        self.first, self.last = context.scene.frame_start, context.scene.frame_end
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.lines.fill_idle import idle

        panel = context.scene.facetalk
        rig, settings = panel.speaker(context), Settings(style=panel.style(), seed=panel.seed)
        mood = "" if self.mood == "neutral" else f"[{self.mood} 0.5]"

        def work() -> str:
            options = {"scene": context.scene, "listener": panel.listener, "nla": panel.nla}
            made = idle(rig, self.first, self.last, settings, mood=mood, **options)
            return f"{rig.name} idles on {sum(len(line.frames) for line in made)} frames"

        return run_and_report(self, work)


CLASSES = (FACETALK_OT_cast_role, FACETALK_OT_idle)
