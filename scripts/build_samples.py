"""Draw the 2D examples in sample_scenes/: a Grease Pencil face, and a face with a sprite sheet.

Blender 4.2's Python makes the first, which then opens in every version. That has no sound, so
4.5's makes the second, which already speaks.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from PIL import Image, ImageDraw

import facetalk_addon as facetalk
from facetalk_addon.arrays import Floats
from facetalk_addon.blender import compat
from facetalk_addon.blender.data.shaders import set_inputs
from facetalk_addon.blender.data.typed import camera_data, current_scene, view_layer_of
from facetalk_addon.blender.files import cli_scene

FOLDER = Path(__file__).resolve().parent.parent / "sample_scenes"
COLOURS = {
    "skin": (250, 200, 150),
    "hair": (110, 55, 35),
    "blush": (245, 165, 135),
    "ink": (50, 25, 25),
    "inside": (105, 25, 40),
    "white": (255, 255, 250),
    "tongue": (235, 105, 115),
}
# Rhubarb's mouths: half width, how far the upper and lower lips part, and how far the corners lift.
MOUTHS = {
    "A": (0.21, 0, 0, -0.005),
    "B": (0.26, 0.04, 0.08, 0.025),
    "C": (0.25, 0.06, 0.17, 0.02),
    "D": (0.24, 0.08, 0.30, 0.01),
    "E": (0.16, 0.08, 0.18, -0.03),
    "F": (0.075, 0.06, 0.09, -0.015),
    "G": (0.22, 0.05, 0.025, -0.01),
    "H": (0.23, 0.07, 0.22, 0.01),
    "X": (0.24, 0, 0, 0.05),
}
LINE = "Hello! My mouth is a sprite sheet. Type a line, and I will say it."
MOUTH_Z, CELL, CELL_PX, INK = -0.4, 0.8, 256, 0.022

Shape = tuple[str, Floats, bool]  # Its colour, its outline, and whether that is inked.


def oval(x: float, z: float, wide: float, high: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    return np.c_[x + wide * np.cos(angles), z + high * np.sin(angles)]


def face() -> Iterator[Shape]:
    """Yield the shapes of the face without its mouth, from back to front."""
    yield "hair", oval(0, 0.2, 0.98, 0.9), True
    yield from (("skin", oval(side * 0.86, -0.08, 0.14, 0.18), True) for side in (-1, 1))
    yield "skin", oval(0, -0.05, 0.85, 0.88), True
    yield "hair", oval(-0.12, 0.7, 0.66, 0.26), False
    for side in -1, 1:
        yield "blush", oval(side * 0.55, -0.2, 0.13, 0.08), False
        yield "white", oval(side * 0.3, 0.12, 0.14, 0.17), True
        yield "ink", oval(side * 0.28, 0.1, 0.065, 0.08), False
    yield "blush", oval(0, -0.13, 0.07, 0.05), False


def mouth(name: str) -> Iterator[Shape]:
    """Yield the shapes of one of Rhubarb's mouths, from back to front."""
    wide, upper, lower, lift = MOUTHS[name]
    across = np.cos(np.linspace(np.pi, 0, 25))
    bulge, middle = np.sqrt(1 - across**2), MOUTH_Z + lift * across**2
    top, bottom = middle + upper * bulge, middle - lower * bulge

    def between(high: Floats, low: Floats) -> Floats:
        apart = np.convolve(high > low + 1e-6, (1, 1, 1), "same") > 0  # Slivers spoil a fill.
        some = apart if apart.any() else ~apart
        x = across[some] * wide
        return np.c_[np.r_[x, x[::-1]], np.r_[high[some], low[some][::-1]]]

    yield "inside", between(top, bottom), False
    if name in "CDEH":
        hump = (0.2 if name == "H" else 0.3 * lower) * np.maximum(
            1 - (across / 0.62) ** 2, 0
        ) ** 0.5
        yield "tongue", between(np.minimum(bottom + hump, top), bottom), False
    if name in "BCDGH":
        edge = MOUTH_Z + upper - (0.2 if name in "BG" else 0.07)
        yield "white", between(top, np.clip(edge, bottom, top)), False
    if name == "B":
        yield "ink", between(middle - 0.02 * bulge, middle - 0.03 * bulge), False
    yield "", between(top, bottom), True


def new_scene() -> bpy.types.Scene:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = current_scene()
    scene.camera = add_object("Camera", bpy.data.cameras.new("Camera"))
    camera = camera_data(scene.camera)
    camera.type, camera.ortho_scale = "ORTHO", 2.5
    scene.camera.location, scene.camera.rotation_euler = (0, -5, 0.05), (np.pi / 2, 0, 0)
    scene.world = bpy.data.worlds.new("World")
    scene.world.color = (0.35, 0.55, 0.6)
    assert scene.view_settings
    scene.view_settings.view_transform = "Standard"  # type: ignore[assignment]
    cli_scene.resize(scene, cli_scene.USUAL_SIZE)
    for area in (a for screen in bpy.data.screens for a in screen.areas if a.type == "VIEW_3D"):
        view = cast(bpy.types.SpaceView3D, area.spaces.active)
        assert view.region_3d
        view.region_3d.view_perspective, view.shading.type = "CAMERA", "MATERIAL"
    return scene


def add_object(name: str, data: bpy.types.ID) -> bpy.types.Object:
    thing = bpy.data.objects.new(name, data)
    current_scene().collection.objects.link(thing)
    view_layer_of(current_scene()).objects.active = thing
    return thing


