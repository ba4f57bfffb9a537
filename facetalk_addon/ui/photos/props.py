"""What the Head from Photos panel keeps in the scene, as `scene.facetalk_photos`."""

import json
from pathlib import Path
from typing import Any, cast

import bpy
from bpy.props import EnumProperty, FloatProperty, PointerProperty, StringProperty

from ...blender import compat
from ...blender.data.paths import resolve_path
from ...blender.photos import find_boards

VIEWS = ("front", "profile")
METHODS = (
    ("parts", "By Parts", "Turn and stretch the eyes, nose, mouth and so on to their points", 0),
    ("rbf", "Warp", "Warp through every point, by radial basis functions. It may leave lumps", 1),
)


def _photo_property(view: str, description: str) -> Any:
    def forget_points(photos: "FaceTalkPhotos", _: bpy.types.Context) -> None:
        """Drop the last photo's points, which mean nothing on the new one."""
        photos.store_points(view, {})
        photos.error = -1
        if board := photos.board(view):
            find_boards.remove(board)

    return StringProperty(
        name=view.title(),
        description=description,
        subtype="FILE_PATH",
        options=compat.PATH_OPTIONS,
        update=forget_points,
    )


class FaceTalkPhotos(bpy.types.PropertyGroup):
    front: _photo_property(
        "front", "A photo of the face from the front. It never leaves this computer"
    )
    profile: _photo_property(
        "profile", "A photo from either side, against a plain wall. It may be left out"
    )
    method: EnumProperty(name="Method", description="How the head meets the points", items=METHODS)
    error: FloatProperty(default=-1, options={"HIDDEN"})  # Pixels; negative before any fit.
    front_points: StringProperty(default="{}", options={"HIDDEN"})  # JSON, from names to pixels.
    profile_points: StringProperty(default="{}", options={"HIDDEN"})
    head: PointerProperty(type=bpy.types.Object, options={"HIDDEN"})  # The last one fitted.

    def path(self, view: str) -> Path | None:
        return resolve_path(getattr(self, view)) if getattr(self, view) else None

    def board(self, view: str) -> bpy.types.Object | None:
        """Return the object that shows a photo in the viewport, while it is shown."""
        return find_boards.boards(cast(bpy.types.Scene, self.id_data)).get(view)

    def points(self, view: str) -> dict[str, tuple[float, float]]:
        """Return the points on a photo: its markers' while it is shown, or else the stored ones."""
        if board := self.board(view):
            from ...blender.photos.show_boards import marker_pixels

            return marker_pixels(board)
        stored = json.loads(getattr(self, f"{view}_points"))
        return {name: (x, y) for name, (x, y) in stored.items()}

    def store_points(self, view: str, points: dict[str, tuple[float, float]]) -> None:
        setattr(self, f"{view}_points", json.dumps(points))


def photo_props(scene: bpy.types.Scene | None) -> FaceTalkPhotos:
    """Return `scene.facetalk_photos` under its own type."""
    return scene.facetalk_photos
