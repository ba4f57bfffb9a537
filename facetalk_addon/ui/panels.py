"""The FaceTalk tab in the 3D viewport's sidebar."""

import textwrap
from itertools import groupby

import bpy

from ..blender import characters, record
from ..errors import InputError
from ..motion.channels import CONTRACTIONS
from . import background, marks, styles, voices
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
        layout.row().prop(panel, "sound", expand=True)
        is_recorded = panel.sound != "VOICE"
        if panel.sound == "FILE":
            layout.prop(panel, "audio", text="", placeholder="A recording")
        elif panel.sound == "STRIP":
            layout.prop(panel, "strip", text="", icon="SOUND", placeholder="The active strip")
        _text(layout, context, "Transcript (optional)" if is_recorded else "Type a line to say")
        if not is_recorded:
            voices.draw_choice(layout, panel)
        row = layout.row(align=True)
        row.scale_y = 1.6
        if progress := background.progress():
            # A label stands where the mouse has just clicked. Blender would leave a hovered button
            # greyed out afterward, and draw whatever follows a hovered bar as a bar.
            _wrapped(row, context, progress[1]).active = True
            layout.progress(factor=progress[0], text=f"{progress[0]:.0%}  Esc stops")
            return
        row.operator(
            "facetalk.speak", text="Animate" if is_recorded else "Speak", icon="PLAY_SOUND"
        )
        if is_recorded:
            _findings(layout, context)
        else:
            voices.draw_offer(layout, panel)


def _text(layout: bpy.types.UILayout, context: bpy.types.Context, prompt: str) -> None:
    panel = context.scene.facetalk
    row = layout.row(align=True)
    if panel.source == "LINE":
        row.prop(panel, "text", text="", placeholder=prompt)
    else:
        row.template_ID(panel, "block", open="text.open")
    row.prop(panel, "source", text="", icon_only=True)
    if panel.source == "BLOCK":
        layout.prop(panel, "join_lines")
    elif len(panel.text) > _letters(context) - 5:  # A field shows only the start of a long line.
        _wrapped(layout, context, panel.text)


def _findings(layout: bpy.types.UILayout, context: bpy.types.Context) -> None:
    panel = context.scene.facetalk
    if panel.heard:
        _wrapped(layout, context, f"Heard: {panel.heard[:600]}").active = True
        layout.operator("facetalk.correct_heard", icon="GREASEPENCIL")
    if panel.sounds in ("agitated", "subdued"):
        layout.prop(panel, "voice_mood", text=f"Sounds {panel.sounds}: show it")


def _letters(context: bpy.types.Context) -> int:
    return max(
        10, int((context.region.width / context.preferences.system.ui_scale - 60) / LETTER_PX)
    )


def _wrapped(
    layout: bpy.types.UILayout, context: bpy.types.Context, text: str
) -> bpy.types.UILayout:
    column = layout.column(align=True)
    column.active, column.scale_y = False, 0.75
    for line in textwrap.wrap(text, _letters(context), max_lines=PREVIEW_LINES, placeholder=" …"):
        column.label(text=line, translate=False)
    return column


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
        if context.scene.facetalk.sound == "VOICE":
            self.properties(context, "rate", "pitch")
            self.layout.menu("FACETALK_MT_downloads", icon="IMPORT")


class FACETALK_PT_acting(_Subpanel):
    bl_label = "Acting"

    def draw(self, context: bpy.types.Context) -> None:
        row = self.layout.row(align=True)
        row.menu("FACETALK_MT_styles", text=styles.name_of(context.scene.facetalk.style()))
        row.operator("facetalk.save_style", text="", icon="ADD")
        self.properties(context, *AMOUNTS)
        self.layout.prop(context.scene.facetalk, "thinking_pause")
        self.layout.prop(context.scene.facetalk, "voice_mood")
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
            words = " ".join(line.text[:60].split()) or line.strip or bpy.path.basename(line.audio)
            label = f"{line.start_frame}–{line.end_frame}  {words}"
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
