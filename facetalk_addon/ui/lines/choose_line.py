"""Add or choose a head; go to a line, or to a new one; correct what was heard."""

import re
from contextlib import suppress
from pathlib import Path

import bpy
from bpy.props import BoolProperty

from ...blender.data import characters, line_store
from ...errors import InputError, collect_warnings
from ...formats.registry import format_of
from ..common.operators import run_and_report
from ..speak import fill_panel
from .ops import LineOperator

LONGEST_FIELD = 300  # Letters. A longer text is easier to correct in the Text Editor.


class FACETALK_OT_add_head(bpy.types.Operator):
    """Add a head that is ready to speak, at the 3D cursor"""

    bl_idname = "facetalk.add_head"
    bl_label = "Add Head"
    bl_options = {"REGISTER", "UNDO"}

    studio: BoolProperty(
        name="Camera and Lights",
        description="Add a portrait camera and lights, and look through that camera",
        default=True,
        options={"SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Switch to Object Mode first")
        return context.mode == "OBJECT"

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        if not self.properties.is_property_set("studio"):
            self.studio = not characters.in_scene(context.scene)
        return self.execute(context)

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.head import add_head, free_spot
        from ...blender.render import studio

        place = free_spot.clear_spot(context.scene, studio=self.studio)
        rig = add_head.add_head(location=place, studio=self.studio, scene=context.scene)
        for thing in context.selected_objects:
            thing.select_set(False)
        rig.select_set(True)  # Only a selected object shows its keys.
        context.view_layer.objects.active = context.scene.facetalk.character = rig
        if self.studio and context.screen:
            studio.look_through_camera(context.screen)
        return {"FINISHED"}


def other_selected_character(context: bpy.types.Context) -> bpy.types.Object | None:
    """The selected character, if the panel has another."""
    active = context.view_layer.objects.active
    selected = characters.character_of(active) if active and active.select_get() else None
    return selected if selected != context.scene.facetalk.speaker(context) else None


class FACETALK_OT_use_selected(bpy.types.Operator):
    """Make the selected character the one who speaks"""

    bl_idname = "facetalk.use_selected"
    bl_label = "Use Selected"
    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Select another character")
        return other_selected_character(context) is not None

    def execute(self, context: bpy.types.Context) -> set[str]:
        context.scene.facetalk.character = other_selected_character(context)
        return {"FINISHED"}


def next_free_frame(context: bpy.types.Context) -> int:
    frame, rig = context.scene.frame_current, context.scene.facetalk.speaker(context)
    for line in line_store.lines(rig) if rig else ():
        frame = line.end_frame + 1 if frame in line.frames else frame
    return frame


class FACETALK_OT_new_line(bpy.types.Operator):
    """Set the start frame for another line: at the playhead, or after the line that is there"""

    bl_idname = "facetalk.new_line"
    bl_label = "New Line"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        def work() -> None:
            context.scene.facetalk.start_frame = context.scene.frame_current = next_free_frame(
                context
            )

        return run_and_report(self, work)


class FACETALK_OT_edit_line(LineOperator):
    """Bring this line's text, sound, settings and start frame into the panel, to say it again"""

    bl_idname = "facetalk.edit_line"
    bl_label = "Edit Line"

    def act(self, context: bpy.types.Context, _: bpy.types.Object, line: line_store.Line) -> None:
        from ...blender.sound import sequencer

        panel = context.scene.facetalk
        panel.start_frame = context.scene.frame_current = line.start_frame
        audio = sequencer.recording_of(context.scene, line)
        if isinstance(audio, Path):
            panel.sound, panel.audio = "FILE", line.audio
        elif audio or line.strip:
            panel.sound, panel.strip = "STRIP", audio.name if audio else line.strip
        else:
            panel.sound = "VOICE"
        fill_panel.show_text(
            panel, line.text, in_block="\n" in line.text or bool(format_of(line.text))
        )
        if line.settings:
            fill_panel.show_settings(panel, line.settings)
            panel.listener = context.scene.objects.get(line.listener)
            panel.markers, panel.nla = bool(line.markers), line.nla


class FACETALK_OT_correct_heard(bpy.types.Operator):
    """Put the recognized words in the transcript's place. Correct them, add marks, and run again"""

    bl_idname = "facetalk.correct_heard"
    bl_label = "Correct the Words"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...script.parse import parse

        panel = context.scene.facetalk
        is_long = len(panel.heard) > LONGEST_FIELD
        text = re.sub(r"(?<=[^.][.?]) ", "\n", panel.heard) if is_long else panel.heard
        with suppress(InputError), collect_warnings():
            if not parse(panel.script(), needs_words=False).has_words:  # Marks alone are kept.
                text = f"{panel.script()} {text}".strip()
        fill_panel.show_text(panel, text, in_block=is_long or "\n" in text)
        panel.heard = ""
        if is_long:
            self.report({"INFO"}, f"Open '{panel.block.name}' in the Text Editor to correct it")
        return {"FINISHED"}


CLASSES = (
    FACETALK_OT_add_head,
    FACETALK_OT_use_selected,
    FACETALK_OT_edit_line,
    FACETALK_OT_correct_heard,
    FACETALK_OT_new_line,
)
