"""FaceTalk in the File > Import and Export menus."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ...blender.data import characters, line_store
from ...blender.data.paths import resolve_path
from ...blender.data.typed import current_scene
from ...formats.registry import FORMATS, SOUND_SUFFIXES, WRITERS
from ..common.operators import ExportHelper, ImportHelper, OperatorResult, file_filter
from ..lines.ops import current_lines
from ..mapping.ops import RigOperator
from ..speak.ops import PendingLine, PerformOperator, check_rig, find_character_again
from ..speak.props import current_character, encodings, languages, scene_props

if TYPE_CHECKING:
    from ...motion.performance import Performance

_SCRIPT_SUFFIXES = {".txt", ".ssml", ".xml"}.union(*(each.reads for each in FORMATS))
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

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        self.start_frame = scene_props(context.scene).start_frame
        return ImportHelper.invoke(self, context, event)

    def run(self, context: bpy.types.Context) -> OperatorResult:
        from ...formats.script_files import file_beside, read_script

        props, path = scene_props(context.scene), resolve_path(self.filepath)
        language = self.language.partition(":")[0].strip() or props.language_tag()
        encoding = self.encoding.partition(":")[0].strip() or None
        if rig := current_character(context):
            check_rig(rig)
        speaker = self.speaker or None
        settings = replace(props.settings(), language=language, speaker=speaker, cast=())
        text = read_script(path, language=language, encoding=encoding)
        file = file_beside(path, SOUND_SUFFIXES) if self.with_sound else None
        names = context.scene.name, rig.name if rig else ""
        line = PendingLine(*names, text, self.start_frame, settings, file)
        return self.perform(context, text, settings, file, line.key)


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
        rig = current_character(context)
        return rig is not None and characters.has_lines(rig)

    def check(self, context: bpy.types.Context) -> bool:
        """Keep the format and the file's extension in step, and return whether either changed."""
        path = Path(self.filepath)
        typed, before = _EXTENSIONS.get(path.suffix.lower()), getattr(self, "shown", None)
        if typed and before in (None, self.filename_ext):
            self.filename_ext = typed
        elif typed:
            self.filepath = str(path.with_suffix(self.filename_ext))
        self.shown = self.filename_ext
        return ExportHelper.check(self, context) or self.shown != before

    def run(self, context: bpy.types.Context) -> OperatorResult:
        from ...blender.lines import to_performance
        from ...formats.export import export

        scene, path = current_scene(context), resolve_path(self.filepath)
        names, line = (scene.name, current_character(context).name), _line_to_export(context)

        def finish(performance: "Performance") -> str:
            _, rig = find_character_again(*names, performance)
            export(to_performance.apply_edits(rig, line, performance), path)
            return f"Wrote the line on frames {line.start_frame} to {line.end_frame} to {path.name}"

        return self.perform(context, *to_performance.source_of(scene, line), finish)


def _line_to_export(context: bpy.types.Context) -> line_store.Line:
    """Return the line chosen in the panel, or else the one at the playhead, or else the first."""
    start, now = scene_props(context.scene).start_frame, context.scene.frame_current
    lines = current_lines(context)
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
        """Give the file the format's extension, and return whether its name changed."""
        path = Path(self.filepath)
        if path.suffix.lower() in {".glb", ".fbx"} - {self.filename_ext}:
            self.filepath = str(path.with_suffix(self.filename_ext))
            return True
        return ExportHelper.check(self, context)

    def act(self, context: bpy.types.Context, rig: bpy.types.Object) -> str:
        from ...blender.files.export_character import export_character

        export_character(rig, self.filepath, scene=context.scene)
        return f"Wrote {self.filepath}"


def draw_import_entries(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator(
        "facetalk.import_script", text="FaceTalk Line (.srt, .TextGrid, .fap, .csv, …)"
    )


def draw_export_entries(menu: bpy.types.Menu, _: bpy.types.Context) -> None:
    menu.layout.operator("facetalk.export_line", text="FaceTalk Line (.csv, .fap, .srt, .wav, …)")
    menu.layout.operator("facetalk.export_character", text="FaceTalk Character (.glb, .fbx)")
