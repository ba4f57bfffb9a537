"""Time rigging the scan, beside loading it, and with more vertices."""

from functools import partial
from pathlib import Path
from typing import cast

import bpy

import facetalk_addon as facetalk
from facetalk_addon.blender.data.typed import mesh_data
from facetalk_addon.blender.files import import_character

from . import seconds


def measure(shared: Path) -> None:
    load = partial(import_character.load, shared / "data" / "characters" / "scan_unrigged.glb")
    load()
    print(f"Blender's import of the scan {seconds(load):6.2f} s")
    for levels in 0, 1, 2:
        load()
        scan = bpy.data.objects["LeePerrySmith"]
        subdivision = cast(bpy.types.SubsurfModifier, scan.modifiers.new("Denser", "SUBSURF"))
        subdivision.subdivision_type, subdivision.levels = "SIMPLE", levels
        count = len(mesh_data(scan.evaluated_get(bpy.context.evaluated_depsgraph_get())).vertices)
        print(f"rigging {count:7,} vertices     {seconds(partial(facetalk.rig_head, scan)):6.2f} s")
