"""Find a place for a new head where it can be seen."""

import bpy
import numpy as np

from ..data import characters

# The box that a head needs, from its origin; and that its camera and key light need.
ROOM_M = np.array([(-0.25, -0.3, 0.01), (0.25, 0.1, 0.46)])
STUDIO_ROOM_M = np.array([(-1.1, -1.2, 0.01), (0.3, 0.1, 0.9)])
LARGEST_PROP_M = 3  # Anything bigger is a set, which a head may stand inside.
STEP_M, MOST_STEPS = 0.6, 10


def clear_spot(
    scene: bpy.types.Scene, *, studio: bool, more: float = 0
) -> tuple[float, float, float]:
    """Return the 3D cursor's position, or one beside it if a prop such as the cube is there.

    A group needs `more` metres across than one head.
    """
    meshes = (thing for thing in scene.objects if thing.type == "MESH" and thing.visible_get())
    boxes = map(characters.world_bounds, meshes)
    props = [box for box in boxes if (box[1] - box[0]).max() <= LARGEST_PROP_M]
    x, y, z = scene.cursor.location[:]
    room = STUDIO_ROOM_M if studio else ROOM_M
    for step in range(MOST_STEPS):
        spot = (x + step * STEP_M, y, z)
        low, high = room + spot + np.outer((-1, 1), (more / 2, 0, 0))
        if not any((low < box[1]).all() and (box[0] < high).all() for box in props):
            return spot
    return x, y, z
