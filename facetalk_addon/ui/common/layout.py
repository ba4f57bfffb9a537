"""Base classes for the sidebar's panels, and helpers for drawing them."""

import textwrap

import bpy

LETTER_PX = 6.6


class SidebarPanel(bpy.types.Panel):
    layout: bpy.types.UILayout  # The stubs say that it may be None.
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "FaceTalk"


class Subpanel(SidebarPanel):
    """A panel under the main one, closed at first."""

    bl_parent_id = "FACETALK_PT_main"
    bl_options = {"DEFAULT_CLOSED"}

    def draw_fields(self, props: bpy.types.PropertyGroup, *names: str) -> None:
        """Draw these properties in a column, with their labels on the left."""
        column = self.layout.column(align=True)
        column.use_property_split, column.use_property_decorate = True, False
        for name in names:
            column.prop(props, name)


class SetupSubpanel(Subpanel):
    bl_parent_id = "FACETALK_PT_character"


def letters_per_line(context: bpy.types.Context) -> int:
    """Return about how many letters fit across the sidebar."""
    width = context.region.width / context.preferences.system.ui_scale
    return max(10, int((width - 60) / LETTER_PX))


def draw_wrapped(
    layout: bpy.types.UILayout, context: bpy.types.Context, text: str, most: int = 6
) -> bpy.types.UILayout:
    """Draw dimmed text on at most `most` lines. Set the returned column's `active` to undim it."""
    column = layout.column(align=True)
    column.active, column.scale_y = False, 0.75
    for line in textwrap.wrap(text, letters_per_line(context), max_lines=most, placeholder=" …"):
        column.label(text=line, translate=False)
    return column


def redraw_areas(screen: bpy.types.Screen | None) -> None:
    for area in screen.areas if screen else ():
        area.tag_redraw()
