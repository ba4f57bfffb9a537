"""The main button. A short line is done at once; a long one in the background, until Esc."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import bpy

from ..errors import InputError
from .reports import reported

if TYPE_CHECKING:
    from ..motion.model import Performance
    from ..pipeline import Settings
    from ..worker import Job

AT_ONCE_LETTERS = 400  # About a quarter of a second's work, which is less than a child's start.
POLL_S = 0.1
_running: list["Job"] = []


def progress() -> tuple[float, str] | None:
    return _running[0].progress if _running else None


def stop() -> None:
    while _running:
        _running.pop().close()


@dataclass(frozen=True)
class _Request:
    """Names, not objects: an undo during the wait would leave objects dangling."""

    scene: str
    character: str
    text: str
    start_frame: int
    seed: int

    def apply(self, performance: "Performance") -> str:
        from ..blender import lines

        scene = bpy.data.scenes.get(self.scene)
        rig = scene and scene.objects.get(self.character)
        if rig is None or lines.frame_rate(scene) != performance.fps:
            raise InputError("The character or the frame rate changed meanwhile. Speak again.")
        panel = scene.facetalk
        line = lines.apply(
            scene,
            rig,
            self.text,
            performance,
            self.start_frame,
            panel.listener,
            markers=panel.markers,
        )
        panel.seed = self.seed
        if not line.start_frame <= scene.frame_current < line.end_frame:
            scene.frame_current = line.start_frame
        return f"{rig.name} speaks on frames {line.start_frame} to {line.end_frame}. Press Space"


class _Speaks(bpy.types.Operator):
    bl_options = {"UNDO"}
    next_take = 0

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if _running:
            cls.poll_message_set("A line is on its way. Wait, or press Esc")
            return False
        cls.poll_message_set("Add a head, or choose a character")
        return context.scene.facetalk.speaker(context) is not None

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ..pipeline import perform

        request, settings, fps = self._asked(context)
        return reported(self, lambda: request.apply(perform(request.text, settings, fps=fps)))

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        from ..worker import Job

        self._request, settings, fps = self._asked(context)
        if len(self._request.text) <= AT_ONCE_LETTERS or bpy.app.background:
            return self.execute(context)
        _running.append(Job(self._request.text, settings, fps))
        self._timer = context.window_manager.event_timer_add(POLL_S, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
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
            return reported(self, lambda: self._request.apply(_running[0].result()))
        finally:
            self.cancel(context)

    def cancel(self, context: bpy.types.Context) -> None:
        context.window_manager.event_timer_remove(self._timer)
        stop()

    def _asked(self, context: bpy.types.Context) -> tuple[_Request, "Settings", float]:
        from ..blender.lines import frame_rate

        scene, panel = context.scene, context.scene.facetalk
        seed, name = panel.seed + self.next_take, panel.speaker(context).name
        request = _Request(scene.name, name, panel.script(), panel.start_frame, seed)
        return request, replace(panel.settings(), seed=seed), frame_rate(scene)


class FACETALK_OT_speak(_Speaks):
    """Say the text: key the face and add the sound. A line on the same start frame is replaced"""

    bl_idname = "facetalk.speak"
    bl_label = "Speak"


class FACETALK_OT_new_take(_Speaks):
    """Say the text again with other gestures and the same lips"""

    bl_idname = "facetalk.new_take"
    bl_label = "New Take"
    next_take = 1


CLASSES = (FACETALK_OT_speak, FACETALK_OT_new_take)
