"""Measurements on the evaluated head, in millimetres, in the space of its skull."""

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

from facetalk_addon.blender import compat
from facetalk_addon.face.head.mesh import reference_head

PARTS = reference_head().parts
UPPER, LOWER = (PARTS["skin"].regions[name] for name in ("upper_lip", "lower_lip"))
LIPS = np.c_[UPPER, LOWER]
TEETH = PARTS["teeth"]
INCISORS = np.flatnonzero(
    (np.abs(TEETH.shapes["jawOpen"]).max(axis=1) < 0.001) & (np.abs(TEETH.vertices[:, 0]) < 0.008)
)


def curves(rig):
    holder = compat.active_channelbag(rig)
    return {(c.data_path, c.array_index): c for c in holder.fcurves} if holder else {}


def keys(rig):
    return {name: [tuple(key.co) for key in c.keyframe_points] for name, c in curves(rig).items()}


def vertices(rig, part, only=slice(None)):
    thing = next(child for child in rig.children if part.title() in child.name)
    thing = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = np.zeros((len(thing.data.vertices), 3), np.float32)
    thing.data.attributes["position"].data.foreach_get("vector", points.ravel())
    head = rig.pose.bones["head"]
    matrix = np.array(
        head.bone.matrix_local @ (rig.matrix_world @ head.matrix).inverted() @ thing.matrix_world
    )
    points[only] = 1000 * (np.einsum("ij,...j", matrix[:3, :3], points[only]) + matrix[:3, 3])
    return points


def lip_gaps(skin):
    """The opening seen from the front, at each place along the lips. Negative where they cross."""
    upper, lower = skin[UPPER], skin[LOWER]
    return upper[..., 2].min(axis=0) - np.interp(
        upper[2, :, 0], lower[2, :, 0], lower[..., 2].max(axis=0)
    )


def lip_to_teeth(skin, teeth):
    """From the edge of the upper incisors to the skin of the lower lip."""
    edge = teeth[INCISORS[np.argsort(teeth[INCISORS, 2])[:12]]]
    tree = surface(skin, np.linalg.norm(skin - edge.mean(axis=0), axis=1) < 15)
    return min(tree.find_nearest(point)[3] for point in edge)


def surface(skin, near):
    quads = PARTS["skin"].corners.reshape(-1, 4)
    used, corners = np.unique(quads[near[quads].any(axis=1)], return_inverse=True)
    return BVHTree.FromPolygons(skin[used].tolist(), corners.reshape(-1, 4).tolist())


def seen(skin, points):
    """Those of the points that the skin does not hide from the front."""
    tree = surface(skin, np.abs(skin - points.mean(axis=0)).max(axis=1) < 60)
    return points[[tree.ray_cast(point, (0, -1, 0))[0] is None for point in points]]


def poking_out(rig):
    """How many points of the teeth and tongue show anywhere but between the lips."""
    skin = vertices(rig, "skin")
    x, _, z = seen(skin, np.r_[vertices(rig, "teeth")[::3], vertices(rig, "tongue")]).T
    top = np.interp(x, skin[UPPER[2], 0], skin[UPPER][..., 2].min(axis=0))
    bottom = np.interp(x, skin[LOWER[2], 0], skin[LOWER][..., 2].max(axis=0))
    return np.sum((z > top + 1.5) | (z < bottom - 1.5))
