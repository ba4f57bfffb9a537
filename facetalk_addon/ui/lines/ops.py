"""Operators on one line: move, redo, lock, discard edits, remove."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ...blender.data import line_store
from ...errors import FaceTalkError, InputError
from ...rigs.controls import PARTS
from ..common.operators import run_and_report
from ..mapping import props
from ..speak.ops import PerformOperator, find_character_again

if TYPE_CHECKING:
    from ...blender.lines.edit import Redo
    from ...motion.performance import Performance

_PART_TOOLTIPS = (
    "Jaw, lips, tongue and cheeks",
    "The brows",
    "Gaze, lids and blinks",
    "Head and neck",
)
_PART_ITEMS = [
    (part, part.title(), about) for part, about in zip(PARTS, _PART_TOOLTIPS, strict=True)
]


def _parts_property(description: str) -> Any:
    options = {"ENUM_FLAG"}
    return EnumProperty(
        name="Parts",
        description=description,
        items=_PART_ITEMS,
        default=set(PARTS),
        options=options,
    )


def find_line(context: bpy.types.Context, line_id: str) -> tuple[bpy.types.Object, line_store.Line]:
    rig = context.scene.facetalk.speaker(context)
    found = [line for line in line_store.lines(rig) if line.id == line_id] if rig else []
    if not found:
        raise InputError("That line is gone. Pick one from the Lines panel.")
    return rig, found[0]


class LineOperator(bpy.types.Operator):
    bl_options = {"UNDO", "INTERNAL"}

    line: StringProperty(name="Line", description="The line's id", options={"HIDDEN"})

    def execute(self, context: bpy.types.Context) -> set[str]:
        props.end_preview()
        return run_and_report(self, lambda: self.act(context, *find_line(context, self.line)))


class _LineDialog(LineOperator):
    """`prepare` fills the dialog in. If it returns False, there is nothing to ask."""

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        try:
            must_ask = self.prepare(context, *find_line(context, self.line))
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        self.may_wait = not bpy.app.background
        is_shown = must_ask and self.may_wait
        return (
            context.window_manager.invoke_props_dialog(self) if is_shown else self.execute(context)
        )

    def prepare(self, _context: bpy.types.Context, _rig: object, _line: line_store.Line) -> bool:
        return True


class FACETALK_OT_remove_line(_LineDialog):
    """Remove this line's keys, sound and markers. It asks what to do with keys that you edited"""

    bl_idname = "facetalk.remove_line"
    bl_label = "Remove Line"

    discard_edits: BoolProperty(
        name="Remove My Edits Too",
        description="Otherwise the keys that you changed or added stay behind",
        options={"SKIP_SAVE"},
    )

    def prepare(self, _context: object, rig: bpy.types.Object, line: line_store.Line) -> bool:
        from ...blender.lines.edit import count_edits

        return count_edits(rig, line) > 0

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: line_store.Line) -> None:
        from ...blender.lines.speak import remove_line

        remove_line(rig, line, scene=context.scene, discard_edits=self.discard_edits)


class FACETALK_OT_move_line(_LineDialog):
    """Move this line's keys, your edits, its sound and its markers together"""

    bl_idname = "facetalk.move_line"
    bl_label = "Move Line"

    start_frame: IntProperty(
        name="Start Frame", description="Where the line is to begin", default=1
    )

    def prepare(self, context: bpy.types.Context, _rig: object, _line: line_store.Line) -> bool:
        self.start_frame = context.scene.frame_current
        return True

    def act(self, context: bpy.types.Context, rig: bpy.types.Object, line: line_store.Line) -> None:
        from ...blender.lines.edit import move_line

        moved = move_line(rig, line, self.start_frame, scene=context.scene)
        context.scene.facetalk.start_frame = moved.start_frame


class FACETALK_OT_lock_part(LineOperator):
    """A locked part keeps its keys when the line is spoken again or redone"""

    bl_idname = "facetalk.lock_part"
    bl_label = "Lock Part"

    part: EnumProperty(name="Part", description="The part to lock or unlock", items=_PART_ITEMS)

    def act(self, _: bpy.types.Context, rig: bpy.types.Object, line: line_store.Line) -> None:
        from ...blender.lines.edit import lock_parts

        lock_parts(rig, line, set(line.locked) ^ {self.part})


class FACETALK_OT_discard_edits(_LineDialog):
    """Throw your edits away, and bring back the keys as they were generated"""

    bl_idname = "facetalk.discard_edits"
    bl_label = "Discard Edits"

    parts: _parts_property(
        "Whose edits to discard. Locked parts keep theirs. Shift-click for several"
    )

    def act(self, _: bpy.types.Context, rig: bpy.types.Object, line: line_store.Line) -> None:
        from ...blender.lines.edit import discard_edits

        discard_edits(rig, line, self.parts)


class RedoOperator(_LineDialog, PerformOperator):
    def execute(self, context: bpy.types.Context) -> set[str]:
        try:
            rig, line = find_line(context, self.line)
            redo = self.planned(context, line)
            audio = redo.audio(context.scene)
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        names = context.scene.name, rig.name

        def finish(performance: "Performance") -> str:
            scene, rig = find_character_again(*names, performance)
            new = redo.apply(scene, rig, performance)
            scene.facetalk.start_frame = new.start_frame
            if line.settings and scene.facetalk.seed == line.settings.seed:
                scene.facetalk.seed = redo.settings.seed
            return f"Redid frames {new.start_frame} to {new.end_frame}"

        may_wait = getattr(self, "may_wait", False)
        return self.perform(context, redo.text, redo.settings, audio, finish, may_wait=may_wait)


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

    def prepare(self, context: bpy.types.Context, _rig: object, line: line_store.Line) -> bool:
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

    def planned(self, context: bpy.types.Context, line: line_store.Line) -> "Redo":
        from ...blender.lines.edit import plan_redo

        panel, settings = context.scene.facetalk, line.settings
        if settings and self.use_panel:
            settings = panel.with_acting(settings)
        frames = (self.first, self.last) if self.use_range else None
        return plan_redo(line, None, settings, self.parts, frames, new_take=self.new_take)


CLASSES = (
    FACETALK_OT_remove_line,
    FACETALK_OT_move_line,
    FACETALK_OT_lock_part,
    FACETALK_OT_discard_edits,
    FACETALK_OT_redo_line,
)
