"""Choose a voice, and download a neural one."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ...script.writing_systems import guess_language
from ...speech.phonetics.language_tags import closeness
from ...speech.voices.piper import voice_files
from ...speech.voices.piper.offers import OFFERS
from ..common.modal import BackgroundOperator
from ..common.operators import run_and_report

OFFLINE = "Allow Online Access in Preferences > System, to download a voice"


def draw_choice(layout: bpy.types.UILayout, panel: Any) -> None:
    layout.prop(panel, "voice")
    if panel.voice == "piper_file":
        layout.prop(panel, "voice_file", text="", placeholder="An .onnx file")
    elif panel.voice in ("piper", "system"):
        name = "neural_voice" if panel.voice == "piper" else "system_voice"
        layout.prop(panel, name, text="", placeholder="The one for the language")


def draw_offer(layout: bpy.types.UILayout, panel: Any) -> None:
    """Until the language has a neural voice."""
    language = (panel.language_tag() or guess_language(panel.text)).lower().replace("_", "-")
    has_one = any(
        closeness(voice_files.language_of(name), language)
        for name in voice_files.installed_models()
    )
    if has_one or panel.voice not in ("best", "piper"):
        return
    offer = max(OFFERS, key=lambda offer: closeness(offer.language, language))
    is_known = closeness(offer.language, language)
    column = layout.column(align=True)
    look = {"text": "Get a Natural Voice", "icon": "IMPORT"}
    if bpy.app.online_access:
        column.operator("facetalk.download_voice", **look).name = (
            offer.name if is_known else language
        )
        about = str(offer) if is_known else f"If Piper has one for '{language}'"
    else:
        column.operator("screen.userpref_show", **look).section = "SYSTEM"
        about = "Needs Network > Allow Online Access"
    note = column.row()
    note.active, note.alignment = False, "CENTER"
    note.label(text=about)


class FACETALK_OT_download_voice(BackgroundOperator):
    """Download a Piper neural voice from huggingface.co. It becomes its language's default"""

    bl_idname = "facetalk.download_voice"
    bl_label = "Download Voice"

    name: StringProperty(
        name="Voice",
        description="A Piper voice's name, such as en_US-john-medium; or a language, such as it",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not bpy.app.online_access:
            cls.poll_message_set(OFFLINE)
            return False
        return super().poll(context)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        self._may_wait = not bpy.app.background
        if not self.name and self._may_wait:
            return context.window_manager.invoke_props_dialog(self, confirm_text="Download")
        return self.execute(context)

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...runtime.background import BackgroundTask
        from ...speech.voices.piper.download import download_voice

        if getattr(self, "_may_wait", False):
            return self.wait_for(context, BackgroundTask(download_voice, self.name), _installed)
        return run_and_report(self, lambda: _installed(download_voice(self.name)))


def _installed(voice: str) -> str:
    return f"Installed {voice}. It is now its language's default"


class FACETALK_MT_downloads(bpy.types.Menu):
    bl_label = "Download a Neural Voice"

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        installed = voice_files.installed_models()
        for offer in OFFERS:
            row = self.layout.row()
            row.enabled = offer.name not in installed
            icon = "IMPORT" if row.enabled else "CHECKMARK"
            label = f"{offer.name}   ({offer})"
            row.operator("facetalk.download_voice", text=label, icon=icon).name = offer.name
        self.layout.separator()
        self.layout.operator("facetalk.download_voice", text="Another Voice or Language…")


CLASSES = (FACETALK_OT_download_voice, FACETALK_MT_downloads)
