"""Keep a mesh's shading through changes that Blender's custom normals do not survive."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np

from ...arrays import Floats
from ...face.geometry import lengths
from ..skin.objects import put_attribute
from .read_meshes import read_array

_NORMAL = "facetalk_normal"


@contextmanager
def preserve(mesh: bpy.types.Mesh, turn: Floats) -> Iterator[None]:
    """Or new edges would show as facets. `turn` is what the mesh goes through meanwhile."""
    if read_array(mesh.polygons, "use_smooth", kind=bool).mean() < 0.5:
        yield
        return
    normals = read_array(mesh.corner_normals, "vector", 3, np.float32)
    put_attribute(mesh, _NORMAL, normals @ np.linalg.inv(turn), "CORNER")
    yield
    normals = read_array(mesh.attributes[_NORMAL].data, "vector", 3, np.float32)
    mesh.attributes.remove(mesh.attributes[_NORMAL])
    # New faces have zeros, which leave their normals to Blender.
    mesh.normals_split_custom_set(normals / np.maximum(lengths(normals), 1e-30)[:, None])
