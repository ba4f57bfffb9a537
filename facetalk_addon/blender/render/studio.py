"""Add a portrait camera and three-point lighting for a head."""

from typing import cast

import bpy
from mathutils import Matrix, Vector

from .. import compat
from ..data.shaders import set_inputs
from . import engines

FACE = Vector((0, -0.1, 0.305))  # The middle of the face, in the head's own space.
EYES = Vector((0, -0.114, 0.323))
CAMERA_OFFSET = Vector((0.17, -0.98, 0.02))  # A little to one side: lips read better so.
FRAME_HEIGHT_M = 0.345
BACKDROP = (0.045, 0.052, 0.062)
# Name, offset from the face, watts, width in metres, colour.
LIGHTS = (
    ("Key", (-0.65, -1.0, 0.5), 15.0, 0.8, (1.0, 0.96, 0.91)),
    ("Fill", (0.95, -0.85, 0.0), 5.5, 1.1, (0.88, 0.93, 1.0)),
    ("Rim", (0.6, 0.85, 0.55), 11.0, 0.7, (0.9, 0.95, 1.0)),
)


def add_studio(
    scene: bpy.types.Scene, rig: bpy.types.Object, space: Matrix | None = None, title: str = ""
) -> None:
    """Light the head and make a new camera the scene's. Nothing of the user's is changed.

    `space` is the matrix from the head's space to the world, if that is not the rig's.
    """
    space, title = space or rig.matrix_basis, title or rig.name
    size = max(space.to_scale()[:])
    collection = bpy.data.collections.new(f"{title} Studio")
    scene.collection.children.link(collection)
    scene.camera = _place(collection, space, f"{title} Camera", _new_camera(size), CAMERA_OFFSET)
    for name, offset, watts, width, colour in LIGHTS:
        light = cast(bpy.types.AreaLight, bpy.data.lights.new(f"{title} {name}", "AREA"))
        light.energy, light.size = watts * size**2, width * size
        light.color, light.shape = colour, "DISK"
        light.cutoff_distance = 0.25 * size  # Or the overlay's line would cross the face.
        _place(collection, space, light.name, light, Vector(offset))
    if scene.world is None:
        scene.world = _new_world()


def look_through_camera(screen: bpy.types.Screen, *, is_wide: bool = False) -> None:
    """Show the camera's view of the lit head in every 3D viewport."""
    # With no GPU, Material Preview would freeze the window for a minute.
    shading = "SOLID" if engines.window_is_software() else "MATERIAL"
    for area in screen.areas:
        if area.type == "VIEW_3D":
            view = area.spaces.active
            view.shading.type, view.shading.color_type = shading, "TEXTURE"
            view.shading.use_scene_lights = view.shading.use_scene_world = True
            view.overlay.show_relationship_lines = False
            view.region_3d.view_perspective, view.region_3d.view_camera_zoom = "CAMERA", 20
            if is_wide:
                _fit_beside_sidebar(area)


def _fit_beside_sidebar(area: bpy.types.Area) -> None:
    covered = sum(region.width for region in area.regions if region.type == "UI") / area.width
    share, view = 0.9 * (1 - min(covered, 0.5)), area.spaces.active.region_3d
    view.view_camera_zoom = 50 * (2 * share**0.5 - 2**0.5)  # Blender's own scale, inverted.
    view.view_camera_offset = (min(covered, 0.5) / (4 * share), 0)


def _new_camera(size: float) -> bpy.types.Camera:
    camera = bpy.data.cameras.new("FaceTalk Camera")
    camera.sensor_fit, camera.sensor_height = "VERTICAL", 24  # The head fits any aspect ratio.
    camera.lens = camera.sensor_height * CAMERA_OFFSET.length / FRAME_HEIGHT_M
    camera.clip_start, camera.clip_end = 0.02 * size, 1000 * size
    camera.display_size = 0.15 * size
    return camera


def _place(
    collection: bpy.types.Collection, space: Matrix, name: str, data: bpy.types.ID, offset: Vector
) -> bpy.types.Object:
    """Add a camera or a light at an offset from the face, and aim it at the face."""
    thing = bpy.data.objects.new(name, data)
    aim = offset.to_track_quat("Z", "Y").to_matrix().to_4x4()
    thing.matrix_basis = space @ Matrix.Translation(FACE + offset) @ aim
    thing.scale = (1, 1, 1)
    collection.objects.link(thing)
    return thing


def _new_world() -> bpy.types.World:
    world = bpy.data.worlds.new("FaceTalk World")
    world.color = BACKDROP
    background = next(node for node in compat.node_tree(world).nodes if node.type == "BACKGROUND")
    set_inputs(background, {"Color": (*BACKDROP, 1)})
    return world
