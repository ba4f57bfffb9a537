"""Operators whose work runs in a child process, with progress, until it ends or Esc is pressed."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import bpy

from .operators import OperatorResult, ReportingOperator, run_and_report

if TYPE_CHECKING:
    from ...runtime.background import BackgroundTask

POLL_S = 0.1
_running: list["BackgroundTask"] = []  # At most one.


def progress() -> tuple[float, str] | None:
    """Return the running task's share done and its stage, or None if no task is running."""
    return _running[0].progress if _running else None


def stop_task() -> None:
    while _running:
        _running.pop().close()


class BackgroundOperator(ReportingOperator):
    """An operator that can hand its work to a child process. Only one may do so at a time."""

    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        cls.poll_message_set("FaceTalk is at work. Wait, or press Esc")
        return not _running

    def run_task(
        self, context: bpy.types.Context, work: Callable[..., Any], finish: Callable[[Any], str]
    ) -> OperatorResult:
        """Call `work`, and report the message that `finish` makes of its result.

        After a click, `work` is pickled and runs in a child process. For a script it runs at once.
        """
        from ...runtime.background import BackgroundTask

        if not self.options.is_invoke or bpy.app.background:
            return run_and_report(self, lambda: finish(work()))
        _running.append(BackgroundTask(work))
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
