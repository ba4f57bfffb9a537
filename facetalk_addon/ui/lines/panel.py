"""The Lines subpanel: the character's lines, and what can be done to the chosen one."""

from functools import lru_cache
from typing import TYPE_CHECKING

import bpy

from ...blender.data import line_store
from ...errors import InputError
from ...formats.registry import format_of
from ...rigs.controls import PARTS
from ..common.layout import Subpanel, draw_wrapped
from ..speak.props import scene_props
from .ops import current_lines

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems


class FACETALK_PT_lines(Subpanel):
    bl_label = "Lines"

    def draw(self, context: bpy.types.Context) -> None:
        layout, props = self.layout, scene_props(context.scene)
        row = layout.row(align=True)
        row.prop(props, "start_frame")
        row.operator("facetalk.new_line", text="", icon="ADD")
        row = layout.row()
        row.prop(props, "markers", text="Markers")
        row.prop(props, "nla")
        try:
            lines = current_lines(context)
        except InputError as error:
            draw_wrapped(layout, context, str(error)).active = True
            return
        column = layout.column(align=True)
        for line in lines:
            row = column.row(align=True)
            words = _title(line.text) or line.strip or bpy.path.basename(line.audio)
            label = f"{line.start_frame}–{line.end_frame}  {words}"
            chosen = line.start_frame == props.start_frame
            row.operator(
                "facetalk.edit_line", text=label, translate=False, depress=chosen
            ).line = line.id
            row.operator("facetalk.remove_line", text="", icon="X").line = line.id
        for line in lines:
            if line.start_frame == props.start_frame:
                _draw_line_buttons(layout.column(align=True), line)
        layout.operator("facetalk.idle", text="Fill with Idling…")
        if lines:
            column = layout.column(align=True)
            column.operator("facetalk.export_character", text="Export .glb or .fbx", icon="EXPORT")
            column.operator("facetalk.export_line", text="Export Line", icon="EXPORT")


@lru_cache(maxsize=256)
def _title(text: str) -> str:
    """Return the start of a line's text, or the name of its format if it came from a file."""
    kind = format_of(text)
    return f"({kind.name})" if kind else " ".join(text[:60].split())


def _draw_line_buttons(layout: bpy.types.UILayout, line: line_store.Line) -> None:
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
    grid.operator("facetalk.redo_line", text="Redo…").line = line.id
    grid.operator("facetalk.move_line", text="Move…").line = line.id
    grid.operator("facetalk.correct_word", text="Correct Word…").line = line.id
    grid.operator("facetalk.discard_edits", text="Discard Edits…").line = line.id
    layout.separator()
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
    for part in PARTS:
        is_locked = part in line.locked
        icon: IconItems = "LOCKED" if is_locked else "UNLOCKED"
        lock = grid.operator("facetalk.lock_part", text=part.title(), icon=icon, depress=is_locked)
        lock.line, lock.part = line.id, part
