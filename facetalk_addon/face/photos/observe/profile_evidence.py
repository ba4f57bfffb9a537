"""All that was seen in the profile, and the user's corrections to it."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats
from ...head.landmarks import LANDMARKS
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ..imaging import contours
from ..imaging.cameras import Camera
from ..imaging.head_crop import PX_PER_M
from ..solve.bundle_adjustment import Observations, clues_at, joined
from . import ears, profile
from .place_profile import Side
from .profile import Trace

Named = dict[str, Floats]

_RIM_M, _ALONG_RIM_M, _MATCH_M, GIVEN_M = 0.0012, 0.004, 0.0012, 0.0002  # Standard deviations.
_BROW_M = 0.003  # A brow matches as well a little way along itself.
_EAR = ("ear", "ear_top", "ear_lobe")


@dataclass(frozen=True, eq=False)
class Evidence:
    side: Side
    trace: Trace | None = None
    rim: Floats | None = None  # Of the ear.
    points: Named | None = None  # Off the outline.

    def named(self) -> Named:
        return (profile.named(self.trace) if self.trace else {}) | (self.points or {})

    def clues(self) -> Observations:
        points = (self.points or {}).items()
        found = [clues_of({n: p}, _BROW_M if "brow" in n else _MATCH_M) for n, p in points]
        found.append(clues_of({}, _MATCH_M))
        if self.trace:
            found.append(profile.clues(self.trace))
        if self.rim is not None:
            rim = prior().twins[ears.RIM] if self.side.view.is_mirrored else np.array(ears.RIM)
            across = contours.normals_of(self.rim)
            found.append(clues_at(rim, self.rim, _RIM_M, normals=across, sliding=_ALONG_RIM_M))
        return joined(*found)

    def with_ear(self, camera: Camera, cage: Floats) -> "Evidence":
        near = cage[prior().twins] if self.side.view.is_mirrored else cage
        if (ear := ears.found_ear(self.side.view, camera, near)) is None:
            return self
        rim, flap = ear
        # The top and the lobe lie just within the rim.
        ends = camera.project(near[[LANDMARKS[f"{stem}.L"].vertex for stem in _EAR[1:]]])
        ends = RbfWarp(camera.project(near[ears.RIM]), rim, smoothing=1e-3)(ends)
        found = {f"{stem}.{self.side.name}": p for stem, p in zip(_EAR, [flap, *ends], strict=True)}
        return replace(self, rim=rim, points=(self.points or {}) | found)

    def corrected(self, given: Named) -> "Evidence":
        """A corrected ear drops the rim that was found, which is then likely wrong too."""
        points = self.points or {}
        moved = [
            np.linalg.norm(point - points.get(name, point)) / PX_PER_M
            for name, point in given.items()
            if name.startswith("ear")
        ]
        return Evidence(
            self.side,
            self.trace and profile.corrected(self.trace, given),
            self.rim if max(moved, default=0) < _RIM_M else None,
            {name: point for name, point in points.items() if name not in given},
        )


def clues_of(named: Named, doubt: float) -> Observations:
    vertices = np.array([LANDMARKS[name].vertex for name in named], int)
    return clues_at(vertices, np.array([*named.values()]), doubt)
