"""Add the reference head to a scene: an armature whose properties drive the meshes' shape keys."""

from typing import cast

import bpy
import numpy as np

from ...arrays import Floats
from ...face.head.mesh import Bone, Head, MeshPart, reference_head
from ...motion.channels import CONTRACTIONS
from ..data import characters, drivers
from ..data.typed import current_scene, mesh_data
from ..render.studio import add_studio
from ..skin import form_store, objects, wrinkle_shader
from .materials import new_material

Location = tuple[float, float, float]


def add_head(
    name: str = "Head",
    location: Location = (0, 0, 0),
    *,
    studio: bool = True,
    scene: bpy.types.Scene | None = None,
) -> bpy.types.Object:
    """Build the head in a collection of its own, and return its armature.

    A studio is three lights and a camera, which becomes the scene's.
    """
    return build_head(reference_head(), name, location, studio=studio, scene=scene)


def build_head(
    head: Head, name: str, location: Location, *, studio: bool, scene: bpy.types.Scene | None
) -> bpy.types.Object:
    """Add a head's meshes and armature to a scene, and return the armature."""
    scene = scene or current_scene()
    rig = add_armature(scene, name, head.bones)
    rig.location = location
    for part_name, part in head.parts.items():
        add_part(rig, part_name, part)
    if head is not reference_head():
        from ...face.reshape.transfer_anatomy import form_of  # With SciPy, which is slow to load.

        form_store.write(rig, form_of(head))
    wrinkle_shader.set_up_skin(rig)
    if studio:
        add_studio(scene, rig)
    return rig


def add_armature(scene: bpy.types.Scene, name: str, bones: tuple[Bone, ...]) -> bpy.types.Object:
    """Add a head's armature, with a property for each muscle, in a collection of its own."""
    collection = bpy.data.collections.new(name)
    scene.collection.children.link(collection)
    rig = bpy.data.objects.new(name, bpy.data.armatures.new(name))
    collection.objects.link(rig)
    _add_bones(rig, bones)
    _add_muscles(rig)
    characters.mark_as_own_head(rig)
    return rig


def _add_bones(rig: bpy.types.Object, bones: tuple[Bone, ...]) -> None:
    # Bones can only be made in Edit Mode, and entering it ends the mode of every other object
    # in the scene. A scene of our own leaves the user's mode and selection alone.
    scene = bpy.data.scenes.new("FaceTalk")
    try:
        scene.collection.objects.link(rig)
        layer = scene.view_layers[0]
        layer.update()
        layer.objects.active = rig
        with bpy.context.temp_override(scene=scene, view_layer=layer, active_object=rig):
            bpy.ops.object.mode_set(mode="EDIT")
            for bone in bones:
                made = rig.data.edit_bones.new(bone.name)
                made.head, made.tail = bone.head, bone.tail
                made.parent = rig.data.edit_bones[bone.parent] if bone.parent else None
            bpy.ops.object.mode_set(mode="OBJECT")
    finally:
        bpy.data.scenes.remove(scene)
    rig.data.display_type = "STICK"
    for pose_bone in rig.pose.bones:
        pose_bone.rotation_mode = "ZXY"  # Roll, then pitch, then yaw: each reads as its name.


def _add_muscles(rig: bpy.types.Object) -> None:
    ui = {"min": 0.0, "max": 1.0, "soft_min": 0.0, "soft_max": 1.0}
    for m in CONTRACTIONS:
        drivers.add_property(rig, m.name, 0.0, subtype="FACTOR", description=m.action, **ui)


def add_part(rig: bpy.types.Object, name: str, part: MeshPart) -> None:
    """Add one mesh of a head, with driven shape keys, and attach it to the bones."""
    thing = add_part_object(rig, name, part)
    for key in add_keys(thing, part.shapes):
        drivers.drive_shape_key(key, rig)
    if len(part.weights) == 1:
        objects.fix_to_bone(thing, rig, *part.weights)
    else:
        skin_to_bones(thing, rig, part.weights)


def add_part_object(rig: bpy.types.Object, name: str, part: MeshPart) -> bpy.types.Object:
    """Add one mesh of a head, with its material, as a child of `rig`."""
    mesh = bpy.data.meshes.new(f"{rig.name} {name.title()}")
    faces = np.split(part.corners, np.cumsum(part.sizes)[:-1])
    mesh.from_pydata(part.vertices.tolist(), [], [face.tolist() for face in faces])
    mesh.uv_layers.new(name="UVMap").data.foreach_set("uv", part.uvs.ravel())
    mesh.shade_smooth()
    mesh.materials.append(new_material(name))
    thing = bpy.data.objects.new(mesh.name, mesh)
    thing.parent = rig
    rig.users_collection[0].objects.link(thing)
    return thing


def add_keys(thing: bpy.types.Object, shapes: dict[str, Floats]) -> list[bpy.types.ShapeKey]:
    """Add a shape key for each array of offsets from the basis, and return the keys."""
    if shapes and not thing.data.shape_keys:
        thing.shape_key_add(name="Basis")
    rest, keys = objects.positions(mesh_data(thing)), []
    for shape, offsets in shapes.items():
        keys.append(thing.shape_key_add(name=shape, from_mix=False))
        keys[-1].value = 0  # Blender 5 starts a new key at 1.
        keys[-1].data.foreach_set("co", (rest + offsets).astype(np.float32).ravel())
    return keys


def skin_to_bones(thing: bpy.types.Object, rig: bpy.types.Object, bones: dict[str, Floats]) -> None:
    for bone, weights in bones.items():
        group = thing.vertex_groups.new(name=bone)
        for weight in np.unique(weights[weights > 0]):
            group.add(np.flatnonzero(weights == weight).tolist(), float(weight), "REPLACE")
    cast(bpy.types.ArmatureModifier, thing.modifiers.new("Armature", "ARMATURE")).object = rig
