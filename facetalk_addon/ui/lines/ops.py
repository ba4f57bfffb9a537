"""Start a new line, or edit, remove, move, lock or redo one, or discard its edits."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ...blender.data import line_store
from ...blender.data.line_store import Line
from ...blender.data.typed import current_scene
from ...errors import InputError
from ...formats.registry import format_of
from ...rigs.controls import PARTS
from ..common.operators import (
    OperatorResult,
    Outcome,
    ReportingOperator,
    end_preview,
    run_and_report,
)
from ..speak import fill_panel
from ..speak.ops import PerformOperator, find_character_again
from ..speak.props import current_character, scene_props

if TYPE_CHECKING:
    from ...blender.lines.edit import Redo
    from ...motion.performance import Performance

_PART_TOOLTIPS = {
    "lips": "Jaw, lips, tongue and cheeks",
    "brows": "The brows",
    "eyes": "Gaze, lids and blinks",
    "head": "Head and neck",
}
_PART_ITEMS = [(part, part.title(), _PART_TOOLTIPS[part]) for part in PARTS]


def _parts_property(about: str) -> Any:
    return EnumProperty(
        name="Parts",
        description=about,
        items=_PART_ITEMS,
        default=set(PARTS),
        options={"ENUM_FLAG"},
    )


def current_lines(context: bpy.types.Context) -> list[Line]:
    """Return the lines of the character that the sidebar acts on."""
    return line_store.lines(rig) if (rig := current_character(context)) else []


def next_free_frame(context: bpy.types.Context) -> int:
    """Return the playhead's frame, or the first one after it on which the character has no line."""
    frame = context.scene.frame_current
    for line in current_lines(context):
        if frame in line.frames:
            frame = line.end_frame + 1
    return frame


def find_line(context: bpy.types.Context, line_id: str) -> tuple[bpy.types.Object, Line]:
    """Return the current character and its line with this id, or raise if that is gone."""
    found = [line for line in current_lines(context) if line.id == line_id]
    if not (rig := current_character(context)) or not found:
        raise InputError("That line is gone. Pick one from the Lines panel.")
    return rig, found[0]


class FACETALK_OT_new_line(ReportingOperator):
    """Set the start frame for another line: at the playhead, or after the line that is there"""

    bl_idname = "facetalk.new_line"
    bl_label = "New Line"
    bl_options = {"UNDO", "INTERNAL"}

    def run(self, context: bpy.types.Context) -> None:
        frame = next_free_frame(context)
        scene_props(context.scene).start_frame = context.scene.frame_current = frame


class _LineOperator(ReportingOperator):
    """An operator that does its work in `act`, on the line whose id it is given."""

    bl_options = {"UNDO", "INTERNAL"}

    line: StringProperty(name="Line", description="The line's id", options={"HIDDEN"})

    def run(self, context: bpy.types.Context) -> Outcome:
        end_preview()
        return self.act(context, *find_line(context, self.line))

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: Line, /) -> Outcome:
        raise NotImplementedError


class _LineDialog(_LineOperator):
    """A line operator that first asks for its properties in a dialog."""

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        def ask() -> OperatorResult:
            if self.prepare(context, *find_line(context, self.line)) and not bpy.app.background:
                return context.window_manager.invoke_props_dialog(self)
            return self.execute(context)

        return run_and_report(self, ask)

    def prepare(self, context: bpy.types.Context, rig: bpy.types.Object, line: Line, /) -> bool:
        """Fill the dialog in, and return whether there is anything to ask."""
        return True


class FACETALK_OT_edit_line(_LineOperator):
    """Bring this line's text, sound, settings and start frame into the panel, to say it again"""

    bl_idname = "facetalk.edit_line"
    bl_label = "Edit Line"

    def act(self, context: bpy.types.Context, _: bpy.types.Object, line: Line) -> None:
        from ...blender.sound import sequencer

        scene, props = current_scene(context), scene_props(context.scene)
        props.start_frame = scene.frame_current = line.start_frame
        audio = sequencer.recording_of(scene, line)
        if isinstance(audio, Path):
            props.sound, props.audio = "FILE", line.audio
        elif audio or line.strip:
            props.sound, props.strip = "STRIP", audio.name if audio else line.strip
        else:
            props.sound = "VOICE"
        in_block = "\n" in line.text or bool(format_of(line.text))
        fill_panel.show_text(props, line.text, in_block=in_block)
        if line.settings:
            fill_panel.show_settings(props, line.settings)
            props.listener = scene.objects.get(line.listener)
            props.markers, props.nla = bool(line.markers), line.nla


