"""Solve for the flesh's particles, in one pose or through an animation.

The jaw carries the flesh. Muscles draw each particle's anchor over the skull, and squeezed flesh
swells. The springs settle between the anchors. Last, contact shuts or parts the lips and lids.
"""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ...arrays import Floats
from .. import matrices
from ..geometry import lengths, rotate_points
from . import muscle_drives
from .collisions import RimCollider, SolidCollider
from .flesh import Flesh
from .springs import Integrator, Springs
from .tissue import GRIP, MAX_SWELL, Tissue

Activations = Mapping[str, float]
JAW = "jaw_open"
_STEP_HZ = 72.0  # Frames are cut into steps at least this quick.
_MAX_STEPS = 24  # In a frame. At rates so low, the flesh has settled by the next anyway.
_MAX_ACCELERATION_MM = 20_000.0  # Per second squared, or 2 g: a cut in the animation is no blow.


class ParticleAreas:
    """Measures the mean area of the quads round each particle."""

    def __init__(self, flesh: Flesh) -> None:
        self._corners = np.ascontiguousarray(flesh.quads.T)
        self._around = matrices.normalize_rows(matrices.means(flesh.quads, len(flesh.rest)).T)
        self.at_rest = self.at(flesh.rest)

    def at(self, points: Floats) -> Floats:
        a, b, c, d = points.take(self._corners, axis=0)
        return self._around @ lengths(np.cross(c - a, d - b)) / 2


class Solver:
    def __init__(self, flesh: Flesh, tissue: Tissue | None = None) -> None:
        self.flesh, self.tissue = flesh, tissue or Tissue()
        self._springs = Springs(flesh.network, self.tissue.firmness)
        self._solids, self._openings = SolidCollider(flesh), RimCollider(flesh)
        pulls = flesh.pulls()
        self._drives = list(pulls)
        stacked = np.array([pull.ravel() for pull in pulls.values()]) / self.tissue.firmness
        self._pulls = matrices.Sparse(stacked.reshape(len(pulls), flesh.rest.size).T)
        self._areas = ParticleAreas(flesh)

    def settle(self, pose: Activations) -> Floats:
        """Return where the particles come to rest in a pose."""
        return self._resolve_contact(self._springs.settle(*self._pose_anchors(pose)), pose)

    def simulate(
        self, poses: Iterable[Activations], fps: float, placements: Floats | None = None
    ) -> Iterator[Floats]:
        """Yield each frame's particles, with inertia. `placements` are the skull's matrices."""
        steps = min(math.ceil(_STEP_HZ / fps), _MAX_STEPS)
        integrator, step_s = None, 1 / (fps * steps)
        for frame, pose in enumerate(poses):
            carried, anchors = self._pose_anchors(pose)
            now = (carried, anchors, self._springs.rest_shear(carried))
            if integrator is None:
                start = self._springs.settle(carried, anchors)
                integrator = Integrator(self._springs, start, step_s, self.tissue.damping)
                before = now
            else:
                bone_speed = (carried - before[0]) * fps
                shaking = 0.0 if placements is None else self._acceleration(placements, frame, fps)
                for left in np.arange(steps)[::-1] / steps:
                    between = (b + left * (a - b) for a, b in zip(before[1:], now[1:], strict=True))
                    integrator.step(next(between), next(between), bone_speed, shaking)
            before = now
            yield self._resolve_contact(integrator.points, pose)

    def _jaw_angle(self, pose: Activations) -> float:
        return self.flesh.anatomy.jaw.angle * muscle_drives.activation(JAW, pose)

    def _pose_anchors(self, pose: Activations) -> tuple[Floats, Floats]:
        """Return where the bones carry the particles, and where the muscles draw their anchors."""
        flesh, angle = self.flesh, self._jaw_angle(pose)
        hinge = np.array(flesh.anatomy.jaw.hinge)
        carried = rotate_points(flesh.rest, hinge, 0, angle * flesh.on_jaw)
        amounts = np.array([muscle_drives.contraction(drive, pose) for drive in self._drives])
        anchors = self._solids.push_out(carried + (self._pulls @ amounts).reshape(-1, 3), angle)
        thickening = self._areas.at_rest / np.maximum(self._areas.at(anchors), 1e-30) - 1
        anchors += flesh.swell * np.clip(thickening, -MAX_SWELL, MAX_SWELL)[:, None]
        return carried, anchors

    def _resolve_contact(self, points: Floats, pose: Activations) -> Floats:
        drives = [opening.drive for opening in self.flesh.anatomy.openings]
        shutting = np.array([muscle_drives.activation(drive, pose) for drive in drives])
        points = self._openings.close(points, shutting)
        points = self._solids.push_out(points, self._jaw_angle(pose))
        return self._openings.close(points, shutting**GRIP)

    def _acceleration(self, placements: Floats, frame: int, fps: float) -> Floats:
        """Return each particle's acceleration as the head carries it, in the head's own space."""
        frames = np.clip([frame - 1, frame, frame + 1], 0, len(placements) - 1)
        before, now, after = placements[frames]
        if frame + 1 == len(placements):
            after = 2 * now - before
        change = np.linalg.pinv(now[:3, :3]) @ (after - 2 * now + before)[:3] * fps**2
        shaking = self.flesh.rest @ change[:, :3].T + change[:, 3]
        limit = _MAX_ACCELERATION_MM * self.flesh.anatomy.unit
        return shaking * (limit / max(float(lengths(shaking).max()), limit))
