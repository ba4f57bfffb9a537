"""Drop a recording on the viewport, and the character says it."""

from pathlib import Path

import bpy
from bpy.props import StringProperty

from ...errors import InputError
from ...formats.registry import SOUND_SUFFIXES
from ..common.operators import run_and_report
from ..lines.choose_line import next_free_frame
from . import fill_panel
from .ops import SpeakOperator


class FACETALK_OT_drop_recording(SpeakOperator):
    """Act a recording, as a new line at the playhead. A .txt of the same name is its transcript"""

    bl_idname = "facetalk.drop_recording"
    bl_label = "Act Recording"
    bl_options = {"UNDO", "INTERNAL"}

    filepath: StringProperty(name="Recording", subtype="FILE_PATH", options={"SKIP_SAVE"})

    def start(self, context: bpy.types.Context, *, may_wait: bool) -> set[str]:
        if run_and_report(self, lambda: self._fill_panel(context)) == {"CANCELLED"}:
            return {"CANCELLED"}
        return super().start(context, may_wait=may_wait)

    def _fill_panel(self, context: bpy.types.Context) -> None:
        from ...formats.script_files import file_beside, read_script

        panel, path = context.scene.facetalk, Path(bpy.path.abspath(self.filepath))
        if not path.is_file():
            raise InputError(f"'{path}' does not exist. Check its name and folder.")
        transcript = file_beside(path, (".txt",))
        text = read_script(transcript, language=panel.language_tag()).strip() if transcript else ""
        panel.start_frame = next_free_frame(context)
        panel.sound, panel.audio = "FILE", self.filepath
        fill_panel.show_text(panel, text, in_block="\n" in text)


class FACETALK_FH_recording(bpy.types.FileHandler):
    bl_label = "FaceTalk Recording"
    bl_import_operator = FACETALK_OT_drop_recording.bl_idname
    bl_file_extensions = ";".join(SOUND_SUFFIXES)

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D"


CLASSES = (FACETALK_OT_drop_recording, FACETALK_FH_recording)
