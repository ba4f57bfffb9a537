"""Describe a character's shape keys, properties and bones as plain data."""

import re
from collections.abc import Iterator
from itertools import product
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...arrays import Floats
from ...face.geometry import transform_points
from ...rigs.controls import Control, key_control, quoted
from ...rigs.description import Joint, RigDescription
from ..data import characters
from ..data.datablocks import Datablocks, driver_variables
from . import pose_assets, shared_shape_keys

LEAST_MOTION = 1e-5  # Of a mesh's size. A shape key that moves less is left out.
_ROTATIONS = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
_PROPERTY = re.compile(r'(?:pose\.bones\[".*"\])?\["(.*)"\]')


def describe_rig(blocks: Datablocks, *, with_shapes: bool = True) -> RigDescription:
    """Return what the character has that could move a face. Leaving out shapes is much quicker."""
    for scene in blocks.character.users_scene[:1]:
        scene.view_layers[0].update()
    to_character = space_of(blocks.character).inverted_safe()
    shapes, corners = {}, []
    for thing in (thing for thing in blocks.parts if thing.type == "MESH" and with_shapes):
        matrix = np.array(to_character @ space_of(thing, blocks))
        if len(rest := _points(thing.data.vertices)):
            extents = zip(rest.min(axis=0), rest.max(axis=0), strict=True)
            corners += [transform_points(np.array(corner), matrix) for corner in product(*extents)]
        keys = blocks.shape_keys().get(name := f"keys:{thing.name}")
        if keys and keys.use_relative:
            shapes[name] = {key: transform_points(at, matrix) for key, at in _moving_keys(keys)}
    controls = (key_control(mesh, name) for mesh, names in shapes.items() for name in names)
    box = [np.min(corners, axis=0), np.max(corners, axis=0)] if corners else RigDescription().box
    return RigDescription(
        shapes,
        frozenset(c for c in controls if shared_shape_keys.is_driven(blocks, c)),
        dict(_properties(blocks)),
        {joint.name: joint for joint in _bones(blocks)},
        {joint.name: joint for joint in _objects(blocks, to_character)},
        pose_assets.find_poses(blocks) if with_shapes else {},
        np.array(box),
    )


def space_of(thing: bpy.types.Object, blocks: Datablocks | None = None) -> Matrix:
    """Return the object's world matrix, less the deltas by which a head with no bones nods."""
    if (blocks.character if blocks else thing).type == "ARMATURE" or thing.constraints:
        return thing.matrix_world.copy()
    outer = _parent_space(thing)
    if blocks and thing.parent in blocks.parts and thing.parent_type == "OBJECT":
        outer = space_of(thing.parent, blocks) @ thing.matrix_parent_inverse
    turn = thing.rotation_quaternion.normalized() if thing.rotation_mode == "QUATERNION" else None
    if thing.rotation_mode == "AXIS_ANGLE":
        turn = thing.matrix_basis.to_quaternion()
    return outer @ Matrix.LocRotScale(thing.location, turn or thing.rotation_euler, thing.scale)


def _parent_space(thing: bpy.types.Object) -> Matrix:
    return thing.matrix_world @ thing.matrix_basis.inverted_safe()


def _points(items: "bpy.types.bpy_prop_collection[Any]") -> Floats:
    points = np.zeros((len(items), 3), np.float32)
    items.foreach_get("co", points.ravel())
    return points


def _moving_keys(keys: bpy.types.Key) -> Iterator[tuple[str, Floats]]:
    """Yield each unmuted shape key that moves something, with the centre of what it moves."""
    rest = _points(keys.reference_key.data)
    least = LEAST_MOTION * np.ptp(rest, axis=0).max() if len(rest) else 0
    for key in (key for key in keys.key_blocks[1:] if not key.mute):
        base = rest if key.relative_key == keys.reference_key else _points(key.relative_key.data)
        offsets = _points(key.data) - base
        weights = np.einsum("ij,ij->i", offsets, offsets)
        if weights.max(initial=0) > least**2:
            yield key.name, (weights @ rest / weights.sum()).astype(float)


