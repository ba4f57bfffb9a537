"""The FaceTalk tab in the 3D viewport's sidebar."""

import textwrap
from itertools import groupby

import bpy

from ..blender import characters, record
from ..errors import InputError
from ..motion.channels import CONTRACTIONS
from . import marks, speaking, styles
from .properties import AMOUNTS

LETTER_PX = 6.6
PREVIEW_LINES = 6


class _InSidebar(bpy.types.Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "FaceTalk"


class FACETALK_PT_main(_InSidebar):
    bl_label = "FaceTalk"

    def draw(self, context: bpy.types.Context) -> None:
        layout, panel = self.layout, context.scene.facetalk
        has_speaker = panel.speaker(context) is not None
        row = layout.row(align=True)
        if has_speaker or characters.in_scene(context.scene):
            row.prop(panel, "character", text="", icon="USER", placeholder="The selected head")
            row.operator("facetalk.add_head", text="", icon="ADD")
        else:
            row.scale_y = 1.6
            row.operator("facetalk.add_head", icon="USER")
        layout.row().prop(panel, "source", expand=True)
        if panel.source == "LINE":
            layout.prop(panel, "text", text="", placeholder="Type a line to say")
            _whole_text(layout, context, panel.text)
        else:
            layout.template_ID(panel, "block", open="text.open")
            layout.prop(panel, "join_lines")
        layout.prop(panel, "voice")
        row = layout.row(align=True)
        row.scale_y = 1.6
        if progress := speaking.progress():
            row.progress(factor=progress[0], text=f"{progress[1]}… Esc stops")
        else:
            row.operator("facetalk.speak", icon="PLAY_SOUND")


def _whole_text(layout: bpy.types.UILayout, context: bpy.types.Context, text: str) -> None:
    """A field shows only the start of a long line."""
    letters = max(
        10, int((context.region.width / context.preferences.system.ui_scale - 60) / LETTER_PX)
    )
    if len(text) > letters:
        column = layout.column(align=True)
        column.active, column.scale_y = False, 0.75
        for line in textwrap.wrap(text, letters, max_lines=PREVIEW_LINES, placeholder=" …"):
            column.label(text=line, translate=False)


class _Subpanel(_InSidebar):
    bl_parent_id = "FACETALK_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def properties(self, context: bpy.types.Context, *names: str) -> None:
        column = self.layout.column(align=True)
        column.use_property_split, column.use_property_decorate = True, False
        for name in names:
            column.prop(context.scene.facetalk, name)


class FACETALK_PT_marks(_Subpanel):
    bl_label = "Marks"

    def draw(self, _: bpy.types.Context) -> None:
        for title, group in marks.GROUPS.items():
            column = self.layout.column(align=True)
            column.label(text=title)
            grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
            for label, mark, _tip in group:
                grid.operator("facetalk.insert_mark", text=label).mark = mark


class FACETALK_PT_voice(_Subpanel):
    bl_label = "Voice"

    def draw(self, context: bpy.types.Context) -> None:
        self.properties(context, "language")
        self.properties(context, "rate", "pitch")


class FACETALK_PT_acting(_Subpanel):
    bl_label = "Acting"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row(align=True)
        row.menu("FACETALK_MT_styles", text=styles.name_of(context.scene.facetalk.style()))
        row.operator("facetalk.save_style", text="", icon="ADD")
        self.properties(context, *AMOUNTS)
        self.layout.prop(context.scene.facetalk, "thinking_pause")
        self.properties(context, "listener")
        row = self.layout.row(align=True)
        row.prop(context.scene.facetalk, "seed")
        row.operator("facetalk.new_take", icon="FILE_REFRESH")


class FACETALK_PT_lines(_Subpanel):
    bl_label = "Lines"

    def draw(self, context: bpy.types.Context) -> None:
        panel = context.scene.facetalk
        self.layout.prop(panel, "start_frame")
        self.layout.prop(panel, "markers")
        rig, column = panel.speaker(context), self.layout.column(align=True)
        try:
            lines = record.lines(rig) if rig else []
        except InputError as error:
            column.label(text=str(error), icon="ERROR")
            return
        for line in lines:
            row = column.row(align=True)
            label = f"{line.start_frame}–{line.end_frame}  {' '.join(line.text[:60].split())}"
            chosen = line.start_frame == panel.start_frame
            row.operator(
                "facetalk.edit_line", text=label, translate=False, depress=chosen
            ).line = line.id
            row.operator("facetalk.remove_line", text="", icon="X").line = line.id


class FACETALK_PT_muscles(_Subpanel):
    bl_label = "Muscles"

    def draw(self, context: bpy.types.Context) -> None:
        rig = context.scene.facetalk.speaker(context)
        for part, muscles in groupby(CONTRACTIONS if rig else (), lambda muscle: muscle.part):
            column = self.layout.column(align=True)
            column.label(text=part)
            for name in (muscle.name for muscle in muscles if muscle.name in rig):
                column.prop(rig, f'["{name}"]', text=name.replace("_", " ").title(), slider=True)


CLASSES = (
    FACETALK_PT_main,
    FACETALK_PT_marks,
    FACETALK_PT_voice,
    FACETALK_PT_acting,
    FACETALK_PT_lines,
    FACETALK_PT_muscles,
)
