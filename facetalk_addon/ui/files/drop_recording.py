"""Drop a recording on the viewport, and the character says it."""

import bpy
from bpy.props import StringProperty

from ...blender.data.paths import resolve_path
from ...errors import InputError
from ...formats.registry import SOUND_SUFFIXES
from ..common.operators import OperatorResult
from ..lines.ops import next_free_frame
from ..speak.fill_panel import show_text
from ..speak.ops import SpeakOperator
from ..speak.props import scene_props


class FACETALK_OT_drop_recording(SpeakOperator):
    """Act a recording, as a new line at the playhead. A .txt of the same name is its transcript"""

    bl_idname = "facetalk.drop_recording"
    bl_label = "Act Recording"
    bl_options = {"UNDO", "INTERNAL"}

    filepath: StringProperty(name="Recording", subtype="FILE_PATH", options={"SKIP_SAVE"})

    def run(self, context: bpy.types.Context) -> OperatorResult:
        from ...formats.script_files import file_beside, read_script

        props, path = scene_props(context.scene), resolve_path(self.filepath)
        if not path.is_file():
            raise InputError(f"'{path}' does not exist. Check its name and folder.")
        transcript = file_beside(path, (".txt",))
        text = read_script(transcript, language=props.language_tag()).strip() if transcript else ""
        props.start_frame = next_free_frame(context)
        props.sound, props.audio = "FILE", self.filepath
        show_text(props, text, in_block="\n" in text)
        return super().run(context)


class FACETALK_FH_recording(bpy.types.FileHandler):
    bl_label = "FaceTalk Recording"
    bl_import_operator = FACETALK_OT_drop_recording.bl_idname
    bl_file_extensions = ";".join(SOUND_SUFFIXES)

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D"