def _driver_targets(blocks: Datablocks) -> Iterator[bpy.types.DriverTarget]:
    return (target for variable in driver_variables(blocks.values()) for target in variable.targets)


def _properties(blocks: Datablocks) -> Iterator[tuple[str, Control]]:
    """Yield the custom properties that a driver reads, and that no driver sets."""
    for target in _driver_targets(blocks):
        match = _PROPERTY.fullmatch(target.data_path)
        if match and (owner := blocks.name_of(target.id)) is not None:
            control = Control(target.data_path, owner=owner)
            if blocks.has(control) and not blocks.driver(control):
                yield bpy.utils.unescape_identifier(match[1]), control


def _bones(blocks: Datablocks) -> Iterator[Joint]:
    """Yield each bone of an armature as a joint."""
    rig = blocks.character
    if rig.type != "ARMATURE":
        return
    live = _live_bones(blocks)
    for posed in rig.pose.bones:
        bone, path = posed.bone, f"pose.bones{quoted(posed.name)}"
        axes = np.array(bone.matrix_local.to_3x3())
        outer = np.array(bone.parent.matrix_local.to_3x3()) if bone.parent else np.eye(3)
        active = (c for c in posed.constraints if c.enabled and c.influence > 0)
        yield Joint(
            bone.name,
            bone.parent.name if bone.parent else None,
            np.array(bone.head_local),
            axes,
            (axes if bone.use_local_location else outer) * (not bone.use_connect),
            posed.rotation_mode,
            Control(f"{path}.{_ROTATIONS.get(posed.rotation_mode, 'rotation_euler')}"),
            Control(f"{path}.location"),
            bone.length,
            follows=bone.use_inherit_rotation and all("LIMIT" in c.type for c in active),
            is_live=bone.name in live,
        )


def _live_bones(blocks: Datablocks) -> set[str]:
    """Return the bones that deform a mesh, carry an object or are read, and their ancestors."""
    rig = blocks.character
    skins = [thing for thing in blocks.parts[1:] if thing.vertex_groups]
    if not skins or characters.is_own_head(rig):
        return set(rig.pose.bones.keys())
    names = {group.name for thing in skins for group in thing.vertex_groups}
    names |= {thing.parent_bone for thing in blocks.parts if thing.parent_type == "BONE"}
    for target in _driver_targets(blocks):
        names |= {target.bone_target, *re.findall(r'bones\["(.*?)"\]', target.data_path)}
    for constraint in (c for each in (*rig.pose.bones, *blocks.parts) for c in each.constraints):
        targets = (constraint, *getattr(constraint, "targets", ()))
        names |= {getattr(target, "subtarget", "") for target in targets}
    bones = [rig.data.bones[name] for name in names if name in rig.data.bones]
    return {each.name for bone in bones for each in (bone, *bone.parent_recursive)}


def _objects(blocks: Datablocks, to_character: Matrix) -> Iterator[Joint]:
    """Yield each part as a joint that moves by its deltas, which leaves its place to the user."""
    for thing in blocks.parts:
        owner, mode = blocks.name_of(thing) or "", thing.rotation_mode
        own = to_character @ space_of(thing, blocks)
        outer, has_delta = (to_character @ _parent_space(thing)).to_3x3(), mode != "AXIS_ANGLE"
        rotation = _ROTATIONS.get(mode, "rotation_euler")
        yield Joint(
            thing.name if owner else "",
            thing.parent.name if thing.parent in blocks.parts else None,
            np.array(own.translation),
            np.array((outer if has_delta else own.to_3x3()).normalized()),
            np.array(outer),
            mode,
            Control(f"delta_{rotation}" if has_delta else rotation, owner=owner),
            Control("delta_location", owner=owner),
        )
