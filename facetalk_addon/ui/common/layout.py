"""What the panels and dialogs share."""

import textwrap
from typing import Any

import bpy
from bpy.props import StringProperty

LETTER_PX = 6.6


class SidebarPanel(bpy.types.Panel):
    layout: bpy.types.UILayout  # The stubs say that it may be None.
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "FaceTalk"


class Subpanel(SidebarPanel):
    bl_parent_id = "FACETALK_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def properties(self, context: bpy.types.Context, *names: str) -> None:
        column = self.layout.column(align=True)
        column.use_property_split, column.use_property_decorate = True, False
        for name in names:
            column.prop(context.scene.facetalk, name)


class CharacterSubpanel(Subpanel):
    bl_parent_id = "FACETALK_PT_character"


def file_filter(*suffixes: str) -> Any:
    """A file browser's filter."""
    pattern = ";".join(f"*{suffix}" for suffix in sorted(suffixes))
    return StringProperty(description="The files to show", default=pattern, options={"HIDDEN"})


def letters_per_line(context: bpy.types.Context) -> int:
    """How many fit across the sidebar."""
    width = context.region.width / context.preferences.system.ui_scale
    return max(10, int((width - 60) / LETTER_PX))


def draw_wrapped(
    layout: bpy.types.UILayout, context: bpy.types.Context, text: str, most: int = 6
) -> bpy.types.UILayout:
    column = layout.column(align=True)
    column.active, column.scale_y = False, 0.75
    for line in textwrap.wrap(text, letters_per_line(context), max_lines=most, placeholder=" …"):
        column.label(text=line, translate=False)
    return column
