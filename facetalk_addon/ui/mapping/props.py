"""The mapping as the Mapping panel lists it, cached: reading a rig is too slow for a redraw."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import bpy
from bpy.props import CollectionProperty, FloatProperty, IntProperty

from ...blender.data import characters, stored_text
from ...errors import InputError
from ..common.layout import redraw_areas
from ..common.operators import end_preview
from ..speak.props import current_character

if TYPE_CHECKING:
    from ...rigs.description import RigDescription
    from ...rigs.mapping import Link, Mapping

PREVIEW_S = 2.0


@dataclass(frozen=True)
class MappingView:
    """What was last read from a rig. It holds for as long as the rig's signature is the same."""

    signature: object
    mapping: "Mapping | None" = None
    description: "RigDescription | None" = None
    lost: frozenset[int] = frozenset()  # The links whose target the character lacks.
    missing: tuple[str, ...] = ()
    problem: str = ""


_views = [MappingView(None)]  # Always one.


def mapped_object(context: bpy.types.Context) -> bpy.types.Object | None:
    """Return the current character, or else the active object, which a mapping can make one."""
    active = context.view_layer.objects.active
    is_possible = active and active.type in characters.TYPES
    return current_character(context) or (active if is_possible else None)


def current_view(context: bpy.types.Context) -> MappingView | None:
    """Return the cached view, or None while it is out of date.

    A panel may not evaluate a scene as it draws, so a timer reads the rig again.
    """
    if _views[0].signature == _signature(mapped_object(context)):
        return _views[0]
    if not bpy.app.timers.is_registered(_refresh_and_redraw):
        bpy.app.timers.register(_refresh_and_redraw)
    return None


def refresh_view(context: bpy.types.Context) -> MappingView:
    """Read the rig's mapping again, fill the list's rows, and return the new view."""
    from ...blender.character import mapping_store

    end_preview()
    rig = mapped_object(context)
    view = MappingView(_signature(rig))
    try:
        if rig:
            mapped = mapping_store.mapped_rig(rig)
            listed, missing = mapped.listed, tuple(mapped.mapping.missing)
            lost = frozenset(n for n, link in enumerate(listed.links) if not mapped.has(link))
            problem = "" if listed.links else mapping_store.nothing_to_drive(mapped)
            view = MappingView(view.signature, listed, mapped.description, lost, missing, problem)
    except InputError as error:
        view = replace(view, problem=str(error))
    rows = mapping_props(context).rows
    rows.clear()
    for number, link in enumerate(view.mapping.links if view.mapping else ()):
        row = rows.add()
        row.number, row.name = number, f"{link.source} {link.label}"  # The list searches names.
    _views[0] = view
    return view


def link_at(number: int) -> "Link | None":
    """Return the link with this index in the cached view, if there is one."""
    links = _views[0].mapping.links if _views[0].mapping else ()
    return links[number] if 0 <= number < len(links) else None


def is_lost(number: int) -> bool:
    """Return whether the character lacks this link's target."""
    return number in _views[0].lost


def preview_link(context: bpy.types.Context, number: int) -> None:
    """Show a link at full strength for `PREVIEW_S` seconds."""
    from ...blender.character import link_preview

    view, link = current_view(context) or refresh_view(context), link_at(number)
    rig = mapped_object(context)
    if rig and link and view.mapping and view.description and number not in view.lost:
        link_preview.show(rig, view.description, view.mapping, link)
        if bpy.app.timers.is_registered(end_preview):
            bpy.app.timers.unregister(end_preview)
        bpy.app.timers.register(end_preview, first_interval=PREVIEW_S)


def _refresh_and_redraw() -> None:
    refresh_view(bpy.context)
    for window in bpy.context.window_manager.windows:
        redraw_areas(window.screen)


def _signature(rig: bpy.types.Object | None) -> object:
    """Return a value that is quick to make, and changes when the rig must be read again."""
    if rig is None:
        return ()
    parts = characters.parts(rig)
    keys = [keys for thing in parts if (keys := getattr(thing.data, "shape_keys", None))]
    names = [thing.name for thing in parts], [each.key_blocks.keys() for each in keys]
    bones = rig.pose.bones.keys() if rig.pose else []
    stored = stored_text.get(rig, stored_text.MAPPING)
    return rig.session_uid, stored, names, bones, bpy.data.actions.keys()


def _change_mapping(change: Callable[["Mapping"], "Mapping"]) -> None:
    """Store a slider's change to the mapping, without reading the unchanged rig again."""
    from ...formats.documents.mapping_json import to_json

    view, rig = current_view(bpy.context), mapped_object(bpy.context)
    if view and view.mapping and rig and not rig.library:
        mapping = change(view.mapping)
        stored_text.put(rig, stored_text.MAPPING, to_json(mapping))
        _views[0] = replace(view, mapping=mapping, signature=_signature(rig))


def _set_gain(row: "FaceTalkLinkRow", gain: float) -> None:
    def change(mapping: "Mapping") -> "Mapping":
        links = list(mapping.links)
        links[row.number] = replace(links[row.number], gain=round(gain, 4))
        return replace(mapping, links=tuple(links))

    _change_mapping(change)
    preview_link(bpy.context, row.number)


def _get_gain(row: "FaceTalkLinkRow") -> float:
    link = link_at(row.number)
    return link.gain if link else 0


class FaceTalkLinkRow(bpy.types.PropertyGroup):
    """A row of the list. `gain` and `value` both edit the link's gain, for different kinds."""

    number: IntProperty(name="Number", description="The link's place in the mapping")
    gain: FloatProperty(
        name="Gain",
        description="How far it moves. 0 switches it off, and less turns it round",
        min=-100,
        max=100,
        soft_min=0,
        soft_max=2,
        get=_get_gain,
        set=_set_gain,
        options=set(),
    )
    value: FloatProperty(
        name="Value",
        description="The number that shows this mouth",
        min=-1e6,
        max=1e6,
        step=100,
        get=_get_gain,
        set=_set_gain,
        options=set(),
    )


class FaceTalkRig(bpy.types.PropertyGroup):
    """The Mapping panel's state, as `window_manager.facetalk_rig`. It is not saved."""

    rows: CollectionProperty(type=FaceTalkLinkRow)
    active: IntProperty(name="Link", description="The link to change or remove")
    hold: IntProperty(
        name="Hold",
        description="The fewest frames for which a drawn mouth shows",
        min=1,
        max=24,
        get=lambda _: _views[0].mapping.hold if _views[0].mapping else 2,
        set=lambda _, hold: _change_mapping(lambda mapping: replace(mapping, hold=hold)),
        options=set(),
    )


def mapping_props(context: bpy.types.Context) -> FaceTalkRig:
    """Return `window_manager.facetalk_rig` under its own type."""
    return context.window_manager.facetalk_rig


@bpy.app.handlers.persistent
def clear_mapping_view(*_: object) -> None:
    _views[0] = MappingView(None)


def stop_mapping_timers() -> None:
    for timer in end_preview, _refresh_and_redraw:
        if bpy.app.timers.is_registered(timer):
            bpy.app.timers.unregister(timer)
