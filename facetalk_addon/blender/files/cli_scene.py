"""Open the scene that the command line works in: a new one with a head, or the user's file."""

from collections.abc import Sequence
from pathlib import Path

import bpy
from mathutils import Vector

from ...editing import key_arrays
from ...errors import InputError
from ...settings import Settings
from .. import compat
from ..data import fcurves, line_store, overrides
from ..data.scene_time import frame_rate
from ..data.typed import current_scene
from ..head.add_head import add_head
from ..lines import add_cast_heads, frame_cast, match_cast
from ..render import engines
from ..render.studio import look_through_camera
from . import character_cache, import_character

USUAL_SIZE, WIDE_SIZE, USUAL_FPS = (720, 720), (1280, 720), 24


def open_scene(
    file: Path | None, fps: float | None, name: str | None = None
) -> tuple[bpy.types.Scene, bpy.types.Object]:
    """Replace the open file by the user's or by a new head. Return the scene and the character."""
    if file:
        rig = import_character.open_character(file, name)
    else:
        character_cache.start_with(None, add_head)
        rig = next(thing for thing in bpy.data.objects if thing.type == "ARMATURE")
    return _set_up([rig], file, fps), rig


def open_dialogue_scene(
    file: Path | None, fps: float | None, names: Sequence[str], settings: Settings
) -> tuple[bpy.types.Scene, match_cast.CastCharacters]:
    """Open a dialogue's scene, and return it and its cast. With no file, each gets a new head."""
    if file:
        import_character.open_character(file, None)
        scene = current_scene()
        cast = match_cast.match_characters(scene, names, settings)
        match_cast.check_complete(scene, names, cast)
        cast |= {n: overrides.override_character(r, scene) for n, r in cast.items() if r.library}
    else:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        cast = add_cast_heads.add_heads(current_scene(), names, names, Vector())
    return _set_up(list(cast.values()), file, fps), cast


def _set_up(rigs: list[bpy.types.Object], file: Path | None, fps: float | None) -> bpy.types.Scene:
    is_new = not file or import_character.is_imported(file)
    if is_new:
        _change_frame_rate(current_scene(), fps or USUAL_FPS)
    scene = present(*rigs, is_new=is_new)
    if fps and file and any(map(line_store.lines, rigs)) and abs(frame_rate(scene) - fps) > 0.001:
        raise InputError(f"'{file}' has lines at {frame_rate(scene):.5g} fps. Leave out --fps.")
    if fps:
        set_frame_rate(scene, fps)
    return scene


def present(*rigs: bpy.types.Object, is_new: bool) -> bpy.types.Scene:
    """Set the scene up to show the characters. A user's own at most gains a studio."""
    scene = current_scene()
    if is_new:
        resize(scene, WIDE_SIZE if rigs[1:] else USUAL_SIZE)
        engines.select(scene, "eevee")
        scene.view_settings.look = "AgX - Medium High Contrast"
        bpy.context.view_layer.objects.active = rigs[0]
        rigs[0].select_set(True)  # Only a selected object shows its keys.
        for screen in bpy.data.screens:
            look_through_camera(screen)
    if scene.camera is None:
        frame_cast.add_cast_studio(scene, rigs)
    return scene


def set_frame_rate(scene: bpy.types.Scene, fps: float) -> None:
    whole = max(1, round(fps))
    is_ntsc = abs(whole / 1.001 - fps) < 0.001  # 29.97 stands for 30000/1001.
    scene.render.fps, scene.render.fps_base = whole, 1.001 if is_ntsc else whole / fps


def _change_frame_rate(scene: bpy.types.Scene, fps: float) -> None:
    """Set the frame rate, and stretch any imported animation so that it keeps its speed."""
    stretch = fps / frame_rate(scene)
    set_frame_rate(scene, fps)
    for action in bpy.data.actions if stretch != 1 else ():
        for curve in compat.curves_in(action):
            fcurves.write(curve, key_arrays.stretch(fcurves.read(curve), stretch))


def size(scene: bpy.types.Scene) -> tuple[int, int]:
    share = scene.render.resolution_percentage / 100
    return round(scene.render.resolution_x * share), round(scene.render.resolution_y * share)


def resize(scene: bpy.types.Scene, pixels: tuple[int, int]) -> None:
    scene.render.resolution_x, scene.render.resolution_y = pixels
    scene.render.resolution_percentage = 100


def save(path: Path) -> None:
    path.unlink(missing_ok=True)  # Or Blender would keep the empty draft as a backup.
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, compress=True)
