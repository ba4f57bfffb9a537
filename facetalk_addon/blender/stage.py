"""The scene that the command line works in: a fresh one with the head, or the user's .blend."""

from pathlib import Path

import bpy

from ..errors import InputError
from . import characters, compat, record
from .head import add_head
from .lines import frame_rate
from .studio import add_studio, look_through_camera

USUAL_SIZE = (720, 720)


def open_stage(file: Path | None, fps: float | None) -> tuple[bpy.types.Scene, bpy.types.Object]:
    """This replaces whatever Blender has open."""
    if file:
        rig = _open(file)
    else:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        rig = add_head()
        resize(bpy.context.scene, USUAL_SIZE)
        bpy.context.scene.render.engine = compat.engine_id("eevee")
        bpy.context.scene.view_settings.look = "AgX - Medium High Contrast"
        bpy.context.view_layer.objects.active = rig
        rig.select_set(True)  # Only a selected object shows its keys.
        for screen in bpy.data.screens:
            look_through_camera(screen)
    scene = bpy.context.scene
    if scene.camera is None:
        add_studio(scene, rig)
    if fps and file and record.lines(rig) and abs(frame_rate(scene) - fps) > 0.001:
        raise InputError(f"'{file}' has lines at {frame_rate(scene):.5g} fps. Leave out --fps.")
    if fps:
        set_frame_rate(scene, fps)
    return scene, rig


def set_frame_rate(scene: bpy.types.Scene, fps: float) -> None:
    whole = max(1, round(fps))
    is_ntsc = abs(whole / 1.001 - fps) < 0.001  # 29.97 stands for 30000/1001.
    scene.render.fps, scene.render.fps_base = whole, 1.001 if is_ntsc else whole / fps


def size(scene: bpy.types.Scene) -> tuple[int, int]:
    share = scene.render.resolution_percentage / 100
    return round(scene.render.resolution_x * share), round(scene.render.resolution_y * share)


def resize(scene: bpy.types.Scene, pixels: tuple[int, int]) -> None:
    scene.render.resolution_x, scene.render.resolution_y = pixels
    scene.render.resolution_percentage = 100


def save(path: Path) -> None:
    path.unlink()  # Or Blender would keep the empty draft as a backup.
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, compress=True)


def _open(file: Path) -> bpy.types.Object:
    if not file.is_file():
        raise InputError(f"'{file}' does not exist. Check its name and folder.")
    remedy = "Give a .blend with a FaceTalk head in it, or leave out --character."
    try:
        bpy.ops.wm.open_mainfile(filepath=str(file.absolute()), use_scripts=False)
    except RuntimeError:
        raise InputError(f"Blender cannot open '{file}' as a .blend. {remedy}") from None
    scene = bpy.context.scene
    active = characters.character_of(bpy.context.view_layer.objects.active)
    if rig := active or next(iter(characters.in_scene(scene)), None):
        return rig
    raise InputError(f"'{file}' has no FaceTalk head. {remedy}")
