"""The Mapping subpanel: what drives what on the character."""

from typing import TYPE_CHECKING, Any

import bpy

from ..common.layout import SetupSubpanel, draw_wrapped
from . import props

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems

    from ...rigs.mapping import Link

_ICONS: dict[str, "IconItems"] = {
    "shape": "SHAPEKEY_DATA",
    "property": "PROPERTIES",
    "pose": "POSE_HLT",
    "bone": "BONE_DATA",
    "object": "OBJECT_DATA",
    "value": "LINENUMBERS_ON",
    "drawing": "GREASEPENCIL",
}


def _title(link: "Link") -> str:
    """Return a link's row title: its target, after its source unless they have one name."""
    is_same = link.source.lower() == link.label.lower()
    source = link.source.removeprefix("viseme_").removeprefix("rhubarb_").removeprefix("blair_")
    return link.label if is_same else f"{source} → {link.label}"


class FACETALK_UL_links(bpy.types.UIList):
    def draw_item(  # type: ignore[override]  # Blender lets the last two arguments be left out.
        self, _context: Any, layout: Any, _data: Any, item: Any, _icon: int, _owner: Any, _name: str
    ) -> None:
        link = props.link_at(item.number)
        if link is None:
            return
        row = layout.row(align=True)
        row.alert = is_lost = props.is_lost(item.number)
        row.label(text=_title(link), translate=False, icon="ERROR" if is_lost else "NONE")
        rest = row.row(align=True)
        rest.ui_units_x, rest.alignment = 3.2, "RIGHT"
        if link.kind != "drawing":
            rest.prop(item, "value" if link.kind == "value" else "gain", text="", emboss=False)
        preview = rest.operator("facetalk.preview_link", text="", icon="HIDE_OFF", emboss=False)
        preview.number = item.number


class FACETALK_PT_rig(SetupSubpanel):
    bl_label = "Mapping"

    def draw(self, context: bpy.types.Context) -> None:
        layout, state = self.layout, props.mapping_props(context)
        view = props.current_view(context)
        if view is None or props.mapped_object(context) is None:
            layout.label(text="Select a character" if view else "Reading the rig…")
            return
        links = view.mapping.links if view.mapping else ()
        if view.problem:
            draw_wrapped(layout, context, view.problem, most=14).active = True
        if view.mapping and links:
            layout.label(text=view.mapping.name or "Your own mapping", icon="CHECKMARK")
            layout.template_list("FACETALK_UL_links", "", state, "rows", state, "active", rows=6)
        if link := props.link_at(state.active):
            text = f"{link.source} → {link.label}"
            edit = layout.operator(
                "facetalk.set_link", text=text, icon=_ICONS[link.kind], translate=False
            )
            edit.number = state.active
        row = layout.row(align=True)
        row.operator("facetalk.set_link", text="Add Link", icon="ADD")
        row.operator("facetalk.remove_link", text="", icon="REMOVE")
        row.separator()
        row.operator("facetalk.load_mapping", text="", icon="FILE_FOLDER")
        row.operator("facetalk.save_mapping", text="", icon="FILE_TICK")
        row.operator("facetalk.recognize", text="", icon="FILE_REFRESH")
        if links and view.missing:
            draw_wrapped(layout, context, f"Missing: {', '.join(view.missing)}").active = True
        row = layout.row(align=True)
        row.operator("facetalk.use_drawings", icon="GREASEPENCIL")
        if any(link.kind in ("value", "drawing") for link in links):
            row.prop(state, "hold")
