"""The panel that makes a head from photos."""

import bpy

from ...blender.data.typed import current_scene
from ...blender.photos import find_boards
from ..common import modal
from ..common.layout import SetupSubpanel, draw_wrapped
from .props import photo_props


class FACETALK_PT_photos(SetupSubpanel):
    bl_label = "Head from Photos"

    def draw(self, context: bpy.types.Context) -> None:
        layout, photos = self.layout, photo_props(context.scene)
        column = layout.column(align=True)
        column.enabled = modal.progress() is None
        column.prop(photos, "front", text="", placeholder="Front photo")
        column.prop(photos, "profile", text="", placeholder="Profile (optional)")
        layout.row().prop(photos, "method", expand=True)
        row = layout.row()
        row.scale_y = 1.4
        if progress := modal.progress():
            draw_wrapped(row, context, progress[1]).active = True
            return
        row.operator("facetalk.fit_head", icon="USER")
        if photos.error >= 0:
            layout.label(text=f"Error: {photos.error:.1f} pixels")
        is_shown = bool(find_boards.boards(current_scene(context)))
        row = layout.row(align=True)
        row.operator("facetalk.correct_photo_points", depress=is_shown)
        row.operator("facetalk.load_photo_points", text="", icon="FILEBROWSER")
        row.operator("facetalk.save_photo_points", text="", icon="FILE_TICK")
        if is_shown:
            draw_wrapped(layout, context, _hint(context.active_object)).active = True


def _hint(thing: bpy.types.Object | None) -> str:
    """Return where the selected marker belongs, or else how to move a marker."""
    from ...face.head.landmarks import LANDMARKS

    if (name := thing.get(find_boards.LANDMARK) if thing else None) not in LANDMARKS:
        return "Click a marker, press G to move it, and fit again. A cross counts once it is moved."
    side = {"L": ", on the person's left", "R": ", on the person's right"}.get(name[-1], "")
    return f"Put this on {LANDMARKS[name].about}{side}."
