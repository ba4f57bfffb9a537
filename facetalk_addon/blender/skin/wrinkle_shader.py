"""Wrinkles in the skin's material, as deep as drivers on the skin's object say."""

import math

import bpy
import numpy as np

from ...arrays import Floats
from ...face.head.mesh import reference_head
from ...face.skin.muscle_drives import SIDES
from ...face.skin.wrinkles import REGIONS, WrinkleRegion, wrinkle_field
from ..data import drivers
from . import attribute_names, objects, skin_store
from .node_builder import NodeBuilder, Socket, total

_MARK = "facetalk_wrinkles"
# Three regions share each vector. A larger shader takes many minutes to compile with no GPU.
_TRIOS = (REGIONS[:3], REGIONS[3:])
_NARROW = 5.0  # The grooves are narrow, and the ridges between them wide.


def set_up_skin(rig: bpy.types.Object) -> None:
    """Give a head its skin's settings and wrinkles, once."""
    skin_store.add_settings(rig)
    skin = objects.part(rig, "skin")
    if skin is None or _MARK in skin:
        return
    add_attributes(skin, rig, reference_head().parts["skin"].vertices)
    material = skin.data.materials[0] if skin.data.materials else None
    if material and material.name.startswith("FaceTalk"):  # A user's own is left alone.
        add_to_material(material)


def add_attributes(skin: bpy.types.Object, rig: bpy.types.Object, points: Floats) -> None:
    """`points` are where its vertices would be on the reference head."""
    skin[_MARK] = True
    for trio, regions in enumerate(_TRIOS):
        columns = np.stack([wrinkle_field(region, points) for region in regions], axis=2)
        for number, name in enumerate(("lines", *SIDES)):
            objects.put_attribute(skin.data, _attribute(name, trio), columns[:, number])
        for number, side in enumerate(SIDES):
            skin[_depth_property(side, trio)] = (0.0, 0.0, 0.0)
            for index, region in enumerate(regions):
                drives, path = region.drives[number], f'["{_depth_property(side, trio)}"]'
                reads = (
                    *drives,
                    attribute_names.SETTINGS["age"],
                    attribute_names.SETTINGS["wrinkles"],
                )
                drivers.drive_by(skin, path, _depth_expression(region, drives), rig, reads, index)


def _attribute(name: str, trio: int) -> str:
    return f"facetalk_wrinkles_{name}_{trio}"


def _depth_property(side: str, trio: int) -> str:
    return f"wrinkles_{side}_{trio}"


def _depth_expression(region: WrinkleRegion, drives: dict[str, float]) -> str:
    """Lines begin to stay from the age of 35, and every year deepens them."""
    age, amount = attribute_names.SETTINGS["age"], attribute_names.SETTINGS["wrinkles"]
    pull = "+".join(f"{gain:g}*{name}" for name, gain in drives.items())
    return f"(clamp({pull})*(0.7+{age}/100)+max({age}-35,0)*{region.lasting / 55:.4f})*{amount}"


def add_to_material(material: bpy.types.Material, size: float = 1.0) -> None:
    """On top of any bump or normal map that it has. `size` is the head's scale in the world."""
    tree = material.node_tree
    surface = next((n for n in tree.nodes if n.type == "BSDF_PRINCIPLED"), None) if tree else None
    if surface is None or _MARK in material:
        return
    material[_MARK] = True
    normal = surface.inputs["Normal"]
    active, g = tree.nodes.active, NodeBuilder(tree)
    with g.step("Wrinkles: each region's lines, times its muscle's contraction"):
        height = total([_grooves(g, trio) for trio in range(len(_TRIOS))])
        below = Socket(g, normal.links[0].from_socket) if normal.is_linked else None
        inputs = {"Height": height, "Distance": 0.001 * size, "Normal": below}
        tree.links.new(g.add("ShaderNodeBump", inputs, label="Wrinkles")[0].socket, normal)
    g.lay_out(left=-2600, top=-600)
    tree.nodes.active = active


def _grooves(g: NodeBuilder, trio: int) -> Socket:
    """In millimetres."""

    def read(name: str, kind: str = "GEOMETRY") -> Socket:
        return g.add("ShaderNodeAttribute", attribute_type=kind, attribute_name=name)[1]

    depths = [
        read(_attribute(s, trio)) * read(f'["{_depth_property(s, trio)}"]', "OBJECT") for s in SIDES
    ]
    wave = g.math("SINE", read(_attribute("lines", trio)) * math.pi)
    square = wave * wave
    groove = (1 - square) / (square * _NARROW + 1)
    return g.math("DOT_PRODUCT", groove, total(depths)) * -1
