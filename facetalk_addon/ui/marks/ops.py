"""Buttons that write the script's marks, so that nobody has to remember them."""

import re

import bpy
from bpy.props import StringProperty

from ...script.script import EMOTIONS, GESTURES

STRESS = "*"
_FACES = (":-)", ":-(", ">:-<", "D-:", ":-|", ":-o", ";-)")
# For each group: a label, the mark, and what it does.
GROUPS = {
    "Mood": [
        (
            name.title(),
            f"[{name}]",
            f"Be {name} from the last sentence on; after a space, from here",
        )
        for name in (*EMOTIONS, "neutral")
    ],
    "Passing Look": [
        (name.title(), face, f"Look {name} here, fading to the ends of the phrase")
        for name, face in zip(EMOTIONS, _FACES, strict=True)
    ],
    "Gesture": [(name.title(), f"[{name}]", f"{name.title()} here") for name in GESTURES],
    "Timing": [
        ("Stress", STRESS, "Stress the word before"),
        ("Hesitate", "...", "Search for a word"),
        ("Pause", "[pause 0.8]", "Be silent for some seconds"),
        ("Hold Smile", "\\:)1000", "Smile in silence for some milliseconds"),
    ],
}
_OPENING_MOOD = re.compile(rf"\A\[(?:{'|'.join(EMOTIONS)}|neutral)\] *")
_TIPS = {mark: tip for group in GROUPS.values() for _, mark, tip in group}


def with_mark(before: str, mark: str) -> str:
    """The text up to the cursor, with the mark put in."""
    if mark == STRESS:
        return re.sub(r"(?<![\w'’*-])(\w[\w'’-]*)([^\w*]*)\Z", r"*\1*\2", before)
    if mark.strip("[]") in (*EMOTIONS, "neutral") and before[-1:].strip():
        # Whoever has just typed a sentence and clicks a mood means that sentence.
        start = max((m.end() for m in re.finditer(r"[.!?] +", before)), default=0)
        return f"{before[:start]}{mark} {_OPENING_MOOD.sub('', before[start:])}"
    return f"{before}{' ' * bool(before[-1:].strip())}{mark} "


class FACETALK_OT_insert_mark(bpy.types.Operator):
    """Add a mark at the end of the line, or at the Text block's cursor"""

    bl_idname = "facetalk.insert_mark"
    bl_label = "Insert Mark"
    bl_options = {"UNDO", "INTERNAL"}

    mark: StringProperty(name="Mark")

    @classmethod
    def description(cls, _: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return f"{_TIPS.get(properties.mark, 'Add a mark')}. Writes {properties.mark}"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Choose a Text block first")
        return context.scene.facetalk.source == "LINE" or context.scene.facetalk.block is not None

    def execute(self, context: bpy.types.Context) -> set[str]:
        panel = context.scene.facetalk
        if panel.source == "LINE":
            panel.text = with_mark(panel.text, self.mark)
            return {"FINISHED"}
        block = panel.block
        line, column = block.current_line, block.current_character
        before = with_mark(line.body[:column], self.mark)
        line.body = before + line.body[column:]
        block.cursor_set(block.current_line_index, character=len(before.encode()))
        return {"FINISHED"}


CLASSES = (FACETALK_OT_insert_mark,)
