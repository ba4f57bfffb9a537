"""Place a head's landmarks by clicking, one after another; and drag them in pairs."""

import bpy
from bpy.app.handlers import persistent
from bpy_extras import view3d_utils
from mathutils import Vector

from ...blender.autorig import landmark_markers
from ...face.head.landmarks import ESSENTIAL, LANDMARKS, mirror_name
from .ops import MeshOperator, object_to_rig

_ON_SKIN = 0.01  # Of the mesh's size: a mirrored point this near it needs no click of its own.
_unplaced: list[str] = []
_dragged: dict[str, Vector] = {}  # Where the active marker last was.


def prompt() -> str:
    """Empty unless landmarks are being placed."""
    if not _unplaced:
        return ""
    return f"{ESSENTIAL.index(_unplaced[0]) + 1} of {len(ESSENTIAL)}. Click {describe_landmark(_unplaced[0])}."


def describe_landmark(name: str) -> str:
    side = {".L": ", on its own left", ".R": ", on its own right"}.get(name[-2:], "")
    return LANDMARKS[name].about + side


class FACETALK_OT_place_landmarks(MeshOperator):
    """Click a dozen points on the face, one by one. For creatures, where none are found"""

    bl_idname = "facetalk.place_landmarks"
    bl_label = "Place"

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        self._mesh: bpy.types.Object = object_to_rig(context)
        context.view_layer.objects.active = self._mesh
        self._before = landmark_markers.points(self._mesh)
        self._clicks: list[dict[str, Vector]] = []
        context.window_manager.modal_handler_add(self)
        context.window.cursor_modal_set("CROSSHAIR")
        return self._ask(context)

    def modal(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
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
            moves_view = event.type.startswith(
                ("MIDDLE", "WHEEL", "NUMPAD", "TRACKPAD", "NDOF", "MOUSE", "LEFTMOUSE")
            )
            return {"PASS_THROUGH" if moves_view else "RUNNING_MODAL"}
        return self._ask(context)

    def _with_twin(self, context: bpy.types.Context, name: str, place: Vector) -> dict[str, Vector]:
        mesh, found = self._mesh, {name: place}
        if context.window_manager.facetalk_symmetry and mesh.type == "MESH":
            other = landmark_markers.mirror_point(mesh, name, place)
            _, nearest, *_ = mesh.closest_point_on_mesh(mesh.matrix_world.inverted_safe() @ other)
            is_on_skin = (mesh.matrix_world @ nearest - other).length < _ON_SKIN * max(
                mesh.dimensions
            )
            if is_on_skin and mirror_name(name) not in landmark_markers.markers_of(mesh):
                found.setdefault(mirror_name(name), other)
        return found

    def _ask(self, context: bpy.types.Context) -> set[str]:
        placed = {name: place for click in self._clicks for name, place in click.items()}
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
    at = (region, region.data, (event.mouse_x - region.x, event.mouse_y - region.y))
    ray = view3d_utils.region_2d_to_origin_3d(*at), view3d_utils.region_2d_to_vector_3d(*at)
    is_hit, place, *_ = context.scene.ray_cast(context.evaluated_depsgraph_get(), *ray)
    return place if is_hit else None


@persistent
def _keep_symmetry(*_: object) -> None:
    marker = bpy.context.view_layer.objects.active if bpy.context.view_layer else None
    if marker is None or landmark_markers.NAME not in marker or marker.parent is None:
        _dragged.clear()
        return
    was = _dragged.get(marker.name, marker.location)
    _dragged.clear()
    _dragged[marker.name] = marker.location.copy()
    other = landmark_markers.markers_of(marker.parent).get(
        mirror_name(marker[landmark_markers.NAME])
    )
    is_paired = bpy.context.window_manager.facetalk_symmetry and other and not other.select_get()
    if is_paired and was != marker.location:
        landmark_markers.mirror_twin(marker)


def register() -> None:
    bpy.types.WindowManager.facetalk_symmetry = bpy.props.BoolProperty(
        name="Symmetry",
        description="Place and drag the left and the right landmark together",
        default=True,
    )
    bpy.app.handlers.depsgraph_update_post.append(_keep_symmetry)


def unregister() -> None:
    bpy.app.handlers.depsgraph_update_post.remove(_keep_symmetry)
    del bpy.types.WindowManager.facetalk_symmetry


CLASSES = (FACETALK_OT_place_landmarks,)
