"""Operators that rig a head, and that find, save and load its landmarks."""

from typing import TYPE_CHECKING

import bpy

from ...blender.autorig import landmark_markers
from ...blender.data import characters
from ...blender.data.paths import resolve_path
from ...errors import InputError
from ..common.operators import ExportHelper, ImportHelper, ObjectOperator, Outcome, file_filter
from ..main.ops import select_character

if TYPE_CHECKING:
    from ...formats.documents.landmarks_json import Landmarks


def object_to_rig(context: bpy.types.Context) -> bpy.types.Object | None:
    """Return the active mesh or armature, unless FaceTalk has rigged it already."""
    thing = landmark_markers.mesh_for(context.view_layer.objects.active)
    if thing is None or thing.type not in ("MESH", "ARMATURE"):
        return None
    rig = characters.character_of(thing)
    return None if rig and characters.is_own_head(rig) else thing


def _placed_landmarks(thing: bpy.types.Object) -> "Landmarks | None":
    """Return the landmarks that the mesh's markers give, or None if it has no markers."""
    from ...formats.documents.landmarks_json import Landmarks

    return Landmarks(points) if (points := landmark_markers.points(thing)) else None


class MeshOperator(ObjectOperator):
    """An operator on the head that is to be rigged."""

    bl_options = {"UNDO"}
    requirement = "In Object Mode, select the mesh of a head"

    @staticmethod
    def find_object(context: bpy.types.Context) -> bpy.types.Object | None:
        return object_to_rig(context) if context.mode == "OBJECT" else None

    def run(self, context: bpy.types.Context) -> Outcome:
        if context.window:
            context.window.cursor_set("WAIT")
        return super().run(context)


class FACETALK_OT_rig_head(MeshOperator):
    """Make a copy of this head that can talk, with muscles, bones and shape keys"""

    bl_idname = "facetalk.rig_head"
    bl_label = "Rig Head"

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> str:
        from ...blender.autorig.rig_head import rig_head

        rig = rig_head(thing, landmarks=_placed_landmarks(thing))
        context.view_layer.update()
        select_character(context, rig)
        for marker in landmark_markers.markers_of(thing).values():
            marker.hide_set(True)
        return f"'{rig.name}' is ready to speak. The original is hidden"


class FACETALK_OT_add_shapes(MeshOperator):
    """Give this character the face shapes that it lacks. Its skeleton and keys stay"""

    bl_idname = "facetalk.add_shapes"
    bl_label = "Add Missing Shapes"

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> str:
        from ...blender.autorig.add_shapes import add_shapes

        added = add_shapes(thing, landmarks=_placed_landmarks(thing))
        if not added:
            return "It lacks no shapes that FaceTalk would add"
        more = " …" if len(added) > 4 else ""
        return f"Added {len(added)} shapes: {', '.join(added[:4])}{more}"


class FACETALK_OT_find_landmarks(MeshOperator):
    """Find the eyes, nose and mouth, and show them as markers that you can drag"""

    bl_idname = "facetalk.find_landmarks"
    bl_label = "Find"

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> None:
        from ...blender.autorig.choose_meshes import find_landmarks

        landmark_markers.show(thing, find_landmarks(thing).mesh)


class FACETALK_OT_clear_landmarks(MeshOperator):
    """Remove the markers"""

    bl_idname = "facetalk.clear_landmarks"
    bl_label = "Remove Landmarks"

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> None:
        context.view_layer.objects.active = thing
        landmark_markers.show(thing, {})


class FACETALK_OT_save_landmarks(MeshOperator, ExportHelper):
    """Save the markers as a file, for the command's --landmarks"""

    bl_idname = "facetalk.save_landmarks"
    bl_label = "Save Landmarks"
    bl_options = {"INTERNAL"}
    filename_ext = ".json"
    filter_glob: file_filter(".json")

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> str:
        from ...formats.documents.landmarks_json import write_landmarks

        if (landmarks := _placed_landmarks(thing)) is None:
            raise InputError(f"'{thing.name}' has no landmarks. Find or place them first.")
        write_landmarks(landmarks, resolve_path(self.filepath))
        return f"Saved {self.filepath}"


class FACETALK_OT_load_landmarks(MeshOperator, ImportHelper):
    """Show a file's landmarks as markers"""

    bl_idname = "facetalk.load_landmarks"
    bl_label = "Load Landmarks"
    bl_options = {"UNDO", "INTERNAL"}
    filter_glob: file_filter(".json")

    def act(self, context: bpy.types.Context, thing: bpy.types.Object) -> None:
        from ...blender.autorig.choose_meshes import as_landmarks
        from ...blender.autorig.prepare_meshes import mesh_landmarks

        places = as_landmarks(mesh_landmarks(self.filepath)).mesh
        context.view_layer.objects.active = thing
        landmark_markers.show(thing, places)
