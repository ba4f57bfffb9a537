"""Write the reference head's asset."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from facetalk_addon.face.head.mesh import BONE_KEYS, FORMAT, STEP_M, Head


def save_head(head: Head, path: Path) -> None:
    """Write a head in the compressed form that `reference_head` reads."""
    bones = list(map(BONE_KEYS.to_plain, head.bones))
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
            arrays[f"{name}/shapes/{shape}"] = np.rint(offsets / STEP_M).astype(np.int16)
        for region, indices in part.regions.items():
            arrays[f"{name}/regions/{region}"] = indices.astype(np.int32)
    np.savez_compressed(path, **arrays)
