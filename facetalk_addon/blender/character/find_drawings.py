"""Find the layers, objects, images and properties that could show one drawn mouth at a time."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from ...rigs.controls import quoted
from ...rigs.conventions.standards.mouth_charts import CHARTS
from ...rigs.mapping import Link
from ...rigs.match_names import matches
from .. import compat
from ..data.datablocks import Datablocks
from ..data.typed import value_at

FEWEST_NAMES = 4  # Fewer could match a chart by chance.
_MOUTH = re.compile("(?i)mouth|viseme|phoneme|lip")


@dataclass(frozen=True)
class Flipbook:
    """A set of numbered drawings. `name` is that of the layer, the image or the property."""

    kind: Literal["frames", "sequence", "sheet", "property"]
    name: str
    owner: str
    path: str  # Of the layer, the image's user, the image's node, or the property.
    numbers: tuple[int, ...] = ()  # The drawings' numbers, if they are known.

    @property
    def is_mouth(self) -> bool:
        return bool(_MOUTH.search(self.name) or _MOUTH.search(self.owner))


def recognize_links(blocks: Datablocks) -> list[Link]:
    """Return links to layers or objects named after a chart, or to a property of mouths."""
    sets = [_visibility_links(flags) for flags in visibility_sets(blocks)]
    for book in (book for book in flipbooks(blocks) if book.kind == "property"):
        names = _enum_items(blocks, book)
        chart = "blair" if len(book.numbers) == len(CHARTS["blair"].visemes) else "rhubarb"
        if names:
            found = _match_chart(names).items()
            sets.append([Link(s, "value", book.path, names[n], book.owner) for n, s in found])
        elif _MOUTH.search(book.name) and 6 <= len(book.numbers) <= 10:
            sets.append(numbered_links(chart, book.owner, book.path, book.numbers))
    return max(sets, key=lambda links: len({link.source for link in links}), default=[])


def numbered_links(
    chart: str, owner: str, path: str, values: Collection[float], index: int = 0
) -> list[Link]:
    """Return links that set a property to these values for the chart's mouths, in order."""
    pairs = zip(CHARTS[chart].visemes, values, strict=False)
    return [Link(f"{chart}_{shape}", "value", path, x, owner, index) for shape, x in pairs]


def flipbooks(blocks: Datablocks) -> list[Flipbook]:
    """Return the character's flipbooks, with those likeliest to be mouths first."""
    found = (book for name, thing in blocks.items() for book in _flipbooks(name, thing))
    return sorted(found, key=lambda book: (not book.is_mouth, book.kind == "sheet"))


def property_holders(thing: compat.Animatable) -> list[tuple[str, Any]]:
    """Return a data-block and its pose bones, each with its data path."""
    bones = thing.pose.bones if getattr(thing, "pose", None) else ()
    return [("", thing), *((f"pose.bones{quoted(bone.name)}", bone) for bone in bones)]


def _flipbooks(owner: str, thing: Any) -> Iterator[Flipbook]:
    """Yield one data-block's Grease Pencil layers, images and integer properties."""
    for name, layer in _pencil_layers(owner, thing).items():
        if len(layer.frames) > 1:
            frames = tuple(sorted(frame.frame_number for frame in layer.frames))
            yield Flipbook("frames", name, owner, f"layers{quoted(name)}", frames)
    for node in getattr(thing, "nodes", ()):
        if node.type == "TEX_IMAGE" and node.image:
            path = f"nodes{quoted(node.name)}"
            if node.image.source in ("SEQUENCE", "MOVIE"):
                yield Flipbook("sequence", node.image.name, owner, f"{path}.image_user")
            else:
                yield Flipbook("sheet", node.image.name, owner, path)
    is_picture = getattr(thing, "empty_display_type", "") == "IMAGE" and thing.data
    if is_picture and thing.data.source in ("SEQUENCE", "MOVIE"):
        yield Flipbook("sequence", thing.data.name, owner, "image_user")
    for start, holder in property_holders(thing):
        for name in (name for name, value in holder.items() if type(value) is int):
            if not name.startswith(("facetalk", "_")):
                about = holder.id_properties_ui(name).as_dict()
                span = range(about.get("min", 0), about.get("max", -1) + 1)
                yield Flipbook("property", name, owner, start + quoted(name), tuple(span[:64]))


def _pencil_layers(owner: str, thing: Any) -> dict[str, Any]:
    is_pencil = owner.startswith("data:") and hasattr(thing, "stroke_depth_order")
    return {compat.layer_name(layer): layer for layer in thing.layers} if is_pencil else {}


def _enum_items(blocks: Datablocks, book: Flipbook) -> dict[str, int]:
    """Return the value of each item of a custom property that is a menu, by name."""
    start = book.path.removesuffix(quoted(book.name))
    holder = value_at(blocks[book.owner], start)
    items = holder.id_properties_ui(book.name).as_dict().get("items") or ()
    return {item[1] or item[0]: item[-1] for item in items}


def visibility_sets(blocks: Datablocks) -> Iterator[dict[str, list[tuple[str, str]]]]:
    """Yield each set of layers or objects: for each name, the owners and paths that hide it."""
    for owner, thing in blocks.items():
        if names := list(_pencil_layers(owner, thing)):
            yield {name: [(owner, f"layers{quoted(name)}.hide")] for name in names}
    flags = "hide_viewport", "hide_render"
    yield {t.name: [(f"object:{t.name}", flag) for flag in flags] for t in blocks.parts[1:]}


def _visibility_links(flags: dict[str, list[tuple[str, str]]]) -> list[Link]:
    found = _match_chart(flags).items()
    return [Link(s, "drawing", path, owner=owner) for n, s in found for owner, path in flags[n]]


def _match_chart(names: Collection[str]) -> dict[str, str]:
    """Find the mouth chart that these names fit best, and return each name's link source."""
    fits = []
    for chart, table in CHARTS.items():
        found = matches(names, table.visemes)
        family = {m.entry: m.name for m in reversed(found) if m.prefix == found[0].prefix}
        fits.append({family[e]: f"{chart}_{e}" for e in table.visemes if e in family})
    best = max(fits, key=len)
    return best if len(best) >= FEWEST_NAMES else {}
