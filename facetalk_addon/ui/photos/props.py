"""What the Head from Photos panel keeps in the scene, as `scene.facetalk_photos`."""

import json
from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, PointerProperty, StringProperty

from ...blender import compat
from ...blender.photos import find_boards

VIEWS = ("front", "profile")
METHODS = (
    ("parts", "By Parts", "Turn and stretch the eyes, nose, mouth and so on to their points", 0),
    ("rbf", "Warp", "Warp through every point, by radial basis functions. It may leave lumps", 1),
)


def _photo_property(view: str, description: str) -> Any:
    def forget(settings: Any, _: bpy.types.Context) -> None:
        """Another photo's points would lie anywhere on this one."""
        settings.keep(view, {})
        settings.error = -1
        if board := find_boards.boards(settings.id_data).get(view):
            find_boards.remove(board)

    return StringProperty(
        name=view.title(),
        description=description,
        subtype="FILE_PATH",
        options=compat.PATH_OPTIONS,
        update=forget,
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

    @classmethod
    def register(cls) -> None:
        bpy.types.Scene.facetalk_photos = PointerProperty(type=cls)

    @classmethod
    def unregister(cls) -> None:
        del bpy.types.Scene.facetalk_photos

    def path(self, view: str) -> Path | None:
        return Path(bpy.path.abspath(getattr(self, view))) if getattr(self, view) else None

    def points(self, view: str) -> dict[str, tuple[float, float]]:
        """Those of the markers, while they show."""
        if board := find_boards.boards(self.id_data).get(view):
            from ...blender.photos.show_boards import marker_pixels

            return marker_pixels(board)
        return {
            name: (x, y) for name, (x, y) in json.loads(getattr(self, f"{view}_points")).items()
        }

    def keep(self, view: str, points: dict[str, tuple[float, float]]) -> None:
        setattr(self, f"{view}_points", json.dumps(points))


def photo_props(scene: bpy.types.Scene | None) -> FaceTalkPhotos:
    """Return `scene.facetalk_photos` under its own type."""
    return scene.facetalk_photos
