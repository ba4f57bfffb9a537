"""A head as arrays, and the file that holds the reference head.

Units are metres, on Blender's axes: the head looks along -Y, and its left is +X.
"""

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...stored_keys import StoredKeys, with_tuples

ASSETS = Path(__file__).parents[2] / "assets" / "head"
FORMAT = 1
_STEP_M = 1e-5  # Shapes are stored as whole multiples of this, which compress well.


@dataclass(frozen=True, eq=False)
class MeshPart:
    """One mesh. `corners` lists each face's vertices in turn, and `sizes` how many each has."""

    vertices: Floats
    corners: Ints
    sizes: Ints
    uvs: Floats
    weights: dict[str, Floats] = field(default_factory=dict)
    shapes: dict[str, Floats] = field(default_factory=dict)
    regions: dict[str, Ints] = field(default_factory=dict)


@dataclass(frozen=True)
class Bone:
    name: str
    parent: str | None
    head: tuple[float, float, float]
    tail: tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Head:
    parts: dict[str, MeshPart]
    bones: tuple[Bone, ...]


_BONE_KEYS = StoredKeys(Bone, "name parent head tail")


def save_head(head: Head, path: Path) -> None:
    """Write a head in the compressed form that `reference_head` reads."""
    bones = list(map(_BONE_KEYS.to_plain, head.bones))
    header = {"format": FORMAT, "parts": list(head.parts), "bones": bones}
    arrays: dict[str, Any] = {"header": np.array(json.dumps(header))}
    for name, part in head.parts.items():
        arrays[f"{name}/vertices"] = part.vertices.astype(np.float32)
        arrays[f"{name}/corners"] = part.corners.astype(np.int32)
        arrays[f"{name}/sizes"] = part.sizes.astype(np.int32)
        arrays[f"{name}/uvs"] = part.uvs.astype(np.float32)
        for bone, weights in part.weights.items():
            arrays[f"{name}/weights/{bone}"] = weights.astype(np.float16)
        for shape, offsets in part.shapes.items():
            arrays[f"{name}/shapes/{shape}"] = np.rint(offsets / _STEP_M).astype(np.int16)
        for region, indices in part.regions.items():
            arrays[f"{name}/regions/{region}"] = indices.astype(np.int32)
    np.savez_compressed(path, **arrays)


@cache
def reference_head() -> Head:
    """Load the head that ships with FaceTalk."""
    with np.load(ASSETS / "head.npz") as file:
        arrays = dict(file)
    header = json.loads(str(arrays["header"]))

    def under(prefix: str) -> dict[str, Any]:
        return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

    def part(name: str) -> MeshPart:
        return MeshPart(
            vertices=arrays[f"{name}/vertices"],
            corners=arrays[f"{name}/corners"],
            sizes=arrays[f"{name}/sizes"],
            uvs=arrays[f"{name}/uvs"],
            weights={k: v.astype(float) for k, v in under(f"{name}/weights/").items()},
            shapes={k: v * _STEP_M for k, v in under(f"{name}/shapes/").items()},
            regions=under(f"{name}/regions/"),
        )

    bones = map(_BONE_KEYS.from_plain, with_tuples(header["bones"]))
    return Head({name: part(name) for name in header["parts"]}, tuple(bones))


def skin_quads() -> Ints:
    return reference_head().parts["skin"].corners.reshape(-1, 4)