class FACETALK_OT_remove_line(_LineDialog):
    """Remove this line's keys, sound and markers. It asks what to do with keys that you edited"""

    bl_idname = "facetalk.remove_line"
    bl_label = "Remove Line"

    discard_edits: BoolProperty(
        name="Remove My Edits Too",
        description="Otherwise the keys that you changed or added stay behind",
        options={"SKIP_SAVE"},
    )

    def prepare(self, _context: object, rig: bpy.types.Object, line: Line) -> bool:
        from ...blender.lines.edit import count_edits

        return count_edits(rig, line) > 0

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: Line) -> None:
        from ...blender.lines.speak import remove_line

        remove_line(rig, line, scene=context.scene, discard_edits=self.discard_edits)


class FACETALK_OT_move_line(_LineDialog):
    """Move this line's keys, your edits, its sound and its markers together"""

    bl_idname = "facetalk.move_line"
    bl_label = "Move Line"

    start_frame: IntProperty(
        name="Start Frame", description="Where the line is to begin", default=1
    )

    def prepare(self, context: bpy.types.Context, _rig: object, _line: Line) -> bool:
        self.start_frame = context.scene.frame_current
        return True

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: Line) -> None:
        from ...blender.lines.edit import move_line

        moved = move_line(rig, line, self.start_frame, scene=context.scene)
        scene_props(context.scene).start_frame = moved.start_frame


class FACETALK_OT_lock_part(_LineOperator):
    """A locked part keeps its keys when the line is spoken again or redone"""

    bl_idname = "facetalk.lock_part"
    bl_label = "Lock Part"

    part: EnumProperty(name="Part", description="The part to lock or unlock", items=_PART_ITEMS)

    def act(self, _: bpy.types.Context, rig: bpy.types.Object, line: Line) -> None:
        from ...blender.lines.edit import lock_parts

        lock_parts(rig, line, set(line.locked) ^ {self.part})


class FACETALK_OT_discard_edits(_LineDialog):
    """Throw your edits away, and bring back the keys as they were generated"""

    bl_idname = "facetalk.discard_edits"
    bl_label = "Discard Edits"

    parts: _parts_property(
        "Whose edits to discard. Locked parts keep theirs. Shift-click for several"
    )

    def act(self, _: bpy.types.Context, rig: bpy.types.Object, line: Line) -> None:
        from ...blender.lines.edit import discard_edits

        discard_edits(rig, line, self.parts)


class RedoOperator(_LineDialog, PerformOperator):
    """A dialog that performs a line again, in the way that its `plan` returns."""

    def plan(self, context: bpy.types.Context, line: Line) -> "Redo":
        raise NotImplementedError

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: Line) -> OperatorResult:
        redo, names = self.plan(context, line), (context.scene.name, rig.name)

        def finish(performance: "Performance") -> str:
            scene, rig = find_character_again(*names, performance)
            new, props = redo.apply(scene, rig, performance), scene_props(scene)
            props.start_frame = new.start_frame
            if line.settings and props.seed == line.settings.seed:
                props.seed = redo.settings.seed
            return f"Redid frames {new.start_frame} to {new.end_frame}"

        audio = redo.audio(current_scene(context))
        return self.perform(context, redo.text, redo.settings, audio, finish)


class FACETALK_OT_redo_line(RedoOperator):
    """Generate this line again, or only some parts or frames of it. Your edits stay"""

    bl_idname = "facetalk.redo_line"
    bl_label = "Redo Line"

    parts: _parts_property("What to generate again. Shift-click for several")
    new_take: BoolProperty(name="New Take", description="Act it with other gestures", default=True)
    use_panel: BoolProperty(
        name="Use the Acting Panel",
        description="Take the amounts that are set under Acting, in place of the line's own",
        default=True,
    )
    use_range: BoolProperty(name="Only Frames", description="Leave the rest of the line as it is")
    first: IntProperty(name="From", description="The first frame to redo")
    last: IntProperty(name="To", description="The last frame to redo")

    def prepare(self, context: bpy.types.Context, _rig: object, line: Line) -> bool:
        scene = context.scene
        self.use_range, self.first, self.last = False, line.start_frame, line.end_frame
        if scene.use_preview_range and scene.frame_preview_start in line.frames:
            self.first, self.last = scene.frame_preview_start, scene.frame_preview_end
        return True

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.row().prop(self, "parts")
        for name in "new_take", "use_panel", "use_range":
            self.layout.prop(self, name)
        row = self.layout.row(align=True)
        row.enabled = self.use_range
        row.prop(self, "first")
        row.prop(self, "last")

    def plan(self, context: bpy.types.Context, line: Line) -> "Redo":
        from ...blender.lines.edit import plan_redo

        props, settings = scene_props(context.scene), line.settings
        if settings and self.use_panel:
            settings = props.with_acting(settings)
        frames = (self.first, self.last) if self.use_range else None
        return plan_redo(line, None, settings, self.parts, frames, new_take=self.new_take)
