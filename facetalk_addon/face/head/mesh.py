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
STEP_M = 1e-5  # Shapes are stored as whole multiples of this, which compress well.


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


BONE_KEYS = StoredKeys(Bone, "name parent head tail")


@cache
def reference_head() -> Head:
    """Load the head that ships with FaceTalk, as `scripts/head/save.py` wrote it."""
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
            shapes={k: v * STEP_M for k, v in under(f"{name}/shapes/").items()},
            regions=under(f"{name}/regions/"),
        )

    bones = map(BONE_KEYS.from_plain, with_tuples(header["bones"]))
    return Head({name: part(name) for name in header["parts"]}, tuple(bones))


def skin_quads() -> Ints:
    return reference_head().parts["skin"].corners.reshape(-1, 4)
