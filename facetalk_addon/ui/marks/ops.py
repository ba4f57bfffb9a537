"""Buttons that write the script's marks, so that nobody has to remember them."""

import re

import bpy
from bpy.props import StringProperty

from ...script.marks import MARKS, SPELLINGS, STRESS
from ..common.operators import OperatorResult
from ..speak.props import scene_props

BUTTONS = {spec.button.text: spec.button for spec in MARKS if spec.button}
GROUPS = {a.group: [b for b in BUTTONS.values() if b.group == a.group] for a in BUTTONS.values()}
_MOODS = [text for text in BUTTONS if text in SPELLINGS and SPELLINGS[text].kind == "mood"]
_OPENING_MOOD = re.compile(rf"\A(?:{'|'.join(map(re.escape, _MOODS))}) *")


def with_mark(before: str, mark: str) -> str:
    """Return the text before the cursor, with the mark written into it."""
    if mark == STRESS.text:
        return re.sub(r"(?<![\w'’*-])(\w[\w'’-]*)([^\w*]*)\Z", r"*\1*\2", before)
    if mark in _MOODS and before[-1:].strip():
        # Whoever has just typed a sentence and clicks a mood means that sentence.
        start = max((m.end() for m in re.finditer(r"[.!?] +", before)), default=0)
        return f"{before[:start]}{mark} {_OPENING_MOOD.sub('', before[start:])}"
    return f"{before} {mark} " if before[-1:].strip() else f"{before}{mark} "


class FACETALK_OT_insert_mark(bpy.types.Operator):
    """Add a mark at the end of the line, or at the Text block's cursor"""

    bl_idname = "facetalk.insert_mark"
    bl_label = "Insert Mark"
    bl_options = {"UNDO", "INTERNAL"}

    mark: StringProperty(name="Mark")

    @classmethod
    def description(cls, _: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        button = BUTTONS.get(properties.mark)
        return f"{button.tooltip if button else 'Add a mark'}. Writes {properties.mark}"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Choose a Text block first")
        panel = scene_props(context.scene)
        return panel.source == "LINE" or panel.block is not None

    def execute(self, context: bpy.types.Context) -> OperatorResult:
        panel = scene_props(context.scene)
        if panel.source == "LINE":
            panel.text = with_mark(panel.text, self.mark)
            return {"FINISHED"}
        block = panel.block
        line, column = block.current_line, block.current_character
        before = with_mark(line.body[:column], self.mark)
        line.body = before + line.body[column:]
        block.cursor_set(block.current_line_index, character=len(before.encode()))
        return {"FINISHED"}
