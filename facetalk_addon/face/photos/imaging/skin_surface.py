"""The skin of a cage, how the cameras see it, and the zones of a head."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from ....arrays import Floats
from ...geometry import normals, smoothstep
from ...head.mesh import reference_head, skin_quads
from ...raster import visible_vertices
from ...reshape.deform import skin_of
from ...reshape.shape_prior import prior
from ...skin.reference_flesh import mouth_lining, skin_from_cage
from .cameras import Camera

SKULL = np.array([0, -0.045, 0.33])  # Its middle. Hair stands away from here.
# On the reference head: Y from its front to its back, and the height there.
_HAIRLINE_M = (-0.13, -0.1, -0.07, -0.03, 0.0, 0.04), (0.37, 0.36, 0.33, 0.31, 0.262, 0.25)
_JAWLINE_M = (-0.125, -0.1, -0.07, -0.04, 0.0, 0.04), (0.2, 0.204, 0.218, 0.25, 0.25, 0.245)


class SkinSurface:
    """The points and normals of the subdivided skin that passes through a cage."""

    def __init__(self, cage: Floats) -> None:
        self.points = skin_of(cage)
        self.normals = normals(self.points, skin_quads())

    def facing(self, camera: Camera) -> Floats:
        """Return the cosine of each vertex's angle to the camera, or 0 where it is hidden."""
        pixels = camera.project(self.points) * (2000 / camera.scale)
        is_seen = visible_vertices(pixels, camera.depths(self.points), skin_quads())
        cosines = np.einsum("ij,ij->i", self.normals, camera.toward(self.points))
        return np.maximum(cosines, 0) * is_seen


@dataclass(frozen=True, eq=False)
class Zones:
    """Soft masks of the head's regions at each skin vertex. The cage's vertices come first."""

    scalp: Floats  # Where hair may swell the head, with a wide border.
    hair: Floats  # Where it usually grows.
    ears: Floats
    neck: Floats
    nape: Floats
    free: Floats  # 0 at the collar, which stays where it is.
    lining: Floats  # The inside of the mouth.


@cache
def zones() -> Zones:
    skin = reference_head().parts["skin"]
    _, y, z = skin.vertices.T.astype(float)
    ears = smoothstep(0.2, 0.8, skin_from_cage() @ prior().ears)
    from_ears = KDTree(skin.vertices[ears > 0.5]).query(skin.vertices)[0]
    hairline, jawline = (np.interp(y, *line) for line in (_HAIRLINE_M, _JAWLINE_M))
    scalp = smoothstep(-0.012, 0.035, z - hairline) * smoothstep(-0.003, 0.04, from_ears)
    hair = smoothstep(-0.015, 0.005, z - hairline) * smoothstep(0.003, 0.01, from_ears)
    lining = skin_from_cage() @ (np.isin(np.arange(len(prior().rest)), mouth_lining()) * 1.0)
    neck = smoothstep(0.004, -0.03, z - jawline) * (1 - lining)
    nape = smoothstep(-0.02, -0.005, y) * smoothstep(0.31, 0.29, z)
    return Zones(scalp, hair, ears, neck, nape, smoothstep(1, 0.3, skin.weights["chest"]), lining)
