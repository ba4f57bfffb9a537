"""The panels for FaceTalk's own head: its skin, its anatomy, and a slider for each contraction."""

from itertools import groupby

import bpy

from ...blender.data.typed import current_scene, has_property
from ...errors import InputError
from ...motion.channels import CONTRACTIONS
from ..common.layout import SetupSubpanel, draw_wrapped
from .ops import MODES, bake_progress
from .props import chosen_muscle, muscle_props, own_head


class _OwnHeadPanel(SetupSubpanel):
    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return own_head(context) is not None

    def draw(self, context: bpy.types.Context) -> None:
        if rig := own_head(context):
            self.draw_head(context, rig)

    def draw_head(self, context: bpy.types.Context, rig: bpy.types.Object, /) -> None:
        raise NotImplementedError


def _draw_slider(
    layout: bpy.types.UILayout, rig: bpy.types.Object, name: str, text: str = ""
) -> None:
    """Draw a slider for one of the head's custom properties, if the head has it."""
    if has_property(rig, name):
        layout.prop(rig, f'["{name}"]', text=text or name.replace("_", " ").title(), slider=True)


class FACETALK_PT_skin(_OwnHeadPanel):
    bl_label = "Skin"

    def draw_head(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.skin import attribute_names, skin_store, staleness

        layout = self.layout
        try:
            current = skin_store.read(rig).mode
        except InputError as error:
            draw_wrapped(layout, context, str(error))
            return
        if (share := bake_progress()) is not None:
            layout.label(text="Baking the skin")
            layout.progress(factor=share, text=f"{share:.0%}  Esc stops")
            return
        row = layout.row(align=True)
        for mode, label, _ in MODES:
            row.operator("facetalk.set_skin", text=label, depress=mode == current).mode = mode
        if current == "baked":
            if not staleness.bake_is_current(current_scene(context), rig):
                layout.label(text="The bake is out of date", icon="ERROR")
            again = layout.operator("facetalk.set_skin", text="Bake Again", icon="FILE_REFRESH")
            again.mode, again.again = "baked", True
        column = layout.column(align=True)
        is_used = {"stiffness": current != "keys", "damping": current == "baked"}
        for name, stored in attribute_names.SETTINGS.items():
            row = column.row(align=True)
            row.active = is_used.get(name, True)
            _draw_slider(row, rig, stored, name.title())


class FACETALK_PT_anatomy(_OwnHeadPanel):
    bl_label = "Anatomy"
    bl_parent_id = "FACETALK_PT_skin"

    def draw_head(self, context: bpy.types.Context, rig: bpy.types.Object) -> None:
        from ...blender.skin import muscle_mesh, objects, skin_store, staleness

        layout, props = self.layout, muscle_props(context.scene)
        thing = objects.under_skin(rig, objects.MUSCLES)
        is_shown = bool(thing and not thing.hide_viewport)
        layout.operator("facetalk.show_muscles", icon="HIDE_OFF", depress=is_shown)
        try:
            muscle_mesh.read(rig)
            if skin_store.read(rig).mode == "keys":
                draw_wrapped(layout, context, "Muscles move the Live and Baked skins.")
        except InputError as error:
            draw_wrapped(layout, context, str(error))
        else:
            if not staleness.flesh_is_current(rig):
                layout.operator("facetalk.apply_muscles", icon="ERROR")
        layout.prop(props, "muscle", text="", icon="VIEWZOOM", placeholder="A muscle")
        if muscle := chosen_muscle(context):
            column = layout.column(align=True)
            _draw_slider(column, rig, muscle.drive, "Pull")
            column.prop(props, "strength")
            row = layout.row()
            for end in ("origin", "insertion"):
                row.column(align=True).prop(props, end)
            layout.prop(props, "mirror")
        layout.operator("facetalk.reset_muscles", icon="LOOP_BACK")


class FACETALK_PT_muscles(_OwnHeadPanel):
    bl_label = "Muscles"
    bl_parent_id = "FACETALK_PT_main"  # They are for animating, not for setting up.

    def draw_head(self, _: bpy.types.Context, rig: bpy.types.Object) -> None:
        for part, muscles in groupby(CONTRACTIONS, lambda muscle: muscle.part):
            column = self.layout.column(align=True)
            column.label(text=part)
            for muscle in muscles:
                _draw_slider(column, rig, muscle.name)
