"""Materials for the reference head. Plain image textures, so that every engine shows them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import bpy
from bpy.types import NodeSocket

from ...face.head.mesh import ASSETS
from .. import compat
from ..data.shaders import new_packed_image, principled_of, set_colour, set_inputs


@dataclass(frozen=True)
class MaterialSpec:
    colour: tuple[float, float, float]  # Linear; what Solid shading shows.
    roughness: float
    image: str | None = None
    shine: float = 0.5
    cut_out: bool = False


# Solid shading has no pores to break a highlight, and no lips to shade one: the skin would look
# like wax, and the mouth would glow. So there these have a roughness and a metallic of their own.
SOLID = {
    "skin": (0.7, 0),
    "lining": (1, 0.5),
    "teeth": (0.7, 0),
    "tongue": (0.9, 0.5),
    "hair": (0.8, 0.7),
}
SPECS = {
    "skin": MaterialSpec((0.6, 0.34, 0.24), 0.5, "skin.jpg"),
    # Behind a rigged head's lips and lids.
    "lining": MaterialSpec((0.12, 0.02, 0.02), 0.5, "skin.jpg"),
    "eyes": MaterialSpec((0.75, 0.72, 0.7), 0.06, "eyes.jpg", shine=0.6),
    "teeth": MaterialSpec((0.75, 0.7, 0.58), 0.25, "teeth.jpg"),
    "tongue": MaterialSpec((0.45, 0.12, 0.12), 0.35, "tongue.jpg"),
    "lashes": MaterialSpec((0.02, 0.015, 0.01), 0.7, "lashes.png", shine=0.0, cut_out=True),
    "hair": MaterialSpec((0.07, 0.04, 0.02), 0.8, "hair.webp", cut_out=True),
    "shirt": MaterialSpec((0.025, 0.06, 0.085), 0.9, shine=0.15),
}


def new_material(part: str) -> bpy.types.Material:
    spec = SPECS[part]
    material = bpy.data.materials.new(f"FaceTalk {part.title()}")
    material.roughness, material.metallic = SOLID.get(part, (spec.roughness, 0))
    set_colour(material, spec.colour)
    tree, surface = compat.node_tree(material), principled_of(material)
    set_inputs(surface, {"Roughness": spec.roughness, "Specular IOR Level": spec.shine})
    if spec.image is None:
        return material
    texture = _add_texture(tree, _stock_image(spec.image), 300)
    colour, alpha = texture.outputs
    set_inputs(surface, {"Base Color": colour})
    if spec.cut_out:
        set_inputs(surface, {"Alpha": alpha})
    if part == "skin":
        _finish_skin(tree, surface)
    elif part in ("teeth", "tongue", "hair", "lining"):
        # Where the paint is dark, highlights must be too, or the back of the mouth glitters.
        set_inputs(surface, {"Specular IOR Level": colour})
    if part == "hair":
        set_inputs(surface, {"Normal": _add_bump(tree, colour, 0.004)})
    tree.nodes.active = texture  # The one that Workbench draws.
    return material


def _finish_skin(tree: bpy.types.NodeTree, surface: bpy.types.Node | None) -> None:
    """Add the skin's roughness, shine, pores and subsurface scattering."""
    image = _stock_image("skin_finish.jpg")
    image.colorspace_settings.is_data = True
    finish, split = _add_texture(tree, image, -50), tree.nodes.new("ShaderNodeSeparateColor")
    split.label, split.location = "Roughness, Shine, Height", (-450, -50)
    shine = tree.nodes.new("ShaderNodeMath")
    shine.label, shine.location = "Shine", (-250, 0)
    cast(bpy.types.ShaderNodeMath, shine).operation = "MULTIPLY"
    set_inputs(split, {0: finish.outputs["Color"]})
    set_inputs(shine, {0: split.outputs[1], 1: 0.4})
    set_inputs(surface, {"Roughness": split.outputs[0], "Specular IOR Level": shine.outputs[0]})
    set_inputs(surface, {"Normal": _add_bump(tree, split.outputs[2], 0.00012)})
    surface.subsurface_method = "BURLEY"  # Eevee's only method, and Cycles' quickest.
    set_inputs(surface, {"Subsurface Weight": 1, "Subsurface Scale": 0.0025})
    set_inputs(surface, {"Subsurface Radius": (1, 0.4, 0.25)})


def _add_bump(tree: bpy.types.NodeTree, height: NodeSocket, metres: float) -> NodeSocket:
    bump = tree.nodes.new("ShaderNodeBump")
    bump.location = (-250, -220)
    set_inputs(bump, {"Distance": metres, "Height": height})
    return bump.outputs[0]


def _add_texture(tree: bpy.types.NodeTree, image: bpy.types.Image, y: float) -> bpy.types.Node:
    node = cast(bpy.types.ShaderNodeTexImage, tree.nodes.new("ShaderNodeTexImage"))
    node.image, node.location = image, (-750, y)
    return node


def _stock_image(file: str) -> bpy.types.Image:
    """Return a bundled texture, packed once for all heads. Its path names no one's folders."""
    path = f"//textures/facetalk_{file}"
    for image in bpy.data.images:
        if image.filepath_raw == path and image.packed_file and not image.library:
            return image
    return new_packed_image(f"facetalk_{file}", (ASSETS / file).read_bytes(), path)


def repaint(
    rig: bpy.types.Object, pictures: Mapping[str, bytes]
) -> dict[str, list[bpy.types.Material]]:
    """Replace a new head's stock textures by file name. Return the materials that show each."""
    showing: dict[str, list[bpy.types.Material]] = {}
    stocks = set()
    for material in {s.material for t in rig.children for s in t.material_slots if s.material}:
        for node in material.node_tree.nodes:
            stock = getattr(node, "image", None)
            if stock and (file := stock.filepath_raw.rpartition("facetalk_")[2]) in pictures:
                node.image = _own_image(rig.name, file, pictures[file], stock)
                showing.setdefault(file, []).append(material)
                stocks.add(stock)
    bpy.data.batch_remove([stock for stock in stocks if not stock.users])
    return showing


def _own_image(head: str, file: str, data: bytes, like: bpy.types.Image) -> bpy.types.Image:
    """Add a head's own texture, with a relative path of its own, since exports go by the path."""
    stem, _, suffix = file.partition(".")
    image = new_packed_image(f"{head} {stem}", data, alpha=suffix != "jpg")
    path = f"//textures/{bpy.path.clean_name(image.name)}.{suffix}"
    image.filepath_raw = image.packed_files[0].filepath = path  # Unpacking goes by the second.
    image.colorspace_settings.is_data = like.colorspace_settings.is_data
    return image
