"""Draw the choice of a voice, and download a neural one."""

from functools import partial

import bpy
from bpy.props import StringProperty

from ...speech.phonetics.language_tags import closeness, normalize_tag
from ...speech.voices import catalog
from ...speech.voices.piper.piper_engine import FROM_FILE
from ..common.modal import BackgroundOperator
from ..common.operators import OperatorResult
from .props import BEST, NAME_FIELDS, VoiceProperties


def draw_choice(layout: bpy.types.UILayout, panel: VoiceProperties) -> None:
    """Draw the Voice menu, and the text field that goes with its choice."""
    layout.prop(panel, "voice")
    if panel.voice == FROM_FILE.id:
        layout.prop(panel, "voice_file", text="", placeholder="An .onnx file")
    elif field := NAME_FIELDS.get(panel.voice):
        layout.prop(panel, field, text="", placeholder="The one for the language")


def draw_offer(layout: bpy.types.UILayout, panel: VoiceProperties, language: str) -> None:
    """Draw a button that downloads a neural voice, unless the language has one."""
    language = normalize_tag(language)
    engines = [e for e in catalog.ENGINES if e.offers and panel.voice in (BEST.id, e.name)]
    downloaded = [voice for engine in engines for voice in engine.downloaded()]
    if not engines or any(closeness(voice.language, language) for voice in downloaded):
        return
    offers = [offer for engine in engines for offer in engine.offers]
    offer = max(offers, key=lambda each: closeness(each.language, language))
    column, label = layout.column(align=True), "Get a Natural Voice"
    if not bpy.app.online_access:
        column.operator("screen.userpref_show", text=label, icon="IMPORT").section = "SYSTEM"
        about = "Needs Network > Allow Online Access"
    else:
        button = column.operator("facetalk.download_voice", text=label, icon="IMPORT")
        button.name, about = offer.id, str(offer)
        if not closeness(offer.language, language):
            makers = " or ".join(engine.name.title() for engine in engines)
            button.name, about = language, f"If {makers} has one for '{language}'"
    note = column.row()
    note.active, note.alignment = False, "CENTER"
    note.label(text=about)


class FACETALK_OT_download_voice(BackgroundOperator):
    """Download a neural voice from huggingface.co. It becomes its language's default"""

    bl_idname = "facetalk.download_voice"
    bl_label = "Download Voice"

    name: StringProperty(
        name="Voice",
        description="A voice's name, such as en_US-john-medium; or a language, such as it",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not bpy.app.online_access:
            cls.poll_message_set("Allow Online Access in Preferences > System, to download a voice")
            return False
        return super().poll(context)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        if not self.name and not bpy.app.background:
            return context.window_manager.invoke_props_dialog(self, confirm_text="Download")
        return self.execute(context)

    def run(self, context: bpy.types.Context) -> OperatorResult:
        return self.run_task(context, partial(catalog.download_voice, self.name), _report_installed)


def _report_installed(voice: str) -> str:
    return f"Installed {voice}. It is now its language's default"


class FACETALK_MT_downloads(bpy.types.Menu):
    bl_label = "Download a Neural Voice"

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        installed = {voice.id for voice in catalog.downloaded()}
        for offer in catalog.offers():
            row, label = self.layout.row(), f"{offer.name}   ({offer})"
            row.enabled = offer.id not in installed
            row.operator(
                "facetalk.download_voice", text=label, icon="IMPORT" if row.enabled else "CHECKMARK"
            ).name = offer.id
        self.layout.separator()
        self.layout.operator("facetalk.download_voice", text="Another Voice or Language…")
