"""The panel that rigs a head."""

import bpy

from ...blender.autorig import landmark_markers
from ...blender.data import characters
from ...face.head.landmarks import LANDMARKS
from ..common.layout import SetupSubpanel, draw_wrapped
from . import place_landmarks
from .ops import object_to_rig


class FACETALK_PT_rigging(SetupSubpanel):
    bl_label = "Rig a Head"

    def draw(self, context: bpy.types.Context) -> None:
        layout, thing = self.layout, object_to_rig(context)
        if question := place_landmarks.prompt():
            draw_wrapped(layout, context, question).active = True
            draw_wrapped(layout, context, "Backspace goes back. Esc stops.")
            return
        if thing is None:
            draw_wrapped(layout, context, "Select the mesh of a head.")
        column = layout.column(align=True)
        column.scale_y = 1.4
        if thing and characters.character_of(thing):
            column.operator("facetalk.add_shapes", icon="SHAPEKEY_DATA")
        column.operator("facetalk.rig_head", icon="OUTLINER_OB_ARMATURE")
        count = len(landmark_markers.markers_of(thing)) if thing else 0
        layout.label(text=f"Landmarks: {count or 'automatic'}")
        row = layout.row(align=True)
        row.operator("facetalk.find_landmarks")
        row.operator("facetalk.place_landmarks")
        row.operator("facetalk.load_landmarks", text="", icon="FILEBROWSER")
        if count:
            row.operator("facetalk.save_landmarks", text="", icon="FILE_TICK")
            row.operator("facetalk.clear_landmarks", text="", icon="X")
        layout.prop(context.window_manager, "facetalk_symmetry")
        name = context.view_layer.objects.active.get(landmark_markers.NAME) if thing else None
        if name in LANDMARKS:
            where = place_landmarks.describe_landmark(name)
            draw_wrapped(layout, context, f"Press G, and put this on {where}.")
