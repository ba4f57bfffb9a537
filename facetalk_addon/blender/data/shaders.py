"""Helpers for materials' nodes and images."""

from collections.abc import Mapping

import bpy

from .. import compat


def principled_of(material: bpy.types.Material | None) -> bpy.types.Node | None:
    """Return a material's first Principled BSDF node, if it has one."""
    nodes = material.node_tree.nodes if material and material.node_tree else ()
    return next((node for node in nodes if node.type == "BSDF_PRINCIPLED"), None)


def set_inputs(node: bpy.types.Node | None, inputs: Mapping[str | int, object]) -> None:
    """Link each of these inputs to the socket that is given for it, or set it to the value."""
    for key, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            node.id_data.links.new(value, node.inputs[key])
        else:
            node.inputs[key].default_value = value


def set_colour(material: bpy.types.Material, colour: tuple[float, float, float]) -> None:
    """Set a material's base colour, for renders and for Solid shading."""
    compat.node_tree(material)  # Before Blender 5, a new material has no nodes.
    material.diffuse_color = (*colour, 1)
    set_inputs(principled_of(material), {"Base Color": (*colour, 1)})


def new_packed_image(name: str, data: bytes, path: str = "", alpha: bool = True) -> bpy.types.Image:
    """Add an image that holds the bytes of a picture file inside the .blend."""
    image = bpy.data.images.new(name, 1, 1, alpha=alpha)
    image.filepath_raw = path
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    return image