def build_grease_pencil() -> bpy.types.Object:
    """Draw the face with a layer for each mouth, named after it, which is all that it needs."""
    data: Any = bpy.data.grease_pencils.new("Cartoon")  # The stubs lack Blender 4.2's kind.
    data.stroke_depth_order = "2D"
    slots = [*COLOURS, ""]
    for colour in slots:
        material = bpy.data.materials.new(colour.title() or "Line")
        bpy.data.materials.create_gpencil_data(material)
        look = material.grease_pencil
        assert look
        look.show_fill, look.show_stroke = bool(colour), not colour
        look.fill_color = look.color = (*np.divide(COLOURS[colour or "ink"], 255) ** 2.2, 1)
        data.materials.append(material)
    for name, shapes in {"Face": face(), **{f"Mouth {n}": mouth(n) for n in MOUTHS}}.items():
        layer = data.layers.new(name)
        layer.hide, layer.use_lights = name not in ("Face", "Mouth X"), False
        frame = layer.frames.new(0)
        for colour, outline, is_inked in shapes:
            for slot in _slots_of(colour, is_inked):
                stroke = frame.strokes.new()
                stroke.material_index, stroke.line_width = slots.index(slot), round(1000 * INK)
                stroke.use_cyclic = True
                stroke.points.add(len(outline))
                stroke.points.foreach_set("co", np.insert(outline, 1, 0, axis=1).ravel())
    return add_object("Cartoon", data)


def _slots_of(colour: str, is_inked: bool) -> Iterator[str]:
    """Yield the material of each of a shape's strokes: its fill, and "" for its line."""
    if colour:
        yield colour
    if is_inked:
        yield ""


def paint(shapes: Iterator[Shape], z: float, size: float, pixels: int) -> Image.Image:
    """Draw the shapes in a square picture, `size` metres wide and centred at height `z`."""
    large = 4 * pixels
    picture = Image.new("RGBA", (large, large), (*COLOURS["ink"], 0))
    draw = ImageDraw.Draw(picture)
    for colour, outline, is_inked in shapes:
        points = [tuple(point) for point in ((outline - (0, z)) / size * (1, -1) + 0.5) * large]
        if colour:
            draw.polygon(points, COLOURS[colour])
        if is_inked:
            draw.line(points + points[:2], COLOURS["ink"], round(INK / size * large), "curve")
    return picture.resize((pixels, pixels), Image.Resampling.LANCZOS)


def add_card(name: str, picture: Image.Image, z: float, size: float, y: float) -> bpy.types.Object:
    """Add an upright square that shows a picture, unlit."""
    mesh = bpy.data.meshes.new(name)
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], float)
    mesh.from_pydata(np.insert((corners - 0.5) * size + (0, z), 1, y, axis=1), [], [range(4)])
    mesh.uv_layers.new().data.foreach_set("uv", corners.ravel())
    mesh.materials.append(material := bpy.data.materials.new(name))
    tree = compat.node_tree(material)
    node, shader = tree.nodes.new("ShaderNodeTexImage"), tree.nodes["Principled BSDF"]
    texture = cast(bpy.types.ShaderNodeTexImage, node)
    with tempfile.TemporaryDirectory() as folder:
        picture.save(Path(folder, f"{name}.png"))
        texture.image = bpy.data.images.load(str(Path(folder, f"{name}.png")))
        texture.image.pack()
    texture.image.filepath_raw = texture.image.packed_files[0].filepath = f"//{name}.png"
    texture.location.x, texture.interpolation = -350, "Cubic"
    set_inputs(shader, {"Base Color": (0, 0, 0, 1), "Specular IOR Level": 0})
    set_inputs(shader, {"Emission Color": node.outputs["Color"], "Emission Strength": 1})
    set_inputs(shader, {"Alpha": node.outputs["Alpha"]})
    return add_object(name, mesh)


def build_sprite_sheet() -> bpy.types.Object:
    """Add the face and its sheet of mouths as two cards, and make it say the line."""
    sheet = Image.new("RGBA", (3 * CELL_PX,) * 2)
    for number, name in enumerate(MOUTHS):
        cell = paint(mouth(name), MOUTH_Z - 0.1, CELL, CELL_PX)
        sheet.paste(cell, (number % 3 * CELL_PX, number // 3 * CELL_PX))
    head = add_card("Cartoon", paint(face(), 0, 2.4, 768), 0, 2.4, 0)
    add_card("Mouths", sheet, MOUTH_Z - 0.1, CELL, -0.01).parent = head
    facetalk.use_drawings(head, "Mouths.png")
    line = facetalk.speak(head, LINE, facetalk.Settings(voice="espeak:m3"))
    current_scene().frame_end = line.end_frame
    return head


def main() -> None:
    name, build = (
        ("sprite_sheet", build_sprite_sheet)
        if compat.HAS_SOUND
        else ("grease_pencil", build_grease_pencil)
    )
    scene = new_scene()
    thing = view_layer_of(scene).objects.active = build()
    thing.select_set(True)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"{name}.blend")
        bpy.ops.wm.save_as_mainfile(filepath=str(draft), compress=True, relative_remap=False)
        (FOLDER / draft.name).write_bytes(draft.read_bytes())
    sys.stdout.flush()
    os._exit(0)  # The bpy module can hang while Python shuts it down.


if __name__ == "__main__":
    main()
