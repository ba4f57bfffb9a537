"""Add heads for the people of a dialogue who have no character: each different, all in view."""

import math
from collections.abc import Sequence

import bpy
from mathutils import Vector

from ...speech.voices.assign_voices import seems_female
from ..data import shaders
from ..head import add_head, materials
from ..skin import objects

APART_M, ARC_DEG = 0.54, 120
INWARD = 0.55  # Of the way to facing the arc's centre. Actors, too, stay open to the camera.


def add_heads(
    scene: bpy.types.Scene, names: Sequence[str], among: Sequence[str], origin: Vector
) -> dict[str, bpy.types.Object]:
    """Add a head for each name, placed and styled as if all those `among` the cast had one."""
    from ...face.reshape import appearances  # With SciPy and Pillow, which are slow to load.

    looks = {each: appearances.generate_appearances(is_female=each) for each in (False, True)}
    added = {}
    for number, name in enumerate(among):
        look = next(looks[seems_female(name)])
        if name in names:
            place, turn = _place_on_arc(number, len(among))
            title = name.title() if name.isupper() else name
            head, (x, y, z) = appearances.build_head(look), (origin + place).to_tuple()
            rig = add_head.build_head(head, title, (x, y, z), studio=False, scene=scene)
            rig.rotation_euler.z = turn
            materials.repaint(rig, appearances.tint_textures(look))
            if (shirt := objects.part(rig, "shirt")) and shirt.active_material:
                shaders.set_colour(shirt.active_material, look.shirt)
            added[name] = rig
    scene.view_layers[0].update()
    return added


def width_of(count: int) -> float:
    """Return how far apart, in metres, the outermost of this many heads stand."""
    return -2 * _place_on_arc(0, count)[0].x


def _place_on_arc(number: int, count: int) -> tuple[Vector, float]:
    """Return a head's place and turn on an arc that opens toward the camera, from the left."""
    if count == 1:
        return Vector(), 0
    step = math.radians(ARC_DEG) / (count - 1)
    radius, angle = APART_M / 2 / math.sin(step / 2), step * (number - (count - 1) / 2)
    back = math.cos(angle) - math.cos(math.radians(ARC_DEG / 2))
    return radius * Vector((math.sin(angle), back, 0)), -INWARD * angle
