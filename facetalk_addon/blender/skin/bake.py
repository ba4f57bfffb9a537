"""Simulate the scene's frames with inertia, and keep the result in a mesh of loose points."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import cast

import bpy
import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...face.skin.solver import Solver
from .. import compat
from ..data.scene_time import frame_rate
from ..data.typed import mesh_data, view_layer_of
from . import attribute_names as names
from . import build_flesh, objects, skin_store
from .staleness import fingerprint, frames_of, signature

MOST_POINTS = 2**24  # Past this, the nodes' arithmetic on indices is no longer exact.
_READING_SHARE = 0.4  # Of the time.
Steps = Generator[float, None, None]


def check_length(scene: bpy.types.Scene, rig: bpy.types.Object) -> None:
    """Raise InputError if the scene has more frames than a bake can hold."""
    most = MOST_POINTS // len(build_flesh.flesh_of(rig).rest)
    if len(frames_of(scene)) > most:
        raise InputError(
            f"The scene has {len(frames_of(scene)):,} frames, and a bake holds at most {most:,}. "
            "Shorten its frame range, or use the live skin."
        )


def bake_in_steps(scene: bpy.types.Scene, rig: bpy.types.Object) -> Steps:
    """Bake the skin, yielding the share done. If closed early, it keeps the last bake."""
    frames, flesh, tissue = frames_of(scene), build_flesh.flesh_of(rig), skin_store.tissue(rig)
    thing, poses, placements = build_flesh.build(rig), [], []
    with _inputs_only(rig, scene) as graph:
        for frame in frames:
            scene.frame_set(frame)
            modifier = objects.modifier_of(thing.evaluated_get(graph))
            assert modifier
            poses.append({n: compat.get_input(modifier, names.label(n)) for n in names.DRIVES})
            placements.append(_placement(rig.evaluated_get(graph)))
            yield _READING_SHARE * len(poses) / len(frames)
    moves = np.zeros((len(frames), *flesh.rest.shape), np.float32)
    moving = Solver(flesh, tissue).simulate(poses, frame_rate(scene), np.array(placements))
    for number, points in enumerate(moving):
        moves[number] = points - flesh.rest
        yield _READING_SHARE + (1 - _READING_SHARE) * number / len(frames)
    fixed = {"stiffness": tissue.stiffness, "age": tissue.age}
    weight = names.check_weight
    checksums = [sum(weight(name) * x for name, x in (pose | fixed).items()) for pose in poses]
    _store(rig, moves, np.array(checksums) + signature(rig), frames[0])
    skin_store.write(rig, replace(skin_store.read(rig), baked_from=fingerprint(scene, rig)))


@contextmanager
def _inputs_only(rig: bpy.types.Object, scene: bpy.types.Scene) -> Iterator[bpy.types.Depsgraph]:
    """Yield a depsgraph that evaluates the flesh's inputs, even if hidden, but not its nodes."""
    flesh = objects.under_skin(rig, objects.FLESH)
    modifier = objects.modifier_of(flesh)
    assert flesh and modifier
    frame, subframe = scene.frame_current, scene.frame_subframe
    visibility = modifier.show_viewport, flesh.hide_viewport
    shown = bpy.data.collections.new("FaceTalk Bake")
    scene.collection.children.link(shown)
    shown.objects.link(flesh)
    modifier.show_viewport = flesh.hide_viewport = False
    try:
        layer = view_layer_of(scene)
        layer.update()
        flesh.hide_set(True, view_layer=layer)  # Out of sight, but still evaluated.
        layer.update()
        yield cast(bpy.types.Depsgraph, layer.depsgraph)
    finally:
        bpy.data.collections.remove(shown)
        modifier.show_viewport, flesh.hide_viewport = visibility
        scene.frame_set(frame, subframe=subframe)


def _placement(rig: bpy.types.Object) -> Floats:
    """Return the matrix from the head's rest space to the world, as its head bone is posed."""
    skull = rig.pose.bones.get("head")
    posed = skull.matrix @ skull.bone.matrix_local.inverted() if skull else None
    return np.array(rig.matrix_world @ posed if posed else rig.matrix_world)


def _store(rig: bpy.types.Object, moves: Floats, checksums: Floats, first: int) -> None:
    """Write the moves and their checksums into the head's bake mesh, and point the flesh at it."""
    mesh = bpy.data.meshes.new(f"{rig.name} Bake")
    mesh.vertices.add(moves.size // 3)
    objects.put_attribute(mesh, "position", moves.reshape(-1, 3))
    objects.put_attribute(mesh, names.CHECK, np.repeat(checksums, moves.shape[1]))
    if bake := objects.under_skin(rig, objects.BAKE):
        old, bake.data = mesh_data(bake), mesh
        if not old.users:
            bpy.data.meshes.remove(old)
    else:
        bake = objects.add_under_skin(rig, objects.BAKE, mesh)
    modifier = objects.modifier_of(objects.under_skin(rig, objects.FLESH))
    assert modifier
    compat.set_input(modifier, "Bake", bake)
    compat.set_input(modifier, "First Frame", first)
