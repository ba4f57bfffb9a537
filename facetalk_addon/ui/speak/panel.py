"""The FaceTalk tab in the 3D viewport's sidebar."""

import bpy

from ...blender.data import characters
from ...script.writing_systems import guess_language
from ..autorig import panel as rigging_panel
from ..common import modal
from ..common.layout import SidebarPanel, Subpanel, draw_wrapped, letters_per_line
from ..dialogue import ops
from ..lines import panel
from ..lines.choose_line import other_selected_character
from ..mapping import panel as rig_panel
from ..marks.ops import GROUPS
from ..photos import panel as photo_panel
from ..skin import panel as skin_panel
from ..styles.ops import style_name
from ..voices.ops import draw_choice, draw_offer
from .props import ACTING_SETTINGS, AMOUNTS, VOICE_SETTINGS


class FACETALK_PT_main(SidebarPanel):
    bl_label = "FaceTalk"

    def draw(self, context: bpy.types.Context) -> None:
        layout, panel = self.layout, context.scene.facetalk
        row = layout.row(align=True)
        row.prop(
            panel, "character", text="", icon="USER", placeholder=_character_placeholder(context)
        )
        row.operator("facetalk.add_head", text="", icon="ADD")
        if other := other_selected_character(context):
            layout.operator("facetalk.use_selected", text=f"Use {other.name}", translate=False)
        layout.row().prop(panel, "sound", expand=True)
        is_recorded = panel.sound != "VOICE"
        if panel.sound == "FILE":
            layout.prop(panel, "audio", text="", placeholder="A recording")
        elif panel.sound == "STRIP":
            layout.prop(panel, "strip", text="", icon="SOUND", placeholder="The active strip")
        if is_recorded:  # A line left over from the voice would pass for it.
            layout.label(text="What it says")
        _draw_text(
            layout, context, "Transcript (optional)" if is_recorded else "Type a line to say"
        )
        ops.draw_cast(layout, context)
        if not is_recorded:
            draw_choice(layout, panel)
        row = layout.row(align=True)
        row.scale_y = 1.6
        if progress := modal.progress():
            # A label stands where the mouse has just clicked. Blender would leave a hovered button
            # greyed out afterward, and draw whatever follows a hovered bar as a bar.
            draw_wrapped(row, context, progress[1]).active = True
            layout.progress(factor=progress[0], text=f"{progress[0]:.0%}  Esc stops")
            return
        row.operator(
            "facetalk.speak", text="Animate" if is_recorded else "Speak", icon="PLAY_SOUND"
        )
        if is_recorded:
            _draw_recognized(layout, context)
        else:
            draw_offer(layout, panel, panel.language_tag() or guess_language(panel.text))


def _character_placeholder(context: bpy.types.Context) -> str:
    """Whoever would speak, with the field left empty."""
    if rig := context.scene.facetalk.speaker(context):
        return rig.name
    return "Select a character" if characters.in_scene(context.scene) else "A new head"


def _draw_text(layout: bpy.types.UILayout, context: bpy.types.Context, prompt: str) -> None:
    panel = context.scene.facetalk
    row = layout.row(align=True)
    if panel.source == "LINE":
        row.prop(panel, "text", text="", placeholder=prompt)
    else:
        row.template_ID(panel, "block", open="text.open")
    row.prop(panel, "source", text="", icon_only=True)
    if panel.source == "BLOCK":
        row = layout.row()
        row.operator("facetalk.edit_script", text="Edit" if panel.block else "Write", icon="TEXT")
        row.prop(panel, "join_lines")
    elif (
        len(panel.text) > letters_per_line(context) - 5
    ):  # A field shows only the start of a long line.
        draw_wrapped(layout, context, panel.text)


def _draw_recognized(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = context.scene.facetalk
    if panel.heard:
        draw_wrapped(layout, context, f"Heard: {panel.heard[:600]}").active = True
        layout.operator("facetalk.correct_heard", icon="GREASEPENCIL")
    if panel.sounds in ("agitated", "subdued"):
        layout.prop(panel, "voice_mood", text=f"Sounds {panel.sounds}: show it")


class FACETALK_PT_marks(Subpanel):
    bl_label = "Marks"

    def draw(self, _: bpy.types.Context) -> None:
        for title, group in GROUPS.items():
            column = self.layout.column(align=True)
            column.label(text=title)
            grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
            for button in group:
                grid.operator("facetalk.insert_mark", text=button.label).mark = button.text


class FACETALK_PT_voice(Subpanel):
    bl_label = "Voice"

    def draw(self, context: bpy.types.Context) -> None:
        self.properties(context, "language")
        if context.scene.facetalk.sound == "VOICE":
            self.properties(context, *VOICE_SETTINGS)
            self.layout.menu("FACETALK_MT_downloads", icon="IMPORT")


class FACETALK_PT_acting(Subpanel):
    bl_label = "Acting"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row(align=True)
        row.menu("FACETALK_MT_styles", text=style_name(context.scene.facetalk.style()))
        row.operator("facetalk.save_style", text="", icon="ADD")
        self.properties(context, *AMOUNTS)
        for name in "thinking_pause", *ACTING_SETTINGS:
            self.layout.prop(context.scene.facetalk, name)
        self.properties(context, "listener")
        row = self.layout.row(align=True)
        row.prop(context.scene.facetalk, "seed")
        row.operator("facetalk.new_take", icon="FILE_REFRESH")


class FACETALK_PT_character(SidebarPanel):
    """What is done once for a character stays out of the way of what is done for each line."""

    bl_label = "Character Setup"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, _: bpy.types.Context) -> None:
        """It only holds its subpanels."""


CLASSES = (
    FACETALK_PT_main,
    FACETALK_PT_marks,
    FACETALK_PT_voice,
    FACETALK_PT_acting,
    *panel.CLASSES,
    skin_panel.FACETALK_PT_muscles,
    FACETALK_PT_character,
    *rig_panel.CLASSES,
    *skin_panel.CLASSES,
    *rigging_panel.CLASSES,
    *photo_panel.CLASSES,
)
