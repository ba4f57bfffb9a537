"""Blender's data under its exact type, where the stubs give only a union."""

from typing import Any, cast

import bpy


def current_scene(context: bpy.types.Context | None = None) -> bpy.types.Scene:
    return cast(bpy.types.Scene, (context or bpy.context).scene)


def mesh_data(thing: bpy.types.Object) -> bpy.types.Mesh:
    return cast(bpy.types.Mesh, thing.data)


def armature_data(thing: bpy.types.Object) -> bpy.types.Armature:
    return cast(bpy.types.Armature, thing.data)


def camera_data(thing: bpy.types.Object | None) -> bpy.types.Camera:
    return cast(bpy.types.Camera, thing.data)


def view_layer_of(scene: bpy.types.Scene) -> bpy.types.ViewLayer:
    """Return the active view layer if the scene is the current one, or else its first."""
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    return cast(bpy.types.ViewLayer, layer)


def has_property(owner: bpy.types.bpy_struct | None, name: str) -> bool:
    """Return whether something has a custom property. The stubs lack `in`."""
    return name in owner  # type: ignore[operator]


def value_at(thing: bpy.types.bpy_struct, path: str) -> Any:
    """Return what a data path leads to; with an empty path, the thing itself."""
    return cast(Any, thing).path_resolve(path) if path else thing
