"""Fit a head to photos, show their landmarks for correction, and save and load those."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from mathutils import Euler, Vector

from ...blender.data import characters, line_store
from ...blender.data.paths import resolve_path
from ...blender.data.typed import current_scene
from ...blender.photos import find_boards
from ...errors import InputError
from ..common.modal import BackgroundOperator
from ..common.operators import ExportHelper, ImportHelper, OperatorResult, file_filter
from ..main.ops import select_character
from .props import VIEWS, photo_props

if TYPE_CHECKING:
    from ...formats.documents.landmarks_json import Landmarks
    from ...formats.images.fit_photo_files import PhotoFitResult


class _PhotoOperator(BackgroundOperator):
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        if not photo_props(context.scene).front or context.mode != "OBJECT":
            cls.poll_message_set("Choose a front photo, in Object Mode")
            return False
        return super().poll(context)


class FACETALK_OT_fit_head(_PhotoOperator):
    """Build this person's head. It replaces the last one fitted, unless that has spoken"""

    bl_idname = "facetalk.fit_head"
    bl_label = "Fit Head"

    def run(self, context: bpy.types.Context) -> OperatorResult:
        from ...formats.images.fit_photo_files import fit_photo_files

        photos = photo_props(context.scene)
        front, profile = resolve_path(photos.front), photos.path("profile")
        work = partial(fit_photo_files, front, profile, _current_landmarks(context), photos.method)
        return self.run_task(context, work, _add_fitted_head)


def _current_landmarks(context: bpy.types.Context) -> "Landmarks":
    from ...formats.documents.landmarks_json import Landmarks

    return Landmarks({}, *map(photo_props(context.scene).points, VIEWS))


def _add_fitted_head(fit: "PhotoFitResult") -> str:
    """Add the head, in place of the last one if that has no lines. Return a message."""
    from ...blender.head import free_spot
    from ...blender.photos import add_portrait
    from ...blender.render import studio

    context, scene = bpy.context, current_scene()
    if context.mode != "OBJECT":
        raise InputError("A head can be added only in Object Mode. Switch to it, and fit again.")
    photos, has_studio = photo_props(scene), not characters.in_scene(scene)
    if (old := photos.head) and old.name in scene.objects and not line_store.lines(old):
        name, place = old.name, tuple(old.location)
        add_portrait.remove_portrait(old)
    else:
        name, place = "Head", free_spot.clear_spot(scene, studio=has_studio)
    rig = add_portrait.add_portrait(fit, name, place, studio=has_studio, scene=scene).armature
    photos.head, photos.error = rig, fit.error
    _store_landmarks(scene, fit.landmarks)
    select_character(context, rig)
    if has_studio and context.screen and not find_boards.boards(scene):
        studio.look_through_camera(context.screen)
    return f"Fitted, with an error of {fit.error:.1f} pixels"


def _store_landmarks(scene: bpy.types.Scene, landmarks: "Landmarks") -> None:
    """Store the landmarks in the scene, and move the markers to them if the photos are shown."""
    for view in VIEWS:
        photo_props(scene).store_points(view, getattr(landmarks, view))
    if find_boards.boards(scene):
        _show_photos(scene)


def _show_photos(scene: bpy.types.Scene) -> Vector:
    """Lay out the photos with markers on the stored points, and return the layout's middle."""
    from ...blender.photos import show_boards
    from ...formats.images.read_photo import read_photo

    photos = photo_props(scene)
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

    def run(self, context: bpy.types.Context) -> None:
        scene, viewport = current_scene(context), getattr(context.space_data, "region_3d", None)
        photos, shown = photo_props(scene), find_boards.boards(scene)
        for view, board in shown.items():
            photos.store_points(view, photos.points(view))
            find_boards.remove(board)
        if shown:
            if viewport:
                viewport.view_perspective = "CAMERA" if scene.camera else "PERSP"
            return
        middle = _show_photos(scene)
        if viewport:
            viewport.view_perspective = "ORTHO"
            viewport.view_rotation = Euler((1.5708, 0, 0)).to_quaternion()  # From the front.
            viewport.view_location, viewport.view_distance = middle + Vector((0.08, 0, 0)), 0.75
            context.space_data.overlay.show_relationship_lines = False


class FACETALK_OT_save_photo_points(_PhotoOperator, ExportHelper):
    """Save the photos' points as a landmarks file"""

    bl_idname = "facetalk.save_photo_points"
    bl_label = "Save Points"
    bl_options = set()
    filename_ext = ".json"
    filter_glob: file_filter(".json")

    def run(self, context: bpy.types.Context) -> str:
        from ...formats.documents.landmarks_json import write_landmarks

        landmarks = _current_landmarks(context)
        if not landmarks.front and not landmarks.profile:
            raise InputError("There are no points yet. Fit the head, or place some.")
        write_landmarks(landmarks, resolve_path(self.filepath))
        return f"Saved {Path(self.filepath).name}"


class FACETALK_OT_load_photo_points(_PhotoOperator, ImportHelper):
    """Take the photos' points from a landmarks file"""

    bl_idname = "facetalk.load_photo_points"
    bl_label = "Load Points"
    filter_glob: file_filter(".json")

    def run(self, context: bpy.types.Context) -> str:
        from ...formats.documents.landmarks_json import read_landmarks

        landmarks = read_landmarks(path := resolve_path(self.filepath))
        if not landmarks.front and not landmarks.profile:
            raise InputError(f"'{path.name}' has no points on photos. Choose another file.")
        _store_landmarks(current_scene(context), landmarks)
        return "Loaded. Fit the head to use them"
