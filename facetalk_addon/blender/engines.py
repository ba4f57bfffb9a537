"""Choose a render engine that works on this machine, and set it up."""

import re
import subprocess
import sys
from functools import cache

import bpy

from ..errors import InputError
from . import compat

_SOFTWARE = re.compile("llvmpipe|softpipe|swrast|swiftshader|basic render|software", re.IGNORECASE)
_PROBE = """
import bpy, gpu, os
bpy.context.scene.render.engine = "BLENDER_WORKBENCH"
bpy.context.scene.render.resolution_percentage = 1
bpy.ops.render.render()
print("RENDERER", gpu.platform.renderer_get(), flush=True)
os._exit(0)
"""


def choose(wanted: str | None) -> str:
    """Eevee on a GPU; otherwise the quickest that works."""
    if wanted == "cycles":
        return wanted
    renderer = _renderer()
    if renderer is None and wanted:
        raise InputError(
            f"The {wanted} engine needs OpenGL, which does not start here. Use cycles, or install "
            "Mesa: apt-get install libegl1 libgl1-mesa-dri"
        )
    return wanted or (
        "cycles" if renderer is None else "workbench" if _SOFTWARE.search(renderer) else "eevee"
    )


def set_up(scene: bpy.types.Scene, engine: str) -> None:
    scene.render.engine = compat.engine_id(engine)
    scene.render.use_persistent_data = True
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


@cache
def _renderer() -> str | None:
    """With no OpenGL, a render aborts the whole process. So a child tries first."""
    if blender := bpy.app.binary_path:
        command = [blender, "--background", "--factory-startup", "--python-expr", _PROBE]
    else:
        command = [sys.executable, "-c", _PROBE]
    try:
        child = subprocess.run(command, capture_output=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search("RENDERER (.*)", child.stdout.decode(errors="replace"))
    return found[1] if found else None
