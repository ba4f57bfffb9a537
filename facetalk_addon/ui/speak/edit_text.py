"""Open the text in a Text Editor beside the face, or start it from the recognized words."""

import re
from contextlib import suppress

import bpy

from ...errors import InputError, collect_warnings
from ..common.operators import OperatorResult
from .fill_panel import show_text
from .props import scene_props

EXAMPLE_DIALOGUE = """\
ANNA: [happy] Hello, Ben. Shall we try this together?
BEN: Gladly. Each line begins with a name, and each name gets a character.
"""
EDITOR_SHARE = 0.25  # Of the viewport's height.
MAX_FIELD_LETTERS = 300  # A longer text is easier to correct in the Text Editor.


class FACETALK_OT_edit_script(bpy.types.Operator):
    """Open the text in an editor under the viewport, for a longer script or a dialogue"""

    bl_idname = "facetalk.edit_script"
    bl_label = "Write a Script"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        props = scene_props(context.scene)
        if props.source == "LINE" or props.block is None:
            show_text(props, props.text or EXAMPLE_DIALOGUE, in_block=True)
        if area := _open_text_editor(context):
            space = area.spaces.active
            space.text, space.top, space.show_word_wrap = props.block, 0, True
        return {"FINISHED"}


def _open_text_editor(context: bpy.types.Context) -> bpy.types.Area | None:
    """Return a Text Editor that is open, or else split one off the bottom of this area."""
    areas, split = list(context.screen.areas) if context.screen else [], bpy.ops.screen.area_split
    found = next((area for area in areas if area.type == "TEXT_EDITOR"), None)
    if found or context.area is None or not split.poll():  # type: ignore[call-arg]
        return found
    split(direction="HORIZONTAL", factor=EDITOR_SHARE)
    if added := next((area for area in context.screen.areas if area not in areas), None):
        added.type = "TEXT_EDITOR"
        added.spaces.active.show_syntax_highlight = False
    return added


class FACETALK_OT_correct_heard(bpy.types.Operator):
    """Put the recognized words in the transcript's place. Correct them, add marks, and run again"""

    bl_idname = "facetalk.correct_heard"
    bl_label = "Correct the Words"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        from ...script.parse import parse

        props = scene_props(context.scene)
        is_long = len(props.heard) > MAX_FIELD_LETTERS
        text = re.sub(r"(?<=[^.][.?]) ", "\n", props.heard) if is_long else props.heard
        with suppress(InputError), collect_warnings():
            if not parse(props.script(), needs_words=False).has_words:  # Marks alone are kept.
                text = f"{props.script()} {text}".strip()
        show_text(props, text, in_block=is_long or "\n" in text)
        props.heard = ""
        if is_long:
            self.report({"INFO"}, f"Open '{props.block.name}' in the Text Editor to correct it")
        return {"FINISHED"}
