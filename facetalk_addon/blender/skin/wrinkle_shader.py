"""Add wrinkles to the skin's material, with drivers on the skin's object for their depth."""

import math

import bpy
import numpy as np

from ...arrays import Floats
from ...face.head.mesh import reference_head
from ...face.skin.muscle_drives import SIDES
from ...face.skin.wrinkles import REGIONS, WrinkleRegion, wrinkle_field
from ...rigs.controls import quoted
from ..data import drivers, shaders
from ..data.typed import mesh_data
from . import attribute_names, objects, skin_store
from .node_builder import Input, NodeBuilder, Socket, total

_MARK = "facetalk_wrinkles"
# Three regions share each vector. A larger shader takes many minutes to compile with no GPU.
_TRIOS = (REGIONS[:3], REGIONS[3:])
_AGE, _AMOUNT = attribute_names.SETTINGS["age"], attribute_names.SETTINGS["wrinkles"]
_NARROW = 5.0  # The grooves are narrow, and the ridges between them wide.


def set_up_skin(rig: bpy.types.Object) -> None:
    """Give a head its skin's settings and wrinkles, once."""
    skin_store.add_settings(rig)
    skin = objects.part(rig, "skin")
    if skin is None or skin.get(_MARK):
        return
    add_attributes(skin, rig, reference_head().parts["skin"].vertices)
    material = skin.data.materials[0] if skin.data.materials else None
    if material and material.name.startswith("FaceTalk"):  # A user's own is left alone.
        add_to_material(material)


def add_attributes(skin: bpy.types.Object, rig: bpy.types.Object, points: Floats) -> None:
    """Add the wrinkles' attributes and drivers. `points` are the vertices on the reference head."""
    skin[_MARK] = True
    for trio, regions in enumerate(_TRIOS):
        columns = np.stack([wrinkle_field(region, points) for region in regions], axis=2)
        for number, name in enumerate(("lines", *SIDES)):
            objects.put_attribute(mesh_data(skin), _attribute(name, trio), columns[:, number])
        for number, side in enumerate(SIDES):
            skin[_depth(side, trio)] = (0.0, 0.0, 0.0)
            for index, region in enumerate(regions):
                drives, path = region.drives[number], quoted(_depth(side, trio))
                reads = (*drives, _AGE, _AMOUNT)
                drivers.drive_by(skin, path, _depth_expression(region, drives), rig, reads, index)


def _attribute(name: str, trio: int) -> str:
    return f"facetalk_wrinkles_{name}_{trio}"


def _depth(side: str, trio: int) -> str:
    return f"wrinkles_{side}_{trio}"


def _depth_expression(region: WrinkleRegion, drives: dict[str, float]) -> str:
    """Return the driver expression for a region's depth. From the age of 35, lines stay at rest."""
    pull = "+".join(f"{gain:g}*{name}" for name, gain in drives.items())
    return f"(clamp({pull})*(0.7+{_AGE}/100)+max({_AGE}-35,0)*{region.lasting / 55:.4f})*{_AMOUNT}"


def add_to_material(material: bpy.types.Material, size: float = 1.0) -> None:
    """Add the wrinkles over any bump or normal map. `size` is the head's scale in the world."""
    tree, surface = material.node_tree, shaders.principled_of(material)
    if tree is None or surface is None or material.get(_MARK):
        return
    material[_MARK] = True
    normal = surface.inputs["Normal"]
    active, g = tree.nodes.active, NodeBuilder(tree)
    with g.step("Wrinkles: each region's lines, times its muscle's contraction"):
        height = total([_grooves(g, trio) for trio in range(len(_TRIOS))])
        below = next((Socket(g, k.from_socket) for k in normal.links or () if k.from_socket), None)
        inputs: Input = {"Height": height, "Distance": 0.001 * size, "Normal": below}
        tree.links.new(g.add("ShaderNodeBump", inputs, label="Wrinkles")[0].socket, normal)
    g.lay_out(left=-2600, top=-600)
    tree.nodes.active = active


def _grooves(g: NodeBuilder, trio: int) -> Socket:
    """Return the height of three regions' wrinkles, in millimetres."""

    def read(name: str, kind: str = "GEOMETRY") -> Socket:
        return g.add("ShaderNodeAttribute", attribute_type=kind, attribute_name=name)[1]

    depths = [read(_attribute(s, trio)) * read(quoted(_depth(s, trio)), "OBJECT") for s in SIDES]
    wave = g.math("SINE", read(_attribute("lines", trio)) * math.pi)
    square = wave * wave
    groove = (1 - square) / (square * _NARROW + 1)
    return g.math("DOT_PRODUCT", groove, total(depths)) * -1
