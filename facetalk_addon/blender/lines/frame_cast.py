"""Add a camera and lights for any characters, wherever they stand and however big they are."""

from collections.abc import Sequence
from typing import cast

import bpy
from mathutils import Matrix, Vector

from ..character import mapping_store
from ..data import characters
from ..keys.look_at import PosedFace
from ..render.studio import EYES, FACE, add_studio

MARGIN_M, HEIGHT_M = 0.4, 0.46  # Round a group, for heads of the usual size.
DISTANCE = 1.0  # In widths. From this near, faces that are turned to each other still show well.


def add_cast_studio(scene: bpy.types.Scene, rigs: Sequence[bpy.types.Object]) -> None:
    """Add a camera and lights that frame all of these characters' faces."""
    if len(rigs) == 1:
        (rig,) = rigs
        add_studio(scene, rig, None if characters.is_own_head(rig) else _head_space(rig))
        return
    spaces = [_head_space(rig) for rig in rigs]
    size = max(max(space.to_scale()[:]) for space in spaces)
    places = [space @ FACE for space in spaces]
    turn = _camera_rotation(spaces, places)
    across = [turn.inverted() @ place for place in places]
    low, high = (Vector([pick(axis) for axis in zip(*across, strict=True)]) for pick in (min, max))
    width = max(high.x - low.x + MARGIN_M * size, (high.z - low.z + HEIGHT_M * size) * 16 / 9)
    centre = turn @ ((low + high) / 2)
    lit = Matrix.LocRotScale(centre, turn, (max(width, size) * 1.2,) * 3)
    add_studio(scene, rigs[0], lit @ Matrix.Translation(-FACE), "Cast")
    back = DISTANCE * width
    scene.camera.location = centre + turn @ Vector((0, -back - (high.y - low.y) / 2, -0.02 * size))
    scene.camera.rotation_euler = (turn @ Matrix.Rotation(1.5708, 3, "X")).to_euler()
    camera = scene.camera.data
    camera.sensor_fit, camera.lens = "HORIZONTAL", camera.sensor_width * DISTANCE


def _camera_rotation(spaces: Sequence[Matrix], places: Sequence[Vector]) -> Matrix:
    """Return a rotation square to the two who are furthest apart, on the side that they face."""
    up, back = (sum((s.col[n].xyz.normalized() for s in spaces), Vector()) for n in (2, 1))
    up = up.normalized() if up.length > 0.1 else Vector((0, 0, 1))
    away = up.cross(max((a - b for a in places for b in places), key=lambda v: v.length))
    away = away.normalized() if away.length else up.orthogonal().normalized()
    away *= -1 if away.dot(back) < 0 else 1
    return _from_axes(away, up)


def _from_axes(y: Vector, z: Vector) -> Matrix:
    return Matrix([cast(Vector, y.cross(z))[:], y[:], z[:]]).transposed()


def _head_space(rig: bpy.types.Object) -> Matrix:
    """Return the matrix that would give FaceTalk's own head this face's place and size."""
    face = PosedFace(mapping_store.mapped_rig(rig))
    ahead, up = (face.to_world().to_3x3() @ Vector(axis) for axis in face.orientation.axes[1:])
    size = 1000 * face.orientation.mm * up.length
    axes = _from_axes(-ahead, up).normalized()
    place = Matrix.LocRotScale(face.eyes(), axes, (size,) * 3)
    return place @ Matrix.Translation(-EYES)
