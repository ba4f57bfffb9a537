"""Render a long video in chunks: save its scene, render ranges of it anywhere, and join them.

The chunks are lossless pictures, and the video is encoded once, so nothing shows where they meet.
"""

import tempfile
from contextlib import suppress
from pathlib import Path
from typing import cast

import bpy

from ...runtime.progress import no_progress
from .. import compat
from ..data.typed import current_scene
from . import engines, render_media

_SIMULATIONS = ("CLOTH", "SOFT_BODY", "PARTICLE_SYSTEM", "FLUID", "DYNAMIC_PAINT")


def can_split(scene: bpy.types.Scene) -> bool:
    """Return whether the scene can be rendered in chunks with the same result."""
    curves = [*compat.active_fcurves(scene), *getattr(scene.animation_data, "drivers", ())]
    nodes = (node for tree in bpy.data.node_groups for node in tree.nodes)
    # A simulation needs the frames before it. The rest would be applied again in joining.
    return not (
        scene.rigidbody_world
        or any(m.type in _SIMULATIONS for thing in bpy.data.objects for m in thing.modifiers)
        or any(node.type == "SIMULATION_OUTPUT" for node in nodes)
        or any(strip.type != "SOUND" for strip in compat.all_strips(scene))
        or any(curve.data_path.startswith("view_settings") for curve in curves)
        or scene.render.use_border
        or scene.render.use_multiview
    )


def save(path: Path) -> None:
    """Save the open file with its textures packed, as their paths hold only on this machine."""
    for image in bpy.data.images:
        if image.source == "FILE" and not (image.packed_file or image.library):
            with suppress(RuntimeError):
                image.pack()
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True, compress=True)


def render_frames(file: Path, frames: range) -> list[bytes]:
    """Open a saved scene, and return these frames of it as the bytes of PNG files."""
    scene = _open(file)
    if scene.render.engine != compat.engine_id("cycles"):  # With no OpenGL, it would abort.
        engines.choose("workbench" if "WORKBENCH" in scene.render.engine else "eevee")
    scene.frame_start, scene.frame_end, scene.frame_step = frames[0], frames[-1], 1
    settings = scene.render.image_settings
    compat.set_file_format(settings, "PNG")
    settings.color_mode, settings.color_depth, settings.compression = "RGB", "8", 15
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = str(Path(folder, "#######"))
        bpy.ops.render.render(animation=True, scene=scene.name)
        return [picture.read_bytes() for picture in sorted(Path(folder).iterdir())]


def join(file: Path, frames: range, folder: Path, path: Path) -> None:
    """Encode the folder's pictures, named by frame number, as a video with the scene's sound."""
    scene = _open(file)
    channel = 1 + max((strip.channel for strip in compat.all_strips(scene)), default=0)
    first = str(folder / f"{frames[0]}.png")
    strip = compat.strips(scene).new_image("Pictures", first, channel, frames[0])
    for frame in frames[1:]:
        cast("bpy.types.ImageStrip", strip).elements.append(f"{frame}.png")
    scene.sequence_editor.channels[channel].mute = False
    _pass_colours_through(scene)
    render_media.render_video(scene, frames, path, no_progress)


def _open(file: Path) -> bpy.types.Scene:
    bpy.ops.wm.open_mainfile(filepath=str(file), use_scripts=False)
    return current_scene()


def _pass_colours_through(scene: bpy.types.Scene) -> None:
    """Switch off colour management, since the pictures already have the scene's look."""
    scene.display_settings.display_device = scene.sequencer_colorspace_settings.name = "sRGB"
    view = scene.view_settings
    view.view_transform, view.look, view.exposure, view.gamma = "Standard", "None", 0, 1
    view.use_curve_mapping = False
    if hasattr(view, "use_white_balance"):
        view.use_white_balance = False
    scene.render.image_settings.color_management = "FOLLOW_SCENE"
    scene.render.dither_intensity, scene.render.use_stamp = 0, False
    scene.render.use_sequencer = True
