"""Operators whose work goes on in a child process, with progress, until it is done or Esc."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import bpy

from .operators import OperatorResult, run_and_report

if TYPE_CHECKING:
    from ...runtime.background import BackgroundTask

POLL_S = 0.1
_running: list["BackgroundTask"] = []


def progress() -> tuple[float, str] | None:
    return _running[0].progress if _running else None


def stop_task() -> None:
    while _running:
        _running.pop().close()


class BackgroundOperator(bpy.types.Operator):
    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        cls.poll_message_set("FaceTalk is at work. Wait, or press Esc")
        return not _running

    def wait_for(
        self, context: bpy.types.Context, job: "BackgroundTask", finish: Callable[[Any], str]
    ) -> OperatorResult:
        """`finish` takes the job's result, and returns a message."""
        _running.append(job)
        self._finish = finish
        self._timer = context.window_manager.event_timer_add(POLL_S, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        for area in context.screen.areas if event.type in ("TIMER", "ESC") else ():
            for region in area.regions:
                if region.type == "UI":
                    region.tag_redraw()
        if event.type == "ESC" or not _running:
            self.cancel(context)
            self.report({"INFO"}, "Stopped. Nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER" or not _running[0].is_done:
            return {"PASS_THROUGH"}
        try:
            return run_and_report(self, lambda: self._finish(_running[0].result()))
        finally:
            self.cancel(context)

    def cancel(self, context: bpy.types.Context) -> None:
        if timer := getattr(self, "_timer", None):  # A dialog may be cancelled before any work.
            context.window_manager.event_timer_remove(timer)
            stop_task()
