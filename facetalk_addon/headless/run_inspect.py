"""`facetalk inspect`: print what would drive a character."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .output_files import check_output
from .quiet_blender import load_blender

if TYPE_CHECKING:
    from ..blender.character.mapping_store import MappedRig


def run(options: Namespace) -> None:
    if options.output:
        check_output(options.output, [".json"])
    with load_blender():
        from ..blender.character import mapping_store
        from ..blender.files import import_character

        rig = import_character.open_character(options.character, options.object)
        if options.mapping:
            mapping_store.set_mapping(rig, options.mapping.absolute())
        mapped = mapping_store.mapped_rig(rig)
        mapped.check()
        if options.output:
            mapping_store.save_mapping(rig, options.output.absolute())
        rows = list(_report_lines(mapped))
    encoding = sys.stdout.encoding or "ascii"
    print("\n".join(rows).encode(encoding, "backslashreplace").decode(encoding))


def _report_lines(mapped: "MappedRig") -> Iterator[str]:
    """Yield a line for each link of the mapping, then what is missing and what is unused."""
    mapping, shapes = mapped.listed, mapped.description.shapes
    yield f"{mapped.blocks.character.name}: {mapping.name or 'a mapping of your own'}\n"
    width = max(len(link.label) for link in mapping.links)
    for link in mapping.links:
        meshes = (m for m in shapes if link.kind == "shape" and link.target in shapes[m])
        where = ", ".join(mesh.partition(":")[2] for mesh in meshes)
        gain = f"= {link.gain:.4g}" if link.kind == "value" else f"x {link.gain:.3g}"
        note = "NOT FOUND" if not mapped.has(link) else where and f"on {where}"
        yield f"  {link.source:<24} {link.kind:<8} {link.label:<{width}}  {gain:<8} {note}".rstrip()
    yield f"\nMissing: {', '.join(mapped.mapping.missing) or 'nothing'}"
    used = {link.target for link in mapping.links}
    if unused := list(dict.fromkeys(k for keys in shapes.values() for k in keys if k not in used)):
        yield f"Shape keys left alone: {', '.join(unused)}"
