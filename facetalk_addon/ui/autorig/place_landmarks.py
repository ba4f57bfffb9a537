"""Place a head's landmarks by clicking one after another, and keep dragged markers symmetric."""

from typing import Any, cast

import bpy
from bpy.app.handlers import persistent
from bpy_extras import view3d_utils
from mathutils import Vector

from ...blender.autorig import landmark_markers
from ...blender.data.typed import has_property
from ...face.head.landmarks import ESSENTIAL, LANDMARKS, mirror_name
from ..common.operators import OperatorResult
from .ops import MeshOperator

_ON_SKIN = 0.01  # Of the mesh's size: a mirrored point this near it needs no click of its own.
_VIEW_EVENTS = ("MIDDLE", "WHEEL", "NUMPAD", "TRACKPAD", "NDOF", "MOUSE", "LEFTMOUSE")
_unplaced: list[str] = []  # The landmarks that are still to be clicked.
_dragged: dict[str, Vector] = {}  # Where the active marker last was.


def prompt() -> str:
    """Return the request for the next click, or "" unless landmarks are being placed."""
    if not _unplaced:
        return ""
    name = _unplaced[0]
    return f"{ESSENTIAL.index(name) + 1} of {len(ESSENTIAL)}. Click {describe_landmark(name)}."


def describe_landmark(name: str) -> str:
    """Return where a landmark lies, in words for the user."""
    side = {".L": ", on its own left", ".R": ", on its own right"}.get(name[-2:], "")
    return LANDMARKS[name].about + side


class FACETALK_OT_place_landmarks(MeshOperator):
    """Click a dozen points on the face, one by one. For creatures, where none are found"""

    bl_idname = "facetalk.place_landmarks"
    bl_label = "Place"

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        context.view_layer.objects.active = self._mesh = self.polled_object(context)
        self._before = landmark_markers.points(self._mesh)
        self._clicks: list[dict[str, Vector]] = []
        context.window_manager.modal_handler_add(self)
        context.window.cursor_modal_set("CROSSHAIR")
        return self._ask_for_next(context)

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        if event.type == "ESC":
            landmark_markers.show(self._mesh, self._before)
            self.cancel(context)
            return {"CANCELLED"}
        if event.value == "PRESS" and event.type == "BACK_SPACE":
            del self._clicks[-1:]
        elif event.value == "PRESS" and event.type == "LEFTMOUSE" and not event.alt:
            if place := _surface_under_mouse(context, event):
                self._clicks.append(self._with_twin(context, _unplaced[0], place))
        else:  # The view may be turned, but nothing edited.
            return {"PASS_THROUGH" if event.type.startswith(_VIEW_EVENTS) else "RUNNING_MODAL"}
        return self._ask_for_next(context)

    def _with_twin(self, context: bpy.types.Context, name: str, place: Vector) -> dict[str, Vector]:
        """Return the clicked landmark, with its mirror image if symmetry puts that on the skin."""
        mesh, found = self._mesh, {name: place}
        if _is_symmetric(context) and mesh.type == "MESH":
            other = landmark_markers.mirror_point(mesh, name, place)
            _, nearest, *_ = mesh.closest_point_on_mesh(mesh.matrix_world.inverted_safe() @ other)
            gap = (mesh.matrix_world @ nearest - other).length
            is_on_skin = gap < _ON_SKIN * max(mesh.dimensions[:])
            if is_on_skin and mirror_name(name) not in landmark_markers.markers_of(mesh):
                found.setdefault(mirror_name(name), other)
        return found

    def _ask_for_next(self, context: bpy.types.Context) -> OperatorResult:
        """Show the markers so far and ask for the next landmark, or finish if there is none."""
        placed = {name: place[:] for click in self._clicks for name, place in click.items()}
        landmark_markers.show(self._mesh, placed)
        _unplaced[:] = [name for name in ESSENTIAL if name not in placed]
        if not _unplaced:
            self.cancel(context)
            return {"FINISHED"}
        context.area.header_text_set(f"{prompt()}   Backspace goes back. Esc stops.")
        context.area.tag_redraw()
        return {"RUNNING_MODAL"}

    def cancel(self, context: bpy.types.Context) -> None:
        _unplaced.clear()
        context.window.cursor_modal_restore()
        if context.area:
            context.area.header_text_set(None)
            context.area.tag_redraw()


def _surface_under_mouse(context: bpy.types.Context, event: bpy.types.Event) -> Vector | None:
    region = next(region for region in context.area.regions if region.type == "WINDOW")
    view = cast(bpy.types.RegionView3D, region.data)
    at = region, view, (event.mouse_x - region.x, event.mouse_y - region.y)
    ray = view3d_utils.region_2d_to_origin_3d(*at), view3d_utils.region_2d_to_vector_3d(*at)
    is_hit, place, *_ = context.scene.ray_cast(context.evaluated_depsgraph_get(), *ray)
    return place if is_hit else None


@persistent
def keep_symmetry(*_: object) -> None:
    """Move the twin of a marker that is being dragged to its mirror image."""
    marker = bpy.context.view_layer.objects.active if bpy.context.view_layer else None
    if marker is None or not has_property(marker, landmark_markers.NAME) or marker.parent is None:
        _dragged.clear()
        return
    was = _dragged.get(marker.name, marker.location)
    _dragged.clear()
    _dragged[marker.name] = marker.location.copy()
    twin_name = mirror_name(marker[landmark_markers.NAME])
    twin = landmark_markers.markers_of(marker.parent).get(twin_name)
    is_paired = _is_symmetric(bpy.context) and twin and not twin.select_get()
    if is_paired and was != marker.location:
        landmark_markers.mirror_twin(marker)


def _is_symmetric(context: bpy.types.Context) -> bool:
    return context.window_manager.facetalk_symmetry


def symmetry_property() -> Any:
    about = "Place and drag the left and the right landmark together"
    return bpy.props.BoolProperty(name="Symmetry", description=about, default=True)
