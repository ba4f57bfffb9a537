"""The Speak button. A short line of eSpeak's is done at once, and any other in a child process."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy

from ...blender import compat
from ...blender.data import characters, line_store
from ...blender.data.scene_time import frame_rate
from ...blender.data.typed import current_scene
from ...blender.lines import overlaps
from ...blender.lines.request import LineRequest
from ...errors import InputError
from ...settings import Settings
from ...speech.voices import catalog
from ..common.modal import BackgroundOperator
from ..common.operators import OperatorResult, end_preview, run_and_report
from .cast import speaker_names
from .props import current_character, scene_props

if TYPE_CHECKING:
    from ...motion.performance import Performance

MAX_FOREGROUND_LETTERS = 400  # eSpeak needs a quarter of a second: less than a child's start.


@dataclass(frozen=True)
class PendingLine:
    """A line to key once its performance is ready.

    It holds names, not objects: an undo during the wait would leave objects dangling.
    """

    scene: str
    character: str  # If empty, a head is added.
    text: str
    start_frame: int
    settings: Settings
    file: Path | None
    strip: tuple[str, int, int] | None = None  # Its name and its span.

    def key(self, performance: "Performance") -> str:
        """Key the performance, show its line in the panel, and return a message for the user."""
        from ...blender.lines import speak
        from ...blender.render import studio
        from ...motion.agitation import mood_of

        if performance.people:
            scene = find_scene_again(self.scene, performance)
            is_first = not characters.in_scene(scene)
            made = speak.key_dialogue(scene, self._line_request(scene), performance, add_heads=True)
            who, line = f"{' and '.join(made)} speak", next(iter(made.values()))
            if is_first and bpy.context.screen:
                studio.look_through_camera(bpy.context.screen, is_wide=True)
            if scene_props(scene).speaker(bpy.context) is None:
                scene_props(scene).character = overlaps.dialogue_lines(line.dialogue)[0][0]
        else:
            name = self.character or self._add_head()
            scene, rig = find_character_again(self.scene, name, performance)
            line = speak.key_line(scene, rig, self._line_request(scene), performance)
            who = f"{rig.name} speaks"
        props = scene_props(scene)
        props.seed, props.start_frame = self.settings.seed, line.start_frame
        props.heard, props.sounds = performance.heard or "", mood_of(performance.agitation)
        if not line.start_frame <= scene.frame_current < line.end_frame:
            scene.frame_current = line.start_frame
        return f"{who} on frames {line.start_frame} to {line.end_frame}. Press Space"

    def _line_request(self, scene: bpy.types.Scene) -> LineRequest:
        strips = (
            strip for strip in compat.all_strips(scene) if _name_and_span(strip) == self.strip
        )
        strip, props = next(strips, None), scene_props(scene)
        if self.strip and strip is None:
            raise InputError("The strip was moved or removed meanwhile. Animate again.")
        more = {"markers": props.markers, "audio": self.file or strip, "nla": props.nla}
        return LineRequest(
            self.text, self.start_frame, props.listener, settings=self.settings, **more
        )

    def _add_head(self) -> str:
        """Add a head and return its name. This comes late, so that a refused line adds nothing."""
        scene = current_scene()
        if characters.in_scene(scene):
            raise InputError("Several characters could say this. Select one first.")
        if bpy.context.mode != "OBJECT" or scene.name != self.scene:
            raise InputError("The scene has no character. In Object Mode, add a head first.")
        bpy.ops.facetalk.add_head()  # type: ignore[attr-defined]
        return scene_props(scene).character.name


def _name_and_span(strip: Any) -> tuple[str, int, int]:
    return strip.name, *compat.audible_span(strip)


def find_scene_again(name: str, performance: "Performance") -> bpy.types.Scene:
    """Return the scene after a wait, or raise if the performance no longer fits it."""
    end_preview()
    scene = bpy.data.scenes.get(name)
    if scene is None or frame_rate(scene) != performance.fps:
        raise InputError("The scene or its frame rate changed meanwhile. Speak again.")
    return scene


def find_character_again(
    scene_name: str, character: str, performance: "Performance"
) -> tuple[bpy.types.Scene, bpy.types.Object]:
    """Return the scene and the character after a wait, or raise if either has changed."""
    scene = find_scene_again(scene_name, performance)
    if character not in scene.objects:
        raise InputError("The character was renamed or removed meanwhile. Speak again.")
    return scene, scene.objects[character]


def check_rig(rig: bpy.types.Object) -> None:
    """Raise if the character cannot be keyed, so that the user does not wait for a refusal."""
    from ...blender.character.mapping_store import mapped_rig

    mapped_rig(characters.require_character(rig)).check()


class PerformOperator(BackgroundOperator):
    def perform(
        self,
        context: bpy.types.Context,
        text: str,
        settings: Settings,
        audio: Any,
        finish: Callable[["Performance"], str],
    ) -> OperatorResult:
        """Perform a line, with a path or a sound strip as `audio`, and pass that to `finish`."""
        from ...blender.sound import decode_audio
        from ...pipeline import perform

        scene = current_scene(context)
        sound = decode_audio.decode(scene, audio)
        work = partial(perform, text, settings, audio=sound, fps=frame_rate(scene))
        voice = settings.voice
        is_built_in = catalog.is_built_in(voice) if voice else not catalog.downloaded()
        if audio is None and is_built_in and len(text) <= MAX_FOREGROUND_LETTERS:
            return run_and_report(self, lambda: finish(work()))
        return self.run_task(context, work, finish)


class SpeakOperator(PerformOperator):
    """An operator that speaks or animates whatever the panel holds."""

    bl_options = {"UNDO"}
    seed_step = 0

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Several characters could say this. Select one")
        is_cast = current_character(context) or speaker_names(scene_props(context.scene).script())
        return bool(is_cast) or not characters.in_scene(current_scene(context))

    def run(self, context: bpy.types.Context) -> OperatorResult:
        from ...blender.sound.sequencer import belongs_to

        props, rig = scene_props(context.scene), current_character(context)
        text, audio, start = props.script(), props.recording(), props.start_frame
        file, strip = (None, _name_and_span(audio)) if props.sound == "STRIP" else (audio, None)
        settings = replace(props.settings(), seed=props.seed + self.seed_step)
        for old in line_store.lines(rig) if rig else ():
            is_replaced = belongs_to(audio, old) if strip else old.start_frame == start
            if is_replaced and old.settings:  # The panel has no field for these two.
                speaker = old.settings.speaker if old.text == text else None
                settings = replace(settings, corrections=old.settings.corrections, speaker=speaker)
        if audio and rig and not speaker_names(text):
            check_rig(rig)
        names = context.scene.name, rig.name if rig else ""
        line = PendingLine(*names, text, start, settings, file, strip)
        return self.perform(context, text, settings, audio, line.key)


class FACETALK_OT_speak(SpeakOperator):
    """Key the face to the text or the recording. A line on the same start frame is replaced"""

    bl_idname = "facetalk.speak"
    bl_label = "Speak"


class FACETALK_OT_new_take(SpeakOperator):
    """Act the line again with other gestures and the same lips"""

    bl_idname = "facetalk.new_take"
    bl_label = "New Take"
    seed_step = 1
