"""Blender's data under its exact type, where the stubs give only a union."""

from typing import cast

import bpy


def current_scene(context: bpy.types.Context | None = None) -> bpy.types.Scene:
    return cast(bpy.types.Scene, (context or bpy.context).scene)


def mesh_data(thing: bpy.types.Object) -> bpy.types.Mesh:
    return cast(bpy.types.Mesh, thing.data)


def armature_data(thing: bpy.types.Object) -> bpy.types.Armature:
    return cast(bpy.types.Armature, thing.data)
