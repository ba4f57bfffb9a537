"""Operators for the skin's mode, its bake and its muscles."""

import time
from collections.abc import Generator
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty

from ..common import modal
from ..common.layout import redraw_areas
from ..common.operators import ObjectOperator, OperatorResult, run_and_report
from .props import highlight_muscle, own_head

MODES = (
    ("keys", "Keys", "Blend the sculpted shape keys. The fastest"),
    ("live", "Live", "Muscles and springs, solved on each frame by geometry nodes"),
    ("baked", "Baked", "Muscles and springs with inertia, simulated over the scene's frames"),
)
SLICE_S = 0.08  # How long a bake runs between two redraws.
_bake_progress: list[float] = []


def bake_progress() -> float | None:
    """Return the share of the running bake that is done, or None if there is no bake."""
    return _bake_progress[0] if _bake_progress else None


class _OwnHeadOperator(ObjectOperator):
    bl_options = {"REGISTER", "UNDO"}
    requirement = "Choose one of FaceTalk's own heads, and let other work finish"

    @staticmethod
    def find_object(context: bpy.types.Context) -> bpy.types.Object | None:
        return None if _bake_progress or modal.progress() else own_head(context)


class FACETALK_OT_set_skin(_OwnHeadOperator):
    """Choose what moves the skin. Nothing is lost by switching"""

    bl_idname = "facetalk.set_skin"
    bl_label = "Set Skin"
    bl_options = {"UNDO"}

    mode: EnumProperty(name="Mode", description="What moves the skin", items=MODES)
    again: BoolProperty(
        name="Again", description="Bake even if the bake seems up to date", options={"SKIP_SAVE"}
    )

    @classmethod
    def description(cls, _: bpy.types.Context, properties: Any) -> str:
        about = next(about for mode, _, about in MODES if mode == properties.mode)
        return "Simulate the scene's frames again" if properties.again else about

    def _steps_for(
        self, context: bpy.types.Context, rig: bpy.types.Object
    ) -> Generator[float, None, None]:
        from ...blender.skin.modes import set_skin_in_steps

        return set_skin_in_steps(rig, self.mode, {}, context.scene, again=self.again)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        for _ in self._steps_for(context, rig):
            pass

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        if self.mode != "baked":
            return self.execute(context)
        if context.screen.is_animation_playing:
            bpy.ops.screen.animation_cancel(restore_frame=False)
        self._steps = self._steps_for(context, self.polled_object(context))
        self._timer = context.window_manager.event_timer_add(0.01, window=context.window)
        _bake_progress.append(0.0)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        """Bake a slice at each tick. No event passes: an edit or an undo would break it."""
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped. The skin is as it was")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"RUNNING_MODAL"}
        result: OperatorResult = {"CANCELLED"}
        try:
            result = run_and_report(self, self._bake_a_slice)
        finally:
            if result != {"RUNNING_MODAL"}:
                self.cancel(context)
        redraw_areas(context.screen)
        return result

    def _bake_a_slice(self) -> OperatorResult:
        until = time.monotonic() + SLICE_S
        for share in self._steps:
            _bake_progress[0] = share
            if time.monotonic() > until:
                return {"RUNNING_MODAL"}
        return {"FINISHED"}

    def cancel(self, context: bpy.types.Context) -> None:
        _bake_progress.clear()
        context.window_manager.event_timer_remove(self._timer)
        self._steps.close()
        redraw_areas(context.screen)


class FACETALK_OT_show_muscles(_OwnHeadOperator):
    """Show or hide the muscles in the viewport. They are never rendered"""

    bl_idname = "facetalk.show_muscles"
    bl_label = "Show Muscles"

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.skin import modes, objects

        if objects.under_skin(rig, objects.MUSCLES) is None:
            modes.reset_muscles(rig)
        muscles = objects.under_skin(rig, objects.MUSCLES)
        muscles.hide_viewport = not muscles.hide_viewport
        highlight_muscle(None, context)


class FACETALK_OT_apply_muscles(_OwnHeadOperator):
    """Make the muscles pull from where you have moved their ends in Edit Mode"""

    bl_idname = "facetalk.apply_muscles"
    bl_label = "Apply Moved Ends"

    def act(self, _: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.skin import modes

        modes.set_muscles(rig, modes.muscles_of(rig))


class FACETALK_OT_reset_muscles(_OwnHeadOperator):
    """Give every muscle its usual strength and ends"""

    bl_idname = "facetalk.reset_muscles"
    bl_label = "Reset Muscles"

    def act(self, _: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.skin import modes

        modes.reset_muscles(rig)
