"""Describe a character's shape keys, properties and bones as plain data."""

import re
from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from ...arrays import Floats
from ...face.geometry import transform_points
from ...rigs.controls import Control, key_control, quoted
from ...rigs.description import Joint, RigDescription
from ..data import characters
from ..data.datablocks import Datablocks
from . import pose_assets, shared_shape_keys

STILL = 1e-5  # Of a mesh's size. A key that moves nothing further is dead.
_ROTATIONS = {"QUATERNION": "rotation_quaternion", "AXIS_ANGLE": "rotation_axis_angle"}
_PROPERTY = re.compile(r'(?:pose\.bones\[".*"\])?\["(.*)"\]')


def describe_rig(blocks: Datablocks, *, with_shapes: bool = True) -> RigDescription:
    """Without its shapes, it is quick."""
    character = blocks.character
    for layer in (layer for scene in character.users_scene[:1] for layer in scene.view_layers[:1]):
        layer.update()
    back = space_of(character).inverted_safe()
    meshes = [thing for thing in blocks.parts if thing.type == "MESH"]
    shapes, corners = {}, []
    for thing in meshes if with_shapes else ():
        matrix = np.array(back @ space_of(thing, blocks))
        rest = _points(thing.data.vertices)
        if len(rest):
            box = np.array([rest.min(axis=0), rest.max(axis=0)])
            corners += [
                transform_points(box[[x, y, z], [0, 1, 2]], matrix)
                for x, y, z in np.ndindex(2, 2, 2)
            ]
        if (name := f"keys:{thing.name}") in blocks and blocks[name].use_relative:
            shapes[name] = {
                n: transform_points(place, matrix) for n, place in _live_keys(blocks[name])
            }
    keys = (key_control(mesh, name) for mesh, names in shapes.items() for name in names)
    return RigDescription(
        shapes,
        frozenset(c for c in keys if shared_shape_keys.is_driven(blocks, c)),
        dict(_properties(blocks)),
        {joint.name: joint for joint in _bones(blocks)},
        {joint.name: joint for joint in _objects(blocks, back)},
        pose_assets.find_poses(blocks) if with_shapes else {},
        np.array([np.min(corners, axis=0), np.max(corners, axis=0)])
        if corners
        else RigDescription().box,
    )


def space_of(thing: bpy.types.Object, blocks: Datablocks | None = None) -> Matrix:
    """Its matrix in the world. A head with no bones nods by its deltas, so those are left out."""
    if (blocks.character if blocks else thing).type == "ARMATURE" or thing.constraints:
        return thing.matrix_world.copy()
    outer = _parent_space(thing)
    if blocks and thing.parent in blocks.parts and thing.parent_type == "OBJECT":
        outer = space_of(thing.parent, blocks) @ thing.matrix_parent_inverse
    turn = {"QUATERNION": thing.rotation_quaternion.normalized()}.get(thing.rotation_mode)
    if thing.rotation_mode == "AXIS_ANGLE":
        turn = thing.matrix_basis.to_quaternion()
    return outer @ Matrix.LocRotScale(thing.location, turn or thing.rotation_euler, thing.scale)


def _parent_space(thing: bpy.types.Object) -> Matrix:
    return thing.matrix_world @ thing.matrix_basis.inverted_safe()


def _points(items: Any) -> Floats:
    points = np.zeros((len(items), 3), np.float32)
    items.foreach_get("co", points.ravel())
    return points


def _live_keys(keys: bpy.types.Key) -> Iterator[tuple[str, Floats]]:
    rest = _points(keys.reference_key.data)
    least = STILL * np.ptp(rest, axis=0).max() if len(rest) else 0
    for key in (key for key in keys.key_blocks[1:] if not key.mute):
        base = rest if key.relative_key == keys.reference_key else _points(key.relative_key.data)
        offsets = _points(key.data) - base
        weights = np.einsum("ij,ij->i", offsets, offsets)
        if weights.max(initial=0) > least**2:
            yield key.name, (weights @ rest / weights.sum()).astype(float)


def _driver_targets(blocks: Datablocks) -> Iterator[Any]:
    """Every target of every driver."""
    curves = (
        c for each in blocks.values() if each.animation_data for c in each.animation_data.drivers
    )
    return (t for curve in curves for variable in curve.driver.variables for t in variable.targets)


def _properties(blocks: Datablocks) -> Iterator[tuple[str, Control]]:
    """The custom properties that move something, and that nothing else sets."""
    for target in _driver_targets(blocks):
        match = _PROPERTY.fullmatch(target.data_path)
        if match and (owner := blocks.name_of(target.id)) is not None:
            control = Control(target.data_path, owner=owner)
            if blocks.has(control) and not blocks.driver(control):
                yield bpy.utils.unescape_identifier(match[1]), control


def _bones(blocks: Datablocks) -> Iterator[Joint]:
    rig = blocks.character
    live = _live_bones(blocks) if rig.type == "ARMATURE" else set()
    for posed in rig.pose.bones if rig.type == "ARMATURE" else ():
        bone, path = posed.bone, f"pose.bones{quoted(posed.name)}"
        axes = np.array(bone.matrix_local.to_3x3())
        outer = np.array(bone.parent.matrix_local.to_3x3()) if bone.parent else np.eye(3)
        is_bound = any(
            c.enabled and c.influence > 0 and "LIMIT" not in c.type for c in posed.constraints
        )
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
            follows=bone.use_inherit_rotation and not is_bound,
            is_live=bone.name in live,
        )


def _live_bones(blocks: Datablocks) -> set[str]:
    """Those that have skin, that something reads or hangs from, and their ancestors."""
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


def _objects(blocks: Datablocks, back: Matrix) -> Iterator[Joint]:
    """They move by their deltas, which leaves their place and rotation to the user."""
    for thing in blocks.parts:
        owner, mode = blocks.name_of(thing) or "", thing.rotation_mode
        own, outer = back @ space_of(thing, blocks), (back @ _parent_space(thing)).to_3x3()
        has_delta = mode != "AXIS_ANGLE"
        yield Joint(
            thing.name if owner else "",
            thing.parent.name if thing.parent in blocks.parts else None,
            np.array(own.translation),
            np.array((outer if has_delta else own.to_3x3()).normalized()),
            np.array(outer),
            mode,
            Control("delta_" * has_delta + _ROTATIONS.get(mode, "rotation_euler"), owner=owner),
            Control("delta_location", owner=owner),
        )
