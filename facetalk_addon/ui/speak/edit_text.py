"""Write a script of several lines, in a Text Editor beside the face."""

import bpy

from . import fill_panel

EXAMPLE_DIALOGUE = """\
ANNA: [happy] Hello, Ben. Shall we try this together?
BEN: Gladly. Each line begins with a name, and each name gets a character.
"""
EDITOR_SHARE = 0.25  # Of the viewport's height.


class FACETALK_OT_edit_script(bpy.types.Operator):
    """Open the text in an editor under the viewport, for a longer script or a dialogue"""

    bl_idname = "facetalk.edit_script"
    bl_label = "Write a Script"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        panel = context.scene.facetalk
        if panel.source == "LINE" or panel.block is None:
            fill_panel.show_text(panel, panel.text or EXAMPLE_DIALOGUE, in_block=True)
        if area := _open_text_editor(context):
            space = area.spaces.active
            space.text, space.top = panel.block, 0
            space.show_word_wrap = True
        return {"FINISHED"}


def _open_text_editor(context: bpy.types.Context) -> bpy.types.Area | None:
    """One that is open, or else the lower part of this area."""
    areas = list(context.screen.areas) if context.screen else []
    found = next((area for area in areas if area.type == "TEXT_EDITOR"), None)
    if found or context.area is None or not bpy.ops.screen.area_split.poll():
        return found
    bpy.ops.screen.area_split(direction="HORIZONTAL", factor=EDITOR_SHARE)
    if added := next((area for area in context.screen.areas if area not in areas), None):
        added.type = "TEXT_EDITOR"
        added.spaces.active.show_syntax_highlight = False
    return added


CLASSES = (FACETALK_OT_edit_script,)
