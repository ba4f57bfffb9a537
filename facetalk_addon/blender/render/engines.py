"""Choose a render engine that works on this machine, and set it up."""

import re
from functools import cache

import bpy

from ...errors import InputError, warn
from ...runtime.child_process import probe_blender
from .. import compat
from ..data import characters
from ..skin import objects

CLAY = (0.42, 0.33, 0.28, 1)
_SOFTWARE = re.compile("llvmpipe|softpipe|swrast|swiftshader|basic render|software", re.IGNORECASE)
_PROBE = """
import bpy, gpu, os
bpy.context.scene.render.engine = "BLENDER_WORKBENCH"
bpy.context.scene.render.resolution_percentage = 1
bpy.ops.render.render()
print("RENDERER", gpu.platform.renderer_get(), flush=True)
os._exit(0)
"""


def choose(wanted: str | None, *, is_drawn: bool = False) -> str:
    """Return the wanted engine, or else Eevee on a GPU and the quickest that works without one.

    Workbench is passed over for a drawn character, since it cannot show a sprite sheet.
    """
    if wanted == "cycles":
        return wanted
    renderer = _renderer()
    if renderer is None and wanted:
        raise InputError(
            f"The {wanted} engine needs OpenGL, which does not start here. Use cycles, or install "
            "Mesa: apt-get install libegl1 libgl1-mesa-dri"
        )
    if renderer is None:
        return "cycles"
    return wanted or ("workbench" if _SOFTWARE.search(renderer) and not is_drawn else "eevee")


def window_is_software() -> bool:
    """Return whether Blender's window is drawn with no GPU."""
    if bpy.app.background:
        return False
    import gpu

    return bool(_SOFTWARE.search(gpu.platform.renderer_get()))


def select(scene: bpy.types.Scene, engine: str) -> None:
    scene.render.engine = compat.engine_id(engine)  # type: ignore[assignment]  # The stub has one.


def set_up(scene: bpy.types.Scene, engine: str) -> None:
    """Switch the scene to an engine, with settings for a quick render."""
    select(scene, engine)
    scene.render.use_persistent_data = True
    _drop_missing_textures()
    if engine == "cycles":
        scene.cycles.samples, scene.cycles.max_bounces = 16, 4
    elif engine == "eevee":
        scene.eevee.taa_render_samples = 16
    else:
        shading = scene.display.shading
        shading.light, shading.color_type = "STUDIO", "TEXTURE"
        scene.view_settings.exposure = 0.75  # The studio light is dim for a portrait.
        scene.display.render_aa = "FXAA"  # One pass. In software, each further one costs as much.
        scene.view_settings.view_transform = "Standard"
        for rig in filter(characters.is_own_head, scene.objects):
            if lashes := objects.part(rig, "lashes"):
                lashes.hide_render = True  # In one pass they are specks that flicker.


def _drop_missing_textures() -> None:
    """Remove textures whose files are gone, or Blender would paint the character magenta."""
    lost = [i for i in bpy.data.images if i.source == "FILE" and i.users and not i.size[0]]
    for material in (material for material in bpy.data.materials if material.node_tree):
        nodes = material.node_tree.nodes
        for node in [node for node in nodes if getattr(node, "image", None) in lost]:
            for link in node.outputs["Color"].links:
                if link.to_socket.name == "Base Color":
                    link.to_socket.default_value = material.diffuse_color = CLAY
            nodes.remove(node)
    if lost:
        warn([f"{len(lost)} textures are missing, as '{lost[0].name}'. They are left out."])
        bpy.data.batch_remove(lost)


@cache
def _renderer() -> str | None:
    """Return OpenGL's renderer, or None. A child process asks, as a failure aborts the process."""
    found = re.search("RENDERER (.*)", probe_blender(_PROBE, timeout=120))
    return found[1] if found else None
