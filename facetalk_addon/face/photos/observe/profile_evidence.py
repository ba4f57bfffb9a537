"""Collect what was found in the profile, and apply the user's corrections to it."""

from dataclasses import dataclass, field, replace

import numpy as np

from ....arrays import Floats
from ... import contours
from ...head.landmarks import LANDMARKS
from ...rbf_warp import RbfWarp
from ...reshape.shape_prior import prior
from ..imaging.cameras import Camera
from ..imaging.head_crop import PX_PER_M
from ..solve.bundle_adjustment import Observations, concatenate, observe_vertices
from . import ears, profile
from .place_profile import Side
from .profile import Trace

Landmarks2D = dict[str, Floats]
LandmarkSets = tuple[Landmarks2D, Landmarks2D]  # In the front photo, and in the profile.

_RIM_M, _ALONG_RIM_M, _MATCH_M, GIVEN_M = 0.0012, 0.004, 0.0012, 0.0002  # Standard deviations.
_BROW_M = 0.003  # A brow matches as well a little way along itself.
_EAR = ("ear", "ear_top", "ear_lobe")


@dataclass(frozen=True, eq=False)
class ProfileEvidence:
    """What was found in the profile so far: its outline, its ear and other landmarks."""

    side: Side
    trace: Trace | None = None
    rim: Floats | None = None  # Of the ear.
    points: Landmarks2D = field(default_factory=dict)  # Off the outline.

    def landmarks(self) -> Landmarks2D:
        return (profile.landmarks(self.trace) if self.trace else {}) | self.points

    def observe(self) -> Observations:
        points = self.points.items()
        found = [observe_landmarks({n: p}, _BROW_M if "brow" in n else _MATCH_M) for n, p in points]
        found.append(observe_landmarks({}, _MATCH_M))
        if self.trace:
            found.append(profile.observe(self.trace))
        if self.rim is not None:
            rim = prior().twins[ears.RIM] if self.side.view.is_mirrored else np.array(ears.RIM)
            across = contours.line_normals(self.rim)
            found.append(observe_vertices(rim, self.rim, _RIM_M, across, sliding=_ALONG_RIM_M))
        return concatenate(*found)

    def with_ear(self, camera: Camera, cage: Floats) -> "ProfileEvidence":
        """Return a copy with the ear's rim and landmarks, if an ear is found."""
        near = cage[prior().twins] if self.side.view.is_mirrored else cage
        if (ear := ears.find_ear(self.side.view, camera, near)) is None:
            return self
        rim, flap = ear
        # The top and the lobe lie just within the rim.
        ends = camera.project(near[[LANDMARKS[f"{stem}.L"].vertex for stem in _EAR[1:]]])
        ends = RbfWarp(camera.project(near[ears.RIM]), rim, smoothing=1e-3)(ends)
        found = {f"{stem}.{self.side.name}": p for stem, p in zip(_EAR, [flap, *ends], strict=True)}
        return replace(self, rim=rim, points=self.points | found)

    def correct(self, given: Landmarks2D) -> "ProfileEvidence":
        """Apply the user's landmarks. A moved ear drops its rim, which is likely wrong too."""
        moved = [
            np.linalg.norm(point - self.points.get(name, point)) / PX_PER_M
            for name, point in given.items()
            if name.startswith("ear")
        ]
        return ProfileEvidence(
            self.side,
            self.trace and profile.correct(self.trace, given),
            self.rim if max(moved, default=0) < _RIM_M else None,
            {name: point for name, point in self.points.items() if name not in given},
        )


def observe_landmarks(named: Landmarks2D, sigma: float) -> Observations:
    """Return landmarks' pixels as observations with this standard deviation."""
    vertices = np.array([LANDMARKS[name].vertex for name in named], int)
    return observe_vertices(vertices, np.array([*named.values()]), sigma)
