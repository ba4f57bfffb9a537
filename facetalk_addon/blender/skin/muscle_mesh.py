"""Store a head's muscles in a mesh, each as an edge from its origin to its insertion."""

import json

import bpy
import numpy as np

from ...errors import InputError
from ...face.head.anatomy import MUSCLE_KEYS, Muscle
from ...stored_keys import with_tuples
from .. import compat
from ..data import shaders
from ..data.typed import mesh_data
from . import attribute_names, follow_nodes, form_store, objects

FORMAT = 1
_STORED = "facetalk_muscles"
_COLOURS = {"Material": (0.55, 0.03, 0.03), "Chosen Material": (1, 0.6, 0.05)}


def read(rig: bpy.types.Object) -> tuple[Muscle, ...]:
    """Return a head's muscles, from its muscle mesh if it has one."""
    thing = objects.under_skin(rig, objects.MUSCLES)
    if thing is None:
        return form_store.anatomy_of(rig).muscles
    remedy = "Use Reset Muscles in the Skin panel."
    try:
        stored = with_tuples(json.loads(mesh_data(thing)[_STORED]))
        if stored["format"] > FORMAT:
            raise InputError(f"'{thing.name}' was made by a newer FaceTalk. Update the add-on.")
        ends = objects.positions(mesh_data(thing)).astype(float)
        if len(ends) != 2 * len(stored["muscles"]) or not np.isfinite(ends).all():
            raise InputError(f"Vertices of '{thing.name}' were added or deleted. {remedy}")
        pairs = zip(stored["muscles"], with_tuples(ends.reshape(-1, 2, 3).tolist()), strict=True)
        plain = (rest | {"origin": a, "insertion": b} for rest, (a, b) in pairs)
        return tuple(map(MUSCLE_KEYS.from_plain, plain))
    except (KeyError, TypeError, json.JSONDecodeError):
        raise InputError(f"The muscles in '{thing.name}' cannot be read. {remedy}") from None


def state(rig: bpy.types.Object) -> bytes:
    """Return bytes that change with the muscles. It is quicker than reading them."""
    thing = objects.under_skin(rig, objects.MUSCLES)
    if thing is None:
        return b""
    return str(thing.data.get(_STORED)).encode() + objects.positions(mesh_data(thing)).tobytes()


def write(rig: bpy.types.Object, muscles: tuple[Muscle, ...]) -> bpy.types.Object:
    """Store the muscles in a head's muscle mesh, adding it if need be. Return its object."""
    thing = objects.under_skin(rig, objects.MUSCLES) or _add(rig)
    if thing.mode == "EDIT":
        raise InputError(f"'{thing.name}' is in Edit Mode. Leave that first.")
    mesh = mesh_data(thing)
    mesh.clear_geometry()
    ends = [end for muscle in muscles for end in (muscle.origin, muscle.insertion)]
    mesh.from_pydata(ends, np.arange(len(ends)).reshape(-1, 2).tolist(), [])
    is_ring = [float(muscle.kind == "ring") for muscle in muscles]
    objects.put_attribute(mesh, attribute_names.IS_RING, np.repeat(is_ring, 2))
    plain = [MUSCLE_KEYS.to_plain(muscle) for muscle in muscles]
    for each in plain:
        del each["origin"], each["insertion"]
    mesh[_STORED] = json.dumps({"format": FORMAT, "muscles": plain})
    mesh.update()
    return thing


def _add(rig: bpy.types.Object) -> bpy.types.Object:
    thing = objects.add_under_skin(rig, objects.MUSCLES, bpy.data.meshes.new(f"{rig.name} Muscles"))
    objects.fix_to_bone(thing, rig, "head")
    thing.show_in_front = True
    modifier = objects.add_modifier(thing, follow_nodes.muscles())
    modifier.show_viewport, modifier.show_in_editmode = True, False
    for socket, colour in _COLOURS.items():
        name = f"FaceTalk Muscle {socket}".removesuffix(" Material")
        material = bpy.data.materials.get((name, None)) or bpy.data.materials.new(name)
        shaders.set_colour(material, colour)
        compat.set_input(modifier, socket, material)
    return thing
