"""The scene in which the command line shows a fitted head, and its sheet of three views."""

import math
import tempfile
from pathlib import Path

import bpy
from mathutils import Matrix, Vector
from PIL import Image

from ...formats.images.fit_photo_files import PhotoFitResult
from .. import compat
from ..files import cli_scene
from ..render.studio import look_through_camera
from .add_portrait import add_portrait

VIEW_PX = (480, 600)
TURNS_DEG = (0, -40, -90)
_MIDDLE = Vector((0, -0.045, 0.315))  # Of the head, which turns about it.
_DISTANCE_M, _HEIGHT_M = 1.4, 0.35  # As far as a portrait is usually taken from.


def open_scene(made: PhotoFitResult) -> tuple[bpy.types.Scene, bpy.types.Object]:
    """This replaces whatever Blender has open."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene, rig = bpy.context.scene, add_portrait(made).armature
    cli_scene.resize(scene, cli_scene.USUAL_SIZE)
    scene.render.engine = compat.engine_id("eevee")
    scene.view_settings.look = "AgX - Medium High Contrast"
    bpy.context.view_layer.objects.active = rig
    rig.select_set(True)
    for screen in bpy.data.screens:
        look_through_camera(screen)
    return scene, rig


def write_views(scene: bpy.types.Scene, rig: bpy.types.Object, path: Path) -> None:
    """Front, three-quarter and side. The head turns, so that each is lit alike."""
    camera, sheet = scene.camera, Image.new("RGB", (len(TURNS_DEG) * VIEW_PX[0], VIEW_PX[1]))
    camera.location = _MIDDLE - Vector((0, _DISTANCE_M, 0))
    camera.rotation_euler = (math.pi / 2, 0, 0)
    camera.data.lens = camera.data.sensor_height * _DISTANCE_M / _HEIGHT_M
    cli_scene.resize(scene, VIEW_PX)
    compat.set_file_format(scene.render.image_settings, "PNG")
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = str(Path(folder, "view.png"))
        for column, degrees in enumerate(TURNS_DEG):
            turn = Matrix.Rotation(math.radians(degrees), 4, "Z")
            rig.matrix_basis = Matrix.Translation(_MIDDLE) @ turn @ Matrix.Translation(-_MIDDLE)
            bpy.ops.render.render(write_still=True, scene=scene.name)
            with Image.open(scene.render.filepath) as view:
                sheet.paste(view, (column * VIEW_PX[0], 0))
    sheet.save(path, "PNG")
