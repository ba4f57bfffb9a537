"""Operators for the skin's mode, its bake and its muscles."""

import time
from collections.abc import Generator
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from ..common import modal
from ..common.operators import run_and_report
from . import props
from .props import own_head

MODES = (
    ("keys", "Keys", "Blend the sculpted shape keys. The fastest"),
    ("live", "Live", "Muscles and springs, solved on each frame by geometry nodes"),
    ("baked", "Baked", "Muscles and springs with inertia, simulated over the scene's frames"),
)
SLICE_S = 0.08  # Of baking, between two redraws.
_bake_progress: list[float] = []


def bake_progress() -> float | None:
    return _bake_progress[0] if _bake_progress else None


class _HeadOperator(bpy.types.Operator):
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        cls.poll_message_set("Choose one of FaceTalk's own heads, and let other work finish")
        return own_head(context) is not None and not _bake_progress and not modal.progress()


class FACETALK_OT_set_skin(_HeadOperator):
    bl_idname = "facetalk.set_skin"
    bl_label = "Set Skin"
    bl_description = "Choose what moves the skin. Nothing is lost by switching"
    bl_options = {"UNDO"}

    mode: EnumProperty(name="Mode", description="What moves the skin", items=MODES)
    again: BoolProperty(
        name="Again", description="Bake even if the bake seems up to date", options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, _: bpy.types.Context, properties: Any) -> str:
        about = next(about for mode, _, about in MODES if mode == properties.mode)
        return "Simulate the scene's frames again" if properties.again else about

    def _begin(self, context: bpy.types.Context) -> Generator[float, None, None]:
        from ...blender.skin.modes import set_skin_in_steps

        return set_skin_in_steps(own_head(context), self.mode, {}, context.scene, again=self.again)

    def execute(self, context: bpy.types.Context) -> set[str]:
        def work() -> None:
            for _ in self._begin(context):
                pass

        return run_and_report(self, work)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        if self.mode != "baked":
            return self.execute(context)
        if context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        self._steps = self._begin(context)
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        _bake_progress.append(0.0)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        """It takes every event: an edit or an undo would pull the scene from under it."""
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped. The skin is as it was")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"RUNNING_MODAL"}
        self._is_over = True  # Unless the slice ends with work left.
        try:
            status = run_and_report(self, self._work_a_slice)
        finally:
            if self._is_over:
                self.cancel(context)
        _redraw(context)
        return status if self._is_over else {"RUNNING_MODAL"}

    def _work_a_slice(self) -> None:
        until = time.monotonic() + SLICE_S
        for _bake_progress[0] in self._steps:
            if time.monotonic() > until:
                self._is_over = False
                return

    def cancel(self, context: bpy.types.Context) -> None:
        _bake_progress.clear()
        context.window_manager.event_timer_remove(self._timer)
        self._steps.close()
        _redraw(context)


def _redraw(context: bpy.types.Context) -> None:
    for area in context.screen.areas if context.screen else ():
        area.tag_redraw()


class FACETALK_OT_show_muscles(_HeadOperator):
    bl_idname = "facetalk.show_muscles"
    bl_label = "Show Muscles"
    bl_description = "Show or hide the muscles in the viewport. They are never rendered"

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.skin import modes, objects

        def work() -> None:
            rig = own_head(context)
            if objects.under_skin(rig, objects.MUSCLES) is None:
                modes.reset_muscles(rig)
            thing = objects.under_skin(rig, objects.MUSCLES)
            assert thing
            thing.hide_viewport = not thing.hide_viewport
            props.highlight_muscle(None, context)

        return run_and_report(self, work)


class FACETALK_OT_apply_muscles(_HeadOperator):
    bl_idname = "facetalk.apply_muscles"
    bl_label = "Apply Moved Ends"
    bl_description = "Make the muscles pull from where you have moved their ends in Edit Mode"

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.skin import modes

        rig = own_head(context)
        return run_and_report(self, lambda: modes.set_muscles(rig, modes.muscles_of(rig)))


class FACETALK_OT_reset_muscles(_HeadOperator):
    bl_idname = "facetalk.reset_muscles"
    bl_label = "Reset Muscles"
    bl_description = "Give every muscle its usual strength and ends"

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.skin import modes

        return run_and_report(self, lambda: modes.reset_muscles(own_head(context)))


CLASSES = (
    FACETALK_OT_set_skin,
    FACETALK_OT_show_muscles,
    FACETALK_OT_apply_muscles,
    FACETALK_OT_reset_muscles,
)
