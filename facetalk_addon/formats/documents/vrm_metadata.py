"""What a VRM file says of its own keys and bones, which may have any names."""

import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...rigs.convention import parse_row
from ...rigs.conventions.generic import PLAIN
from ...rigs.conventions.standards.vrm import HUMANOID, VRM_0, VRM_1
from ...rigs.mapping import Link
from ...rigs.match_names import matches

_HEADER = struct.Struct("<4s8xI4x")


def vrm_links(path: Path) -> list[Link]:
    """Return the links that a VRM file declares; none for plain glTF or a damaged list."""
    try:
        with path.open("rb") as file:
            magic, size = _HEADER.unpack(file.read(_HEADER.size))
            document = json.loads(file.read(size)) if magic == b"glTF" else {}
        return list(dict.fromkeys(_links(document)))
    except (struct.error, ValueError, LookupError, TypeError, AttributeError, InputError):
        return []


def _links(document: Any) -> Iterator[Link]:
    extensions, nodes = document.get("extensions", {}), document.get("nodes", [])
    if new := extensions.get("VRMC_vrm"):
        bones = {name: bone["node"] for name, bone in new["humanoid"]["humanBones"].items()}
        presets = {
            name: [(nodes[b["node"]]["mesh"], b["index"], b["weight"]) for b in binds]
            for name, preset in new.get("expressions", {}).get("preset", {}).items()
            if (binds := preset.get("morphTargetBinds"))
        }
    elif old := extensions.get("VRM"):
        bones = {bone["bone"]: bone["node"] for bone in old["humanoid"]["humanBones"]}
        presets = {
            group["presetName"]: [(b["mesh"], b["index"], b["weight"] / 100) for b in binds]
            for group in old.get("blendShapeMaster", {}).get("blendShapeGroups", [])
            if (binds := group.get("binds")) and "presetName" in group
        }
    else:
        return
    table = VRM_1 if new else VRM_0
    rows = {**PLAIN.shapes, **table.shapes, **{n: f"viseme_{v}" for n, v in table.visemes.items()}}
    named = matches({*presets, *table.visemes}, rows)  # Here, even a lone "a" is a viseme.
    found = {
        m.name: rows[m.entry] for m in sorted(named, key=lambda m: m.name) if m.name in presets
    }
    for name, row in found.items():
        ((source, gain),) = parse_row(row)
        if source in ("eyeBlinkLeft", "eyeBlinkRight") and "blink" in found:
            source = source.replace("eyeBlink", "wink")
        for mesh, index, weight in presets[name]:
            yield Link(source, "shape", _key_name(document["meshes"][mesh], index), gain * weight)
    for name in bones.keys() & HUMANOID.keys():
        yield Link(HUMANOID[name], "bone", nodes[bones[name]].get("name", ""))


def _key_name(mesh: Any, index: int) -> str:
    """Return the name that Blender's importer gives to a mesh's morph target."""
    names = mesh.get("extras", {}).get("targetNames", [])
    return str(names[index]) if index < len(names) else f"target_{index}"
