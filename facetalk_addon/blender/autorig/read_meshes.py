"""Read meshes, with their colours, as one surface."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from bpy.types import FloatColorAttribute, NodeSocketColor

from ...arrays import Floats
from ...face.autorig.triangles import Texturing, TriangleMesh
from ...face.geometry import transform_points
from ..data.shaders import principled_of
from ..skin.objects import positions, read_array

PlacedMesh = tuple[bpy.types.Mesh, Floats]  # And the matrix that places it.
_TEXTURE_PX, _GAMMA = 1024, 2.2


def surface_of(placed: Sequence[PlacedMesh], *, painted: bool = False) -> TriangleMesh:
    """Return the meshes as one triangle mesh, vertices in order, with colours if `painted`."""
    points, triangles, count = [], [], 0
    for mesh, matrix in placed:
        mesh.calc_loop_triangles()
        triangles.append(read_array(mesh.loop_triangles, "vertices", 3).astype(int) + count)
        points.append(transform_points(positions(mesh).astype(float), matrix))
        count += len(mesh.vertices)
    paint = _texturing([mesh for mesh, _ in placed]) if painted else None
    return TriangleMesh(np.concatenate(points), np.concatenate(triangles), paint)


def _texturing(meshes: list[bpy.types.Mesh]) -> Texturing:
    """Return each material's pixels, and each triangle's material, UVs and vertex colours."""
    known = list(dict.fromkeys(m for mesh in meshes for m in (None, *mesh.materials)))
    images, uvs, tints = [], [], []
    for mesh in meshes:
        loops = read_array(mesh.loop_triangles, "loops", 3)
        slots = np.array([known.index(material) for material in mesh.materials] or [0])
        images.append(slots.take(read_array(mesh.loop_triangles, "material_index"), mode="clip"))
        layer = next((layer for layer in mesh.uv_layers if layer.active_render), None)
        no_uvs = np.zeros((len(mesh.loops), 2))
        uv = read_array(layer.data, "uv", 2, np.float32) if layer else no_uvs
        uvs.append(np.nan_to_num(uv)[loops])
        tints.append(_vertex_colours(mesh)[loops])
    return Texturing(tuple(map(_pixels, known)), *map(np.concatenate, (images, uvs, tints)))


def _vertex_colours(mesh: bpy.types.Mesh) -> Floats:
    """Return each corner's colour, as scans have. Beside a texture they are masks, so ignored."""
    colours = mesh.color_attributes.active_color or next(iter(mesh.color_attributes), None)
    if colours is None or any(_colour_image(material) for material in mesh.materials):
        return np.ones((len(mesh.loops), 3), np.float32)
    values = read_array(cast(FloatColorAttribute, colours).data, "color_srgb", 4, np.float32)[:, :3]
    return values[read_array(mesh.loops, "vertex_index")] if colours.domain == "POINT" else values


def _socket(material: bpy.types.Material | None, name: str) -> NodeSocketColor | None:
    shader = principled_of(material)
    return cast(NodeSocketColor, shader.inputs[name]) if shader else None


def _colour_image(material: bpy.types.Material | None) -> bpy.types.Image | None:
    """Return the first image that feeds the base colour, or another shader's first in colour."""
    if colour := _socket(material, "Base Color"):
        nodes = [link.from_node for link in colour.links]
        for node in nodes:
            feeding = (link.from_node for socket in node.inputs for link in socket.links)
            nodes += [other for other in feeding if other not in nodes]
    else:
        nodes = list(material.node_tree.nodes) if material and material.node_tree else []
    images = (node.image for node in nodes if node.type == "TEX_IMAGE" and node.image)
    return next((i for i in images if all(i.size) and not i.colorspace_settings.is_data), None)


def _pixels(material: bpy.types.Material | None) -> Floats:
    """Return a material's sRGB pixels with alpha: its image, shrunk, or its plain colour."""
    if image := _colour_image(material):
        pixels = np.zeros((*image.size[:][::-1], image.channels), np.float32)
        image.pixels.foreach_get(pixels.ravel())  # type: ignore[attr-defined]
        step = -(-max(image.size) // _TEXTURE_PX)
        found = np.ones((*pixels[::step, ::step].shape[:2], 4), np.float32)
        found[..., : image.channels] = np.clip(pixels[::step, ::step], 0, 1)
        alpha = _socket(material, "Alpha")
        found[..., 3] = 1 if alpha and not alpha.is_linked else found[..., 3]
        return found ** (1 / _GAMMA) if image.is_float else found
    base, alpha = _socket(material, "Base Color"), _socket(material, "Alpha")
    colour = base.default_value if base else material.diffuse_color if material else (0.8,) * 3
    return np.array([[(*np.power(colour[:3], 1 / _GAMMA), alpha.default_value if alpha else 1)]])
