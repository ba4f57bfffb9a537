"""A head's muscles, kept in a mesh: an edge for each, from its origin to its insertion."""

import json
from typing import Any

import bpy
import numpy as np

from ...errors import InputError
from ...face.head.anatomy import MUSCLE_KEYS, Muscle
from ...stored_keys import with_tuples
from .. import compat
from . import attribute_names, follow_nodes, form_store, objects

FORMAT = 1
_STORED = "facetalk_muscles"
_COLOURS = {"Material": (0.55, 0.03, 0.03, 1), "Chosen Material": (1, 0.6, 0.05, 1)}


def read(rig: bpy.types.Object) -> tuple[Muscle, ...]:
    thing = objects.under_skin(rig, objects.MUSCLES)
    if thing is None:
        return form_store.anatomy_of(rig).muscles
    remedy = "Use Reset Muscles in the Skin panel."
    try:
        stored = with_tuples(json.loads(thing.data[_STORED]))
        if stored["format"] > FORMAT:
            raise InputError(f"'{thing.name}' was made by a newer FaceTalk. Update the add-on.")
        ends = objects.positions(thing.data).astype(float)
        if len(ends) != 2 * len(stored["muscles"]) or not np.isfinite(ends).all():
            raise InputError(f"Vertices of '{thing.name}' were added or deleted. {remedy}")
        pairs = zip(stored["muscles"], with_tuples(ends.reshape(-1, 2, 3).tolist()), strict=True)
        return tuple(
            MUSCLE_KEYS.from_plain(m | {"origin": a, "insertion": b}) for m, (a, b) in pairs
        )
    except (KeyError, TypeError, json.JSONDecodeError):
        raise InputError(f"The muscles in '{thing.name}' cannot be read. {remedy}") from None


def state(rig: bpy.types.Object) -> bytes:
    """Quicker than reading them, for telling whether they have changed."""
    thing = objects.under_skin(rig, objects.MUSCLES)
    if thing is None:
        return b""
    return str(thing.data.get(_STORED)).encode() + objects.positions(thing.data).tobytes()


def write(rig: bpy.types.Object, muscles: tuple[Muscle, ...]) -> bpy.types.Object:
    thing = objects.under_skin(rig, objects.MUSCLES) or _add(rig)
    if thing.mode == "EDIT":
        raise InputError(f"'{thing.name}' is in Edit Mode. Leave that first.")
    mesh = thing.data
    mesh.clear_geometry()
    ends = [end for muscle in muscles for end in (muscle.origin, muscle.insertion)]
    mesh.from_pydata(ends, np.arange(len(ends)).reshape(-1, 2).tolist(), [])
    objects.put_attribute(
        mesh, attribute_names.IS_RING, np.repeat([m.kind == "ring" for m in muscles], 2) * 1.0
    )
    mesh[_STORED] = json.dumps({"format": FORMAT, "muscles": list(map(_without_ends, muscles))})
    mesh.update()
    return thing


def _without_ends(muscle: Muscle) -> dict[str, Any]:
    plain = MUSCLE_KEYS.to_plain(muscle)
    return {key: x for key, x in plain.items() if key not in ("origin", "insertion")}


def _add(rig: bpy.types.Object) -> bpy.types.Object:
    thing = objects.add_under_skin(rig, objects.MUSCLES, bpy.data.meshes.new(f"{rig.name} Muscles"))
    objects.fix_to_bone(thing, rig, "head")
    thing.show_in_front = True
    modifier = objects.add_modifier(thing, follow_nodes.muscles())
    modifier.show_viewport, modifier.show_in_editmode = True, False
    for socket, colour in _COLOURS.items():
        name = f"FaceTalk Muscle {socket}".removesuffix(" Material")
        material = bpy.data.materials.get((name, None)) or bpy.data.materials.new(name)
        material.diffuse_color = colour
        surface = next(n for n in compat.node_tree(material).nodes if n.type == "BSDF_PRINCIPLED")
        surface.inputs["Base Color"].default_value = colour
        compat.set_input(modifier, socket, material)
    return thing
