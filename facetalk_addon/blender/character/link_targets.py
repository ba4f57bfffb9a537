"""List what a link of each kind could drive on a character, for the user to pick from."""

import bpy

from ...rigs.controls import quoted
from ..data.datablocks import Datablocks
from . import find_drawings, pose_assets


def targets(character: bpy.types.Object, kind: str) -> dict[str, list[tuple[str, str]]]:
    """Return the choices for a kind of link: for each name, its links' owners and targets."""
    blocks = Datablocks(character)
    if kind == "drawing":
        sets = find_drawings.visibility_sets(blocks)
        return {name: flags for each in sets for name, flags in each.items()}
    if kind == "value":
        books = (book for book in find_drawings.flipbooks(blocks) if book.kind == "property")
        return {book.name: [(book.owner, book.path)] for book in books}
    if kind == "property":
        return {
            name: [(owner, start + quoted(name))]
            for owner, thing in reversed(blocks.items())
            for start, holder in find_drawings.property_holders(thing)
            for name, value in holder.items()
            if type(value) is float
        }
    if kind == "object":
        return {t.name: [("", "" if t == character else t.name)] for t in blocks.parts}
    if kind == "shape":
        names = [key.name for keys in blocks.shape_keys().values() for key in keys.key_blocks[1:]]
    elif kind == "bone":
        names = character.pose.bones.keys() if character.pose else []
    else:
        names = list(pose_assets.find_poses(blocks))
    return {name: [("", name)] for name in names}
