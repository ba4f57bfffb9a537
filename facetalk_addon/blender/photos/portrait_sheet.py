"""Open the scene in which the command line shows a fitted head, and render three views of it."""

import math
import tempfile
from pathlib import Path

import bpy
from mathutils import Matrix, Vector
from PIL import Image

from ...formats.images.fit_photo_files import PhotoFitResult
from .. import compat
from ..files import cli_scene
from ..render.render_media import render_still
from .add_portrait import add_portrait

VIEW_PX = (480, 600)
TURNS_DEG = (0, -40, -90)
_MIDDLE = Vector((0, -0.045, 0.315))  # Of the head, which turns about it.
_DISTANCE_M, _HEIGHT_M = 1.4, 0.35  # As far as a portrait is usually taken from.


def open_scene(fit: PhotoFitResult) -> tuple[bpy.types.Scene, bpy.types.Object]:
    """Replace the open file by a scene with the fitted head. Return the scene and the armature."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    rig = add_portrait(fit).armature
    return cli_scene.present(rig, is_new=True), rig


def write_views(scene: bpy.types.Scene, rig: bpy.types.Object, path: Path) -> None:
    """Write the front, three-quarter and side views as a PNG. The head turns, to be lit alike."""
    camera, sheet = scene.camera, Image.new("RGB", (len(TURNS_DEG) * VIEW_PX[0], VIEW_PX[1]))
    camera.location = _MIDDLE - Vector((0, _DISTANCE_M, 0))
    camera.rotation_euler = (math.pi / 2, 0, 0)
    camera.data.lens = camera.data.sensor_height * _DISTANCE_M / _HEIGHT_M
    cli_scene.resize(scene, VIEW_PX)
    compat.set_file_format(scene.render.image_settings, "PNG")
    with tempfile.TemporaryDirectory() as folder:
        for column, degrees in enumerate(TURNS_DEG):
            turn = Matrix.Rotation(math.radians(degrees), 4, "Z")
            rig.matrix_basis = Matrix.Translation(_MIDDLE) @ turn @ Matrix.Translation(-_MIDDLE)
            still = render_still(scene, scene.frame_current, Path(folder, "view.png"))
            with Image.open(still) as view:
                sheet.paste(view, (column * VIEW_PX[0], 0))
    sheet.save(path, "PNG")
