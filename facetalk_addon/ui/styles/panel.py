"""The Acting subpanel, with its menu of styles."""

import bpy

from ...style import STYLES
from ..common.layout import Subpanel
from ..speak.props import ACTING_SETTINGS, AMOUNTS, scene_props
from .ops import saved_style_names, style_name


class FACETALK_PT_acting(Subpanel):
    bl_label = "Acting"

    def draw(self, context: bpy.types.Context) -> None:
        props, row = scene_props(context.scene), self.layout.row(align=True)
        row.menu("FACETALK_MT_styles", text=style_name(props.style()))
        row.operator("facetalk.save_style", text="", icon="ADD")
        self.draw_fields(props, *AMOUNTS)
        for name in "thinking_pause", *ACTING_SETTINGS:
            self.layout.prop(props, name)
        self.draw_fields(props, "listener")
        row = self.layout.row(align=True)
        row.prop(props, "seed")
        row.operator("facetalk.new_take", icon="FILE_REFRESH")


class FACETALK_MT_styles(bpy.types.Menu):
    """A preset for the amounts below"""

    bl_label = "Style"

    def draw(self, _: bpy.types.Context) -> None:
        layout, own = self.layout, saved_style_names()
        for name in (*map(str.title, STYLES), *own):
            layout.operator("facetalk.use_style", text=name, translate=False).name = name
        if own:
            layout.separator()
        for name in own:
            layout.operator("facetalk.delete_style", text=f"Delete {name}", icon="X").name = name
