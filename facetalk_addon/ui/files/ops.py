"""FaceTalk in the File > Import and Export menus."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ...blender.data import characters, line_store
from ...errors import FaceTalkError
from ...formats.registry import FORMATS, SOUND_SUFFIXES, WRITERS
from ..common.layout import file_filter
from ..common.operators import run_and_report
from ..mapping.ops import RigOperator
from ..speak.ops import PerformOperator, SpeakRequest, find_character_again
from ..speak.props import encodings, languages

if TYPE_CHECKING:
    from ...motion.performance import Performance

_SCRIPT_SUFFIXES = {
    ".txt",
    ".ssml",
    ".xml",
    *(suffix for each in FORMATS for suffix in each.reads),
}
_EXTENSIONS = {suffix: each.writes for suffix, each in WRITERS.items()}


class FACETALK_OT_import_script(PerformOperator, ImportHelper):
    """Animate the character from a script, subtitles, another tool's timing, or a captured take"""

    bl_idname = "facetalk.import_script"
    bl_label = "Import Line"
    bl_options = {"UNDO"}

    filter_glob: file_filter(*_SCRIPT_SUFFIXES)
    start_frame: IntProperty(
        name="Start Frame", description="The frame of the file's time zero", default=1
    )
    with_sound: BoolProperty(
        name="Recording",
        description="Use the sound file of the same name beside it, if there is one",
        default=True,
    )
    language: StringProperty(
        name="Language", description="If empty, the one in the panel", search=languages
    )
    encoding: StringProperty(
        name="Encoding", description="If empty, it is recognized", search=encodings
    )
    speaker: StringProperty(name="Speaker", description="Whose lines to take. If empty, everyone's")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self.start_frame, self.may_wait = context.scene.facetalk.start_frame, True
        return ImportHelper.invoke(self, context, event)

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.character.mapping_store import mapped_rig
        from ...formats.script_files import file_beside, read_script

        panel, path = context.scene.facetalk, Path(bpy.path.abspath(self.filepath))
        language = self.language.partition(":")[0].strip() or panel.language_tag()
        rig = panel.speaker(context)
        try:
            if rig:
                mapped_rig(characters.require_character(rig)).check()
            settings = replace(
                panel.settings(), language=language, speaker=self.speaker or None, cast=()
            )
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        texts: list[str] = []
        encoding = self.encoding.partition(":")[0].strip() or None
        status = run_and_report(
            self, lambda: texts.append(read_script(path, language=language, encoding=encoding))
        )
        if not texts:
            return status
        file = file_beside(path, SOUND_SUFFIXES) if self.with_sound else None
        order = SpeakRequest(
            context.scene.name,
            rig.name if rig else "",
            texts[0],
            self.start_frame,
            settings,
            file,
            None,
        )
        may_wait = getattr(self, "may_wait", False)
        return self.perform(context, texts[0], settings, file, order.apply, may_wait=may_wait)


class FACETALK_OT_export_line(PerformOperator, ExportHelper):
    """Write the chosen line's sound, timing or motion, for another tool"""

    bl_idname = "facetalk.export_line"
    bl_label = "Export Line"

    filter_glob: file_filter(*_EXTENSIONS.values())
    filename_ext: EnumProperty(
        name="Format",
        description="The kind of file",
        items=[(x, f"{WRITERS[suffix].name} ({x})", "") for suffix, x in _EXTENSIONS.items()],
        default=".csv",
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not super().poll(context):
            return False
        cls.poll_message_set("Select a character that has a line")
        rig = context.scene.facetalk.speaker(context)
        return rig is not None and characters.has_lines(rig)

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        self.may_wait = True
        return ExportHelper.invoke(self, context, event)

    def check(self, context: bpy.types.Context) -> bool:
        """Typing an extension chooses the format, and choosing a format changes the extension."""
        path = Path(self.properties.filepath)
        typed, before = _EXTENSIONS.get(path.suffix.lower()), getattr(self, "shown", None)
        if typed and before in (None, self.filename_ext):
            self.filename_ext = typed
        elif typed:
            self.properties.filepath = str(path.with_suffix(self.filename_ext))
        self.shown = self.filename_ext
        return ExportHelper.check(self, context) or self.shown != before

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...blender.lines import to_performance
        from ...formats.export import export

        scene, path = context.scene, Path(bpy.path.abspath(self.filepath))
        rig = scene.facetalk.speaker(context)
        names = scene.name, rig.name
        try:
            line = _line_to_export(line_store.lines(rig), scene)
            text, settings, audio = to_performance.source_of(scene, line)
        except FaceTalkError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}

        def finish(acted: "Performance") -> str:
            export(
                to_performance.apply_edits(find_character_again(*names, acted)[1], line, acted),
                path,
            )
            return f"Wrote the line on frames {line.start_frame} to {line.end_frame} to {path.name}"

        may_wait = getattr(self, "may_wait", False)
        return self.perform(context, text, settings, audio, finish, may_wait=may_wait)


def _line_to_export(lines: list[line_store.Line], scene: bpy.types.Scene) -> line_store.Line:
    """The one that is chosen in the panel; or else the one at the playhead, or the first."""
    start, now = scene.facetalk.start_frame, scene.frame_current
    return max(lines, key=lambda line: (line.start_frame == start, now in line.frames))


class FACETALK_OT_export_character(RigOperator, ExportHelper):
    """Write this character with its animation, over the scene's frames, for a game engine"""

    bl_idname = "facetalk.export_character"
    bl_label = "Export Character"
    bl_options = {"INTERNAL"}
    filter_glob: file_filter(".glb", ".fbx")
    filename_ext: EnumProperty(
        name="Format",
        description="The kind of file",
        items=((".glb", "glTF Binary", "A .glb file"), (".fbx", "FBX", "An .fbx file")),
    )

    def check(self, context: bpy.types.Context) -> bool:
        path = Path(self.properties.filepath)
        if path.suffix.lower() in {".glb", ".fbx"} - {self.filename_ext}:
            self.properties.filepath = str(path.with_suffix(self.filename_ext))
            return True
        return ExportHelper.check(self, context)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> str:
        from ...blender.files.export_character import export_character

        export_character(rig, self.filepath, scene=context.scene)
        return f"Wrote {self.filepath}"


def _draw_import_entries(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator(
        "facetalk.import_script", text="FaceTalk Line (.srt, .TextGrid, .fap, .csv, …)"
    )


def _draw_export_entries(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator("facetalk.export_line", text="FaceTalk Line (.csv, .fap, .srt, .wav, …)")
    menu.layout.operator("facetalk.export_character", text="FaceTalk Character (.glb, .fbx)")


def register() -> None:
    bpy.types.TOPBAR_MT_file_import.append(_draw_import_entries)
    bpy.types.TOPBAR_MT_file_export.append(_draw_export_entries)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(_draw_export_entries)
    bpy.types.TOPBAR_MT_file_import.remove(_draw_import_entries)


CLASSES = (FACETALK_OT_import_script, FACETALK_OT_export_line, FACETALK_OT_export_character)
