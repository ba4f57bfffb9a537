"""Fit a head to photos; show their landmarks to be corrected; save and load those."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty
from bpy_extras.io_utils import ExportHelper, ImportHelper
from mathutils import Euler, Vector

from ...blender.data import characters, line_store
from ...blender.photos import find_boards
from ...errors import InputError
from ..common import modal
from ..common.operators import run_and_report
from .props import VIEWS, FaceTalkPhotos


class _PhotoOperator(modal.BackgroundOperator):
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not context.scene.facetalk_photos.front or context.mode != "OBJECT":
            cls.poll_message_set("Choose a front photo, in Object Mode")
            return False
        return super().poll(context)


class FACETALK_OT_fit_head(_PhotoOperator):
    """Build this person's head. It replaces the last one fitted, unless that has spoken"""

    bl_idname = "facetalk.fit_head"
    bl_label = "Fit Head"

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...formats.images.fit_photo_files import fit_photo_files

        return run_and_report(
            self, lambda: _add_fitted_head(fit_photo_files(*_inputs(context.scene.facetalk_photos)))
        )

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        from ...formats.images.fit_photo_files import fit_photo_files
        from ...runtime.background import BackgroundTask

        if bpy.app.background:
            return self.execute(context)
        return self.wait_for(
            context,
            BackgroundTask(fit_photo_files, *_inputs(context.scene.facetalk_photos)),
            _add_fitted_head,
        )


def _inputs(photos: Any) -> tuple[Any, ...]:
    return *map(photos.path, VIEWS), _landmarks(photos), photos.method


def _landmarks(photos: Any) -> Any:
    from ...formats.documents.landmarks_json import Landmarks

    return Landmarks({}, *map(photos.points, VIEWS))


def _add_fitted_head(made: Any) -> str:
    from ...blender.head import free_spot
    from ...blender.photos import add_portrait
    from ...blender.render import studio

    context, scene = bpy.context, bpy.context.scene
    if context.mode != "OBJECT":
        raise InputError("A head can be added only in Object Mode. Switch to it, and fit again.")
    photos, has_studio = scene.facetalk_photos, not characters.in_scene(scene)
    if (old := photos.head) and old.name in scene.objects and not line_store.lines(old):
        name, place = old.name, tuple(old.location)
        add_portrait.remove_portrait(old)
    else:
        name, place = "Head", free_spot.clear_spot(scene, studio=has_studio)
    rig = add_portrait.add_portrait(made, name, place, studio=has_studio, scene=scene).armature
    photos.head, photos.error, scene.facetalk.character = rig, made.error, rig
    _store_landmarks(context, made.landmarks)
    for thing in context.selected_objects:
        thing.select_set(False)
    rig.select_set(True)
    context.view_layer.objects.active = rig
    if has_studio and context.screen and not find_boards.boards(scene):
        studio.look_through_camera(context.screen)
    return f"Fitted, with an error of {made.error:.1f} pixels"


def _store_landmarks(context: bpy.types.Context, landmarks: Any) -> None:
    for view in VIEWS:
        context.scene.facetalk_photos.keep(view, getattr(landmarks, view))
    if find_boards.boards(context.scene):
        _show_photos(context)


def _show_photos(context: bpy.types.Context) -> Vector:
    """Lay out the photos with the points that are kept, and return the middle of it all."""
    from ...blender.photos import show_boards
    from ...formats.images.read_photo import read_photo

    scene, photos = context.scene, context.scene.facetalk_photos
    pictures = {view: read_photo(path).picture for view in VIEWS if (path := photos.path(view))}
    for board in find_boards.boards(scene).values():
        find_boards.remove(board)
    beside = (photos.head or scene.cursor).location
    boards = [show_boards.show(scene, v, p, photos.points(v), beside) for v, p in pictures.items()]
    return (boards[0].location + boards[-1].location) / 2


class FACETALK_OT_correct_photo_points(_PhotoOperator):
    """Show or hide the photos, with a marker on each point. Move those that are off"""

    bl_idname = "facetalk.correct_photo_points"
    bl_label = "Correct Points"

    def execute(self, context: bpy.types.Context) -> set[str]:
        def work() -> None:
            photos, shown = context.scene.facetalk_photos, find_boards.boards(context.scene)
            for view, board in shown.items():
                photos.keep(view, photos.points(view))
                find_boards.remove(board)
            if not shown:
                _look_at(context, _show_photos(context))
            elif view := _viewport(context):
                view.view_perspective = "CAMERA" if context.scene.camera else "PERSP"

        return run_and_report(self, work)


def _viewport(context: bpy.types.Context) -> Any:
    return getattr(context.space_data, "region_3d", None)


def _look_at(context: bpy.types.Context, middle: Vector) -> None:
    if view := _viewport(context):
        view.view_perspective, view.view_rotation = "ORTHO", Euler((1.5708, 0, 0)).to_quaternion()
        view.view_location, view.view_distance = middle + Vector((0.08, 0, 0)), 0.75
        context.space_data.overlay.show_relationship_lines = False


class _PointsFileOperator(_PhotoOperator):
    filename_ext = ".json"
    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})


class FACETALK_OT_save_photo_points(_PointsFileOperator, ExportHelper):
    """Save the photos' points as a landmarks file"""

    bl_idname = "facetalk.save_photo_points"
    bl_label = "Save Points"
    bl_options: set[str] = set()

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...formats.documents.landmarks_json import write_landmarks

        def work() -> str:
            landmarks = _landmarks(context.scene.facetalk_photos)
            if not landmarks.front and not landmarks.profile:
                raise InputError("There are no points yet. Fit the head, or place some.")
            write_landmarks(landmarks, Path(bpy.path.abspath(self.filepath)))
            return f"Saved {Path(self.filepath).name}"

        return run_and_report(self, work)


class FACETALK_OT_load_photo_points(_PointsFileOperator, ImportHelper):
    """Take the photos' points from a landmarks file"""

    bl_idname = "facetalk.load_photo_points"
    bl_label = "Load Points"

    def execute(self, context: bpy.types.Context) -> set[str]:
        from ...formats.documents.landmarks_json import read_landmarks

        def work() -> str:
            path = Path(bpy.path.abspath(self.filepath))
            landmarks = read_landmarks(path)
            if not landmarks.front and not landmarks.profile:
                raise InputError(f"'{path.name}' has no points on photos. Choose another file.")
            _store_landmarks(context, landmarks)
            return "Loaded. Fit the head to use them"

        return run_and_report(self, work)


CLASSES = (
    FaceTalkPhotos,
    FACETALK_OT_fit_head,
    FACETALK_OT_correct_photo_points,
    FACETALK_OT_save_photo_points,
    FACETALK_OT_load_photo_points,
)
