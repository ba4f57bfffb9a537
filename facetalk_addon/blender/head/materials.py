"""Materials for the reference head. Plain image textures, so that every engine shows them."""

from collections.abc import Mapping
from dataclasses import dataclass

import bpy

from ...face.head.mesh import ASSETS
from .. import compat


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
    "lining": MaterialSpec(
        (0.12, 0.02, 0.02), 0.5, "skin.jpg"
    ),  # Behind a rigged head's lips and lids.
    "eyes": MaterialSpec((0.75, 0.72, 0.7), 0.06, "eyes.jpg", shine=0.6),
    "teeth": MaterialSpec((0.75, 0.7, 0.58), 0.25, "teeth.jpg"),
    "tongue": MaterialSpec((0.45, 0.12, 0.12), 0.35, "tongue.jpg"),
    "lashes": MaterialSpec((0.02, 0.015, 0.01), 0.7, "lashes.png", shine=0.0, cut_out=True),
    "hair": MaterialSpec((0.07, 0.04, 0.02), 0.8, "hair.webp", cut_out=True),
    "shirt": MaterialSpec((0.025, 0.06, 0.085), 0.9, shine=0.15),
}


def new_material(part: str) -> bpy.types.Material:
    look = SPECS[part]
    material = bpy.data.materials.new(f"FaceTalk {part.title()}")
    material.diffuse_color = (*look.colour, 1)
    material.roughness, material.metallic = SOLID.get(part, (look.roughness, 0))
    tree = compat.node_tree(material)
    surface = next(node for node in tree.nodes if node.type == "BSDF_PRINCIPLED")
    surface.inputs["Base Color"].default_value = (*look.colour, 1)
    surface.inputs["Roughness"].default_value = look.roughness
    surface.inputs["Specular IOR Level"].default_value = look.shine
    if look.image is None:
        return material
    colour = _add_texture(tree, look.image, 300)
    tree.links.new(colour.outputs["Color"], surface.inputs["Base Color"])
    if look.cut_out:
        tree.links.new(colour.outputs["Alpha"], surface.inputs["Alpha"])
    if part == "skin":
        _finish_skin(tree, surface)
    elif part in ("teeth", "tongue", "hair", "lining"):
        # Where the paint is dark, highlights must be too, or the back of the mouth glitters.
        tree.links.new(colour.outputs["Color"], surface.inputs["Specular IOR Level"])
    if part == "hair":
        _add_bump(tree, colour.outputs["Color"], surface, 0.004)
    tree.nodes.active = colour  # The texture that Workbench draws.
    return material


def _finish_skin(tree: bpy.types.NodeTree, surface: bpy.types.Node) -> None:
    finish = _add_texture(tree, "skin_finish.jpg", -50)
    finish.image.colorspace_settings.is_data = True
    split = tree.nodes.new("ShaderNodeSeparateColor")
    split.label, split.location = "Roughness, Shine, Height", (-450, -50)
    shine = tree.nodes.new("ShaderNodeMath")
    shine.label, shine.location, shine.operation = "Shine", (-250, 0), "MULTIPLY"
    shine.inputs[1].default_value = 0.4
    tree.links.new(finish.outputs["Color"], split.inputs[0])
    tree.links.new(split.outputs[0], surface.inputs["Roughness"])
    tree.links.new(split.outputs[1], shine.inputs[0])
    tree.links.new(shine.outputs[0], surface.inputs["Specular IOR Level"])
    _add_bump(tree, split.outputs[2], surface, 0.00012)
    surface.subsurface_method = "BURLEY"  # Eevee's only method, and Cycles' quickest.
    surface.inputs["Subsurface Weight"].default_value = 1
    surface.inputs["Subsurface Radius"].default_value = (1, 0.4, 0.25)
    surface.inputs["Subsurface Scale"].default_value = 0.0025


def _add_bump(
    tree: bpy.types.NodeTree, height: bpy.types.NodeSocket, surface: bpy.types.Node, metres: float
) -> None:
    bump = tree.nodes.new("ShaderNodeBump")
    bump.location = (-250, -220)
    bump.inputs["Distance"].default_value = metres
    tree.links.new(height, bump.inputs["Height"])
    tree.links.new(bump.outputs[0], surface.inputs["Normal"])


def _add_texture(tree: bpy.types.NodeTree, file: str, y: float) -> bpy.types.ShaderNodeTexImage:
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image, node.location = _stock_image(file), (-750, y)
    return node


def _stock_image(file: str) -> bpy.types.Image:
    """Packed, and shared between heads. Its path is relative, so it names no one's folders."""
    path = f"//textures/facetalk_{file}"
    for image in bpy.data.images:
        if image.filepath_raw == path and image.packed_file and not image.library:
            return image
    data = (ASSETS / file).read_bytes()
    image = bpy.data.images.new(f"facetalk_{file}", 1, 1, alpha=True)
    image.filepath_raw = path
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    return image


def repaint(
    rig: bpy.types.Object, pictures: Mapping[str, bytes]
) -> dict[str, list[bpy.types.Material]]:
    """Give a new head textures of its own, by the stock ones' names. Returns what shows each."""
    showing: dict[str, list[bpy.types.Material]] = {}
    stocks = set()
    for material in {slot.material for part in rig.children for slot in part.material_slots}:
        for node in material.node_tree.nodes:
            stock = getattr(node, "image", None)
            if stock and (file := stock.filepath_raw.rpartition("facetalk_")[2]) in pictures:
                node.image = _packed(rig, file, pictures[file], stock)
                showing.setdefault(file, []).append(material)
                stocks.add(stock)
    bpy.data.batch_remove([stock for stock in stocks if not stock.users])
    return showing


def set_colour(material: bpy.types.Material, colour: tuple[float, float, float]) -> None:
    surface = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    material.diffuse_color = surface.inputs["Base Color"].default_value = (*colour, 1)


def _packed(
    rig: bpy.types.Object, file: str, data: bytes, like: bpy.types.Image
) -> bpy.types.Image:
    """Its path is relative, so it names no one's folders; and its own, for exports go by it."""
    stem, _, suffix = file.partition(".")
    image = bpy.data.images.new(f"{rig.name} {stem}", 1, 1, alpha=suffix != "jpg")
    image.filepath_raw = f"//textures/{bpy.path.clean_name(image.name)}.{suffix}"
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    image.colorspace_settings.is_data = like.colorspace_settings.is_data
    return image
