"""Set a character up to speak with numbered drawings."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ...errors import InputError
from ...rigs.auto_map import recognize
from ...rigs.controls import quoted
from ...rigs.conventions.standards.mouth_charts import CHARTS
from ...rigs.mapping import Link, Mapping
from .. import compat
from ..data import characters
from ..data.datablocks import Datablocks
from ..data.typed import value_at
from . import mapping_store
from .describe import describe_rig
from .find_drawings import Flipbook, flipbooks, numbered_links

_NAME = "FaceTalk Mouth"
FEWEST_CELLS = 2
_ADD_DRAWINGS = (
    "Give it a Grease Pencil layer with a frame for each mouth, an image sequence, a sprite sheet "
    "or an integer property."
)


def use_drawings(
    character: bpy.types.Object,
    name: str = "",
    chart: str = "rhubarb",
    *,
    columns: int = 3,
    rows: int = 3,
    hold: int = 2,
) -> Mapping:
    """Link a character's drawn mouths to a chart, and store and return its new mapping.

    `name` is the Grease Pencil layer, image or integer property that has the mouths, in the chart's
    order. On a sprite sheet, that is row by row from the top left.
    """
    blocks = Datablocks(characters.require_character(character))
    books = flipbooks(blocks)
    book = next((book for book in books if name in ("", book.name)), None)
    if book is None:
        remedy = f"It has: {', '.join(b.name for b in books[:8])}." if books else _ADD_DRAWINGS
        named = f" named {name!r}" if name else ""
        raise InputError(f"'{blocks.character.name}' has no drawings{named}. {remedy}")
    if chart not in CHARTS:
        raise InputError(f"'{chart}' is no chart of mouths. Use {' or '.join(CHARTS)}.")
    if book.kind == "sheet" and (min(columns, rows) < 1 or columns * rows < FEWEST_CELLS):
        raise InputError(f"A sheet of {columns} by {rows} has too few mouths. Count them again.")
    empty = Mapping(hold=hold)  # This refuses a bad hold before anything is changed.
    if book.kind == "sheet":
        links = _set_up_sheet(blocks, book, chart, columns, rows)
    else:
        links = _set_up_numbered(blocks, book, chart)
    before = mapping_store.stored_mapping(blocks.character) or recognize(describe_rig(blocks))
    speech = ("rhubarb_", "blair_", "viseme_", "jaw", "mouthOpen")
    kept = (link for link in before.links if not link.source.startswith(speech))
    mapping = replace(empty, links=(*links, *kept), name=f"{CHARTS[chart].name} drawings")
    mapping_store.set_mapping(blocks.character, mapping)
    return mapping


def _set_up_numbered(blocks: Datablocks, book: Flipbook, chart: str) -> list[Link]:
    """Return links to a property, Grease Pencil frames or an image sequence, once set up."""
    count = len(CHARTS[chart].visemes)
    if book.kind == "property":
        values = book.numbers if book.numbers and book.numbers[0] >= 0 else range(count)
        return numbered_links(chart, book.owner, book.path, values)
    if book.kind == "frames":
        thing = next(thing for thing in blocks.parts if thing.data == blocks[book.owner])
        compat.add_time_offset(thing, _NAME, book.name)
        path = f"{compat.PENCIL_MODIFIERS}{quoted(_NAME)}.offset"
        return numbered_links(chart, blocks.name_of(thing) or "", path, book.numbers)
    # A sequence that lasts one frame shows the picture numbered one more than its offset.
    owner, node = blocks[book.owner], book.path.rpartition(".")[0]
    user = value_at(owner, book.path)
    numbers = _sequence_numbers(value_at(owner, f"{node}.image" if node else "data"))
    user.frame_duration, user.use_cyclic, user.use_auto_refresh = 1, True, True
    offsets = [number - 1 for number in numbers or range(1, count + 1)]
    return numbered_links(chart, book.owner, f"{book.path}.frame_offset", offsets)


def _sequence_numbers(image: bpy.types.Image) -> list[int]:
    """Return the numbers of the image sequence's files that exist."""
    path = Path(bpy.path.abspath(image.filepath, library=image.library))
    parts = re.fullmatch(r"(.*?)\d+(\D*)", path.stem)
    if image.source == "MOVIE" or not parts or not path.parent.is_dir():
        return []
    pattern = rf"{re.escape(parts[1])}(\d+){re.escape(parts[2] + path.suffix)}"
    found = (re.fullmatch(pattern, file.name) for file in path.parent.iterdir())
    return sorted(int(match[1]) for match in found if match)


def _set_up_sheet(
    blocks: Datablocks, book: Flipbook, chart: str, columns: int, rows: int
) -> list[Link]:
    """Return links to a Mapping node that shows one cell. UVs may cover the sheet, or a cell."""
    tree = blocks[book.owner]
    node = _ensure_mapping_node(tree, value_at(tree, book.path))
    meshes = (t for t in blocks.parts if t.type == "MESH" and t.data.uv_layers)
    uvs = [uv for thing in meshes for uv in _uvs(thing, tree)] or [(0, 0), (1, 1)]
    links = []
    for axis, count in enumerate((columns, rows)):
        low, high = min(uv[axis] for uv in uvs), max(uv[axis] for uv in uvs)
        is_cell = (high - low) * count < 1.2
        node.inputs["Scale"].default_value[axis] = 1 if is_cell else 1 / count
        home = int((low + high) / 2 * count) * is_cell
        cells = [divmod(number, columns) for number in range(columns * rows)]
        places = [((column, rows - 1 - row)[axis] - home) / count for row, column in cells]
        node.inputs["Location"].default_value[axis] = places[0]
        path = f"nodes{quoted(node.name)}.inputs[1].default_value"
        links += numbered_links(chart, book.owner, path, places, axis)
    return links


def _uvs(thing: bpy.types.Object, tree: compat.Animatable) -> list[tuple[float, ...]]:
    """Return the UVs of the faces whose material has this node tree."""
    slots = enumerate(thing.material_slots)
    shows = {n for n, slot in slots if slot.material and slot.material.node_tree == tree}
    faces = (face for face in thing.data.polygons if face.material_index in shows)
    return [thing.data.uv_layers.active.data[n].uv[:] for face in faces for n in face.loop_indices]


def _ensure_mapping_node(tree: Any, image: Any) -> Any:
    """Return our Mapping node in front of the image node, adding it if it is not there."""
    before = next((link.from_socket for link in image.inputs["Vector"].links), None)
    if before and before.node.name.startswith(_NAME):
        return before.node
    node = tree.nodes.new("ShaderNodeMapping")
    node.name, node.label, node.location = _NAME, _NAME, (image.location.x - 200, image.location.y)
    if before is None:
        source = tree.nodes.new("ShaderNodeTexCoord")
        source.location, before = (image.location.x - 400, image.location.y), source.outputs["UV"]
    tree.links.new(before, node.inputs["Vector"])
    tree.links.new(node.outputs["Vector"], image.inputs["Vector"])
    return node
