"""The Voice subpanel: the language, and the settings that affect speech."""

import bpy

from ..common.layout import Subpanel
from .props import VOICE_SETTINGS, scene_props


class FACETALK_PT_voice(Subpanel):
    bl_label = "Voice"

    def draw(self, context: bpy.types.Context) -> None:
        props = scene_props(context.scene)
        self.draw_fields(props, "language")
        if props.sound == "VOICE":
            self.draw_fields(props, *VOICE_SETTINGS)
            self.layout.menu("FACETALK_MT_downloads", icon="IMPORT")
