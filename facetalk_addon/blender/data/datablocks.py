"""The data-blocks of a character that can hold keys, by names that can be stored."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, cast

import bpy

from ...rigs.controls import Control
from .. import compat
from ..compat import Animatable
from . import characters
from .typed import value_at

_CUSTOM = re.compile(r'(.*)\["((?:[^"\\]|\\.)*)"\]')


class Datablocks(dict[str, Animatable]):
    """A character's data-blocks by owner name: "" for itself, or such as "keys:Face"."""

    def __init__(self, character: bpy.types.Object) -> None:
        self.character, self.parts = character, characters.parts(character)
        names = {thing: name for name, thing in reversed(list(_named_datablocks(self.parts)))}
        super().__init__((name, thing) for thing, name in reversed(names.items()))
        self.update((f"object:{t.name}", t) for t in _control_boards(self.parts) if t not in names)

    def name_of(self, thing: bpy.types.ID | None) -> str | None:
        return next((name for name, each in self.items() if each == thing), None)

    def shape_keys(self) -> dict[str, bpy.types.Key]:
        """Return each mesh's shape keys, by owner name."""
        return {name: each for name, each in self.items() if isinstance(each, bpy.types.Key)}

    def match_renamed(self, stored: Iterable[tuple[str, str]]) -> dict[str, str]:
        """Return the new name of each owner that has gone, given stored (owner, path) pairs."""
        paths: dict[str, set[str]] = defaultdict(set)
        for owner, path in stored:
            paths[owner].add(path)
        found: dict[str, str] = {}
        for old in (name for name in paths if name not in self):
            kind, stem = old.partition(":")[0], _without_number(old)
            free = [n for n in self if n.startswith(kind) and n not in (*paths, *found.values())]
            fits = {n: sum(self.has(Control(path, owner=n)) for path in paths[old]) for n in free}
            if ranked := [(_without_number(n) == stem, fits[n], n) for n in free if fits[n]]:
                found[old] = max(ranked)[2]
        return found

    def has(self, control: Control) -> bool:
        """Return whether the control exists, and is a number that can be keyed."""
        try:
            holder, name, is_custom = _resolve_property(self[control.owner], control.path)
            about = None if is_custom else holder.bl_rna.properties[name]
            takes_keys = about is None or (about.is_animatable and not about.is_readonly)
            return takes_keys and isinstance(self._read(control), int | float)
        except (ValueError, LookupError, TypeError, AttributeError):
            return False

    def value(self, control: Control, *, evaluated: bool = False) -> float:
        graph = bpy.context.evaluated_depsgraph_get() if evaluated else None
        return float(self._read(control, graph))

    def default(self, control: Control) -> float:
        """Return the control's default value, which the NLA takes for no change."""
        holder, name, is_custom = _resolve_property(self[control.owner], control.path)
        if is_custom:
            value = holder.id_properties_ui(name).as_dict().get("default", 0)
        else:
            about = holder.bl_rna.properties[name]
            value = about.default_array[:] if getattr(about, "is_array", False) else about.default
        return float(value if isinstance(value, int | float) else value[control.index])

    def set(self, control: Control, value: float) -> None:
        """Set the control, rounded to its type. One that has gone is skipped."""
        if not self.has(control):
            return
        holder, name, is_custom = _resolve_property(self[control.owner], control.path)
        whole = value_at(self[control.owner], control.path)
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
        """Return the F-curve of the control's driver, or None if it has none or that is muted."""
        animation = self[control.owner].animation_data
        curve = animation.drivers.find(control.path, index=control.index) if animation else None
        return curve if curve and not curve.mute else None

    def _read(self, control: Control, graph: bpy.types.Depsgraph | None = None) -> float:
        thing = self[control.owner]
        value = value_at(thing.evaluated_get(graph) if graph else thing, control.path)
        return value if isinstance(value, int | float) else value[control.index]


def driver_variables(things: Iterable[Animatable]) -> Iterator[bpy.types.DriverVariable]:
    curves = (c for each in things if each.animation_data for c in each.animation_data.drivers)
    return (variable for curve in curves for variable in curve.driver.variables)


def _resolve_property(thing: Animatable, path: str) -> tuple[Any, str, bool]:
    """Return what holds the path's property, its name, and whether it is a custom one."""
    custom = _CUSTOM.fullmatch(path)
    start, name = custom.groups() if custom else path.rpartition(".")[::2]
    return value_at(thing, start), bpy.utils.unescape_identifier(name), bool(custom)


def _named_datablocks(parts: list[bpy.types.Object]) -> Iterator[tuple[str, Animatable]]:
    """Yield each data-block of these objects that can hold keys, with its owner name."""
    for thing in parts:
        yield "" if thing == parts[0] else f"object:{thing.name}", thing
        if keys := getattr(thing.data, "shape_keys", None):
            yield f"keys:{thing.name}", keys
        if thing.type in ("ARMATURE", "MESH", *compat.GREASE_PENCILS):
            yield f"data:{thing.name}", cast(Animatable, thing.data)
        for material in (slot.material for slot in thing.material_slots):
            if material and material.node_tree:
                yield f"material:{material.name}", material.node_tree


def _control_boards(parts: list[bpy.types.Object]) -> Iterator[bpy.types.Object]:
    """Yield the objects whose sliders drive the shape keys. They may stand apart from the face."""
    keys = (getattr(thing.data, "shape_keys", None) for thing in parts)
    for thing in (variable.targets[0].id for variable in driver_variables(filter(None, keys))):
        if not isinstance(thing, bpy.types.Object) or thing.library:
            continue
        if thing.type in characters.TYPES and not characters.has_lines(thing):
            yield thing


def _without_number(name: str) -> str:
    return re.sub(r"\.\d{3}$", "", name)
