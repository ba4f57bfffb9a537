"""The Correct Word dialog."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import EnumProperty, FloatProperty, StringProperty

from ...blender.data.line_store import Line
from ...blender.data.scene_time import frame_rate
from ...blender.data.typed import current_scene
from ...errors import InputError
from ...script.corrections import Correction, comparison_key, locate_corrections
from .ops import RedoOperator, current_lines, find_line

if TYPE_CHECKING:
    from ...blender.lines.edit import Redo

NO_WORDS = "This line has no known words. Give it a transcript, and speak again."
_words: list[tuple[str, str, str]] = []  # Blender does not keep a menu's strings alive itself.


def _word_items(operator: Any, context: bpy.types.Context | None) -> list[tuple[str, str, str]]:
    """Return a menu item for each word of the operator's line."""
    lines = [line for line in current_lines(context) if line.id == operator.line] if context else []
    words = (pair for line in lines for pair in enumerate(line.words))
    items = [(str(n), text, f"On frame {start:.0f}") for n, (text, start, _) in words if text]
    if items != _words:
        _words[:] = items
    return _words


def _show_correction(operator: "FACETALK_OT_correct_word", context: bpy.types.Context) -> None:
    """Fill the dialog with the correction that the chosen word already has."""
    line, fps = find_line(context, operator.line)[1], frame_rate(current_scene(context))
    known = _corrections_by_word(line).get(int(operator.word or 0), Correction(""))
    operator.say, operator.start, operator.end = known.say, known.start * fps, known.end * fps


def _corrections_by_word(line: Line) -> dict[int, Correction]:
    """Return the line's corrections, each under the index of its word."""
    known = line.settings.corrections if line.settings else ()
    return dict(locate_corrections(known, [text for text, _, _ in line.words]))


class FACETALK_OT_correct_word(RedoOperator):
    """Change how one word is pronounced, or when the mouth says it"""

    bl_idname = "facetalk.correct_word"
    bl_label = "Correct Word"

    word: EnumProperty(
        name="Word", description="The word to correct", items=_word_items, update=_show_correction
    )
    say: StringProperty(
        name="Say As", description="Another spelling, such as shiv-awn; or IPA, as in /ɹiːd/"
    )
    start: FloatProperty(
        name="Start Later", description="Frames. Less than 0 is earlier. The sound stays", step=100
    )
    end: FloatProperty(
        name="End Later", description="Frames. Less than 0 is earlier. The sound stays", step=100
    )

    def prepare(self, context: bpy.types.Context, _rig: object, line: Line) -> bool:
        now = context.scene.frame_current
        said = [(abs((a + b) / 2 - now), n) for n, (text, a, b) in enumerate(line.words) if text]
        if not said:
            raise InputError(NO_WORDS)
        self.word = str(min(said)[1])  # The word nearest the playhead.
        _show_correction(self, context)
        return True

    def plan(self, context: bpy.types.Context, line: Line) -> "Redo":
        from ...blender.lines.edit import plan_redo

        if not self.word or line.settings is None:
            raise InputError(NO_WORDS)
        number, fps = int(self.word), frame_rate(current_scene(context))
        text = line.words[number][0]
        so_far = [comparison_key(word) for word, _, _ in line.words[: number + 1]]
        occurrence = so_far.count(comparison_key(text))
        new = Correction(text, self.say.strip(), self.start / fps, self.end / fps, occurrence)
        kept = [c for c in line.settings.corrections if c != _corrections_by_word(line).get(number)]
        if new.say or new.start or new.end:
            kept.append(new)
        return plan_redo(line, line.text, replace(line.settings, corrections=tuple(kept)))
