"""The main button. A short line of eSpeak's is done at once; all else in the background."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy

from ...blender import compat
from ...blender.data import characters, line_store
from ...blender.lines import overlaps
from ...blender.lines.request import LineRequest
from ...errors import FaceTalkError, InputError
from ...speech.voices import catalog
from ..common.modal import BackgroundOperator
from ..common.operators import run_and_report
from ..dialogue import ops
from ..mapping import props

if TYPE_CHECKING:
    from ...motion.performance import Performance
    from ...settings import Settings

MAX_FOREGROUND_LETTERS = 400  # A quarter of a second of eSpeak's: less than a child's start.


@dataclass(frozen=True)
class SpeakRequest:
    """Names, not objects: an undo during the wait would leave objects dangling."""

    scene: str
    character: str  # If empty, a head is added.
    text: str
    start_frame: int
    settings: "Settings"
    file: Path | None
    strip: tuple[str, int, int] | None  # Its name and its span.

    def apply(self, performance: "Performance") -> str:
        from ...blender.lines import speak
        from ...blender.render import studio
        from ...motion.agitation import mood_of

        if performance.people:
            scene = find_scene_again(self.scene, performance)
            is_first = not characters.in_scene(scene)
            made = speak.key_dialogue(scene, self._on(scene), performance, add_heads=True)
            who, line = f"{' and '.join(made)} speak", next(iter(made.values()))
            if is_first and bpy.context.screen:
                studio.look_through_camera(bpy.context.screen, is_wide=True)
            if scene.facetalk.speaker(bpy.context) is None:
                scene.facetalk.character = overlaps.dialogue_lines(line.dialogue)[0][0]
        else:
            scene, rig = find_character_again(
                self.scene, self.character or self._new_head(), performance
            )
            who, line = (
                f"{rig.name} speaks",
                speak.key_line(scene, rig, self._on(scene), performance),
            )
        panel = scene.facetalk
        panel.seed, panel.start_frame = self.settings.seed, line.start_frame
        panel.heard, panel.sounds = performance.heard or "", mood_of(performance.agitation)
        if not line.start_frame <= scene.frame_current < line.end_frame:
            scene.frame_current = line.start_frame
        return f"{who} on frames {line.start_frame} to {line.end_frame}. Press Space"

    def _on(self, scene: bpy.types.Scene) -> LineRequest:
        strip = next(
            (s for s in compat.all_strips(scene) if _strip_identity(s) == self.strip), None
        )
        if self.strip and strip is None:
            raise InputError("The strip was moved or removed meanwhile. Animate again.")
        panel = scene.facetalk
        more = {"markers": panel.markers, "audio": self.file or strip, "nla": panel.nla}
        return LineRequest(
            self.text, self.start_frame, panel.listener, settings=self.settings, **more
        )

    def _new_head(self) -> str:
        """Only now, so that a refused file leaves the scene as it was."""
        if characters.in_scene(bpy.context.scene):
            raise InputError("Several characters could say this. Select one first.")
        if bpy.context.mode != "OBJECT" or bpy.context.scene.name != self.scene:
            raise InputError("The scene has no character. In Object Mode, add a head first.")
        bpy.ops.facetalk.add_head()
        return bpy.context.scene.facetalk.character.name


def _strip_identity(strip: Any) -> tuple[str, int, int]:
    return strip.name, *compat.audible_span(strip)


def find_scene_again(name: str, performance: "Performance") -> bpy.types.Scene:
    from ...blender.data.scene_time import frame_rate

    props.end_preview()
    scene = bpy.data.scenes.get(name)
    if scene is None or frame_rate(scene) != performance.fps:
        raise InputError("The scene or its frame rate changed meanwhile. Speak again.")
    return scene


def find_character_again(
    scene_name: str, character: str, performance: "Performance"
) -> tuple[bpy.types.Scene, bpy.types.Object]:
    scene = find_scene_again(scene_name, performance)
    if character not in scene.objects:
        raise InputError("The character was renamed or removed meanwhile. Speak again.")
    return scene, scene.objects[character]


class PerformOperator(BackgroundOperator):
    def perform(
        self,
        context: bpy.types.Context,
        text: str,
        settings: "Settings",
        audio: Any,
        finish: Callable[["Performance"], str],
        *,
        may_wait: bool,
    ) -> set[str]:
        from ...blender.data.scene_time import frame_rate
        from ...blender.sound import decode_audio
        from ...pipeline import perform
        from ...runtime.background import BackgroundTask

        try:
            sound = decode_audio.decode(context.scene, audio)
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        options: dict[str, Any] = {"audio": sound, "fps": frame_rate(context.scene)}
        voice = settings.voice
        is_built_in = catalog.is_built_in(voice) if voice else not catalog.downloaded()
        is_quick = audio is None and is_built_in and len(text) <= MAX_FOREGROUND_LETTERS
        if may_wait and not is_quick:
            return self.wait_for(
                context, BackgroundTask(perform, text, settings, **options), finish
            )
        return run_and_report(self, lambda: finish(perform(text, settings, **options)))


class SpeakOperator(PerformOperator):
    bl_options = {"UNDO"}
    next_take = 0

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Several characters could say this. Select one")
        panel = context.scene.facetalk
        is_cast = panel.speaker(context) is not None or bool(ops.speaker_names(panel))
        return is_cast or not characters.in_scene(context.scene)

    def execute(self, context: bpy.types.Context) -> set[str]:
        return self.start(context, may_wait=False)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        return self.start(context, may_wait=not bpy.app.background)

    def start(self, context: bpy.types.Context, *, may_wait: bool) -> set[str]:
        from ...blender.character.mapping_store import mapped_rig
        from ...blender.sound.sequencer import belongs_to

        scene, panel = context.scene, context.scene.facetalk
        rig, text = panel.speaker(context), panel.script()
        try:
            audio = panel.recording()
            file, strip = (
                (audio, None) if panel.sound != "STRIP" else (None, _strip_identity(audio))
            )
            settings = replace(panel.settings(), seed=panel.seed + self.next_take)
            for old in line_store.lines(rig) if rig else ():
                is_again = belongs_to(audio, old) if strip else old.start_frame == panel.start_frame
                if is_again and old.settings:
                    speaker = old.settings.speaker if old.text == text else None
                    settings = replace(
                        settings, corrections=old.settings.corrections, speaker=speaker
                    )
            if (
                audio and rig and not ops.speaker_names(panel)
            ):  # Do not keep the user waiting for a refusal.
                mapped_rig(characters.require_character(rig)).check()
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        order = SpeakRequest(
            scene.name, rig.name if rig else "", text, panel.start_frame, settings, file, strip
        )
        return self.perform(context, text, settings, audio, order.apply, may_wait=may_wait)


class FACETALK_OT_speak(SpeakOperator):
    """Key the face to the text or the recording. A line on the same start frame is replaced"""

    bl_idname = "facetalk.speak"
    bl_label = "Speak"


class FACETALK_OT_new_take(SpeakOperator):
    """Act the line again with other gestures and the same lips"""

    bl_idname = "facetalk.new_take"
    bl_label = "New Take"
    next_take = 1


CLASSES = (FACETALK_OT_speak, FACETALK_OT_new_take)
