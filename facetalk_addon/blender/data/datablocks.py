"""The data-blocks of a character that can hold keys, by names that can be stored."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import bpy

from ...rigs.controls import Control
from .. import compat
from . import characters

_CUSTOM = re.compile(r'(.*)\["((?:[^"\\]|\\.)*)"\]')


class Datablocks(dict[str, Any]):
    """The character is "". The others are named for an object or a material, as in "keys:Face"."""

    def __init__(self, character: bpy.types.Object) -> None:
        self.character, self.parts = character, characters.parts(character)
        names = {thing: name for name, thing in reversed(list(_named_datablocks(self.parts)))}
        super().__init__((name, thing) for thing, name in reversed(names.items()))
        self.update((f"object:{t.name}", t) for t in _control_boards(self.parts) if t not in names)

    def name_of(self, thing: Any) -> str | None:
        return next((name for name, each in self.items() if each == thing), None)

    def match_renamed(self, paths: Mapping[str, Collection[str]]) -> dict[str, str]:
        """For owners that have lost their stored names, the ones that have the same controls."""
        found: dict[str, str] = {}
        for old in (name for name in paths if name not in self):
            kind = old.partition(":")[0]
            free = [n for n in self if n.startswith(kind) and n not in (*paths, *found.values())]
            fits = {n: sum(self.has(Control(path, owner=n)) for path in paths[old]) for n in free}
            ranked = [(_stem(n) == _stem(old), fits[n], n) for n in free if fits[n]]
            if ranked:
                found[old] = max(ranked)[2]
        return found

    def has(self, control: Control) -> bool:
        try:
            holder, name, is_custom = _resolve_property(self[control.owner], control.path)
            is_number = isinstance(self._read(control), int | float)
            return is_number and (is_custom or _takes_keys(holder.bl_rna.properties[name]))
        except (ValueError, LookupError, TypeError, AttributeError):
            return False

    def value(self, control: Control, *, evaluated: bool = False) -> float:
        graph = bpy.context.evaluated_depsgraph_get() if evaluated else None
        return float(self._read(control, graph))

    def set(self, control: Control, value: float) -> None:
        if not self.has(control):
            return
        holder, name, is_custom = _resolve_property(self[control.owner], control.path)
        whole = self[control.owner].path_resolve(control.path)
        kind = type(self._read(control))
        typed = value if kind is float else kind(round(value))
        if not isinstance(whole, int | float):
            whole[control.index] = typed
        elif is_custom:
            holder[name] = typed
        else:
            setattr(holder, name, typed)
        self[control.owner].update_tag()

    def driver(self, control: Control) -> bpy.types.FCurve | None:
        animation = self[control.owner].animation_data
        curve = animation and animation.drivers.find(control.path, index=control.index)
        return curve if curve and not curve.mute else None

    def _read(self, control: Control, graph: bpy.types.Depsgraph | None = None) -> Any:
        thing = self[control.owner]
        value = (thing.evaluated_get(graph) if graph else thing).path_resolve(control.path)
        return value if isinstance(value, int | float) else value[control.index]


def default_of(thing: Any, control: Control) -> float:
    """What the NLA takes for no change."""
    holder, name, is_custom = _resolve_property(thing, control.path)
    if is_custom:
        value = holder.id_properties_ui(name).as_dict().get("default", 0)
    else:
        about = holder.bl_rna.properties[name]
        value = about.default_array[:] if getattr(about, "is_array", False) else about.default
    return float(value if isinstance(value, int | float) else value[control.index])


def _takes_keys(about: Any) -> bool:
    return about.is_animatable and not about.is_readonly


def _resolve_property(thing: Any, path: str) -> tuple[Any, str, bool]:
    """What has the property, its name, and whether it is a custom one."""
    custom = _CUSTOM.fullmatch(path)
    start, name = custom.groups() if custom else path.rpartition(".")[::2]
    holder = thing.path_resolve(start) if start else thing
    return holder, bpy.utils.unescape_identifier(name), bool(custom)


def _named_datablocks(parts: list[bpy.types.Object]) -> Iterator[tuple[str, Any]]:
    for thing in parts:
        yield "" if thing == parts[0] else f"object:{thing.name}", thing
        if keys := getattr(thing.data, "shape_keys", None):
            yield f"keys:{thing.name}", keys
        if thing.type in ("ARMATURE", "MESH", *compat.GREASE_PENCILS):
            yield f"data:{thing.name}", thing.data
        for material in (slot.material for slot in thing.material_slots):
            if material and material.node_tree:
                yield f"material:{material.name}", material.node_tree


def _control_boards(parts: list[bpy.types.Object]) -> Iterator[bpy.types.Object]:
    """Objects whose sliders drive the shape keys. A face's board may stand apart from it."""
    keys = (getattr(thing.data, "shape_keys", None) for thing in parts)
    curves = (
        c for each in keys if each and each.animation_data for c in each.animation_data.drivers
    )
    for thing in (v.targets[0].id for curve in curves for v in curve.driver.variables):
        is_possible = isinstance(thing, bpy.types.Object) and thing.type in characters.TYPES
        if is_possible and not thing.library and not characters.has_lines(thing):
            yield thing


def _stem(name: str) -> str:
    return re.sub(r"\.\d{3}$", "", name)
