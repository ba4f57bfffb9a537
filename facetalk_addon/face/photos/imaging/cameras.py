"""Perspective cameras in the head's space, and triangulation from them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial.transform import Rotation

from ....arrays import Floats

AIM = np.array([0, -0.1, 0.3])  # The middle of the face.
# Rows: the picture's right, its down, and away from the camera.
FRONT = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
LEFT = np.array([[0.0, 1, 0], [0, 0, -1], [-1, 0, 0]])
RIGHT = LEFT * [-1, 1, 1]  # As in a mirror, like the view of a right profile.
PARAMETERS = 7


@dataclass(frozen=True, eq=False)
class Camera:
    """A pinhole camera, described by how it shows the point `AIM`."""

    axes: Floats  # FRONT, LEFT or RIGHT,
    turn: Floats  # and the head's rotation from there, as a vector in radians.
    centre: Floats  # The pixel that shows AIM.
    scale: float  # Pixels to a metre there.
    nearness: float  # One over its distance in metres.

    @cached_property
    def _matrix(self) -> Floats:
        return Rotation.from_rotvec(self.turn).as_matrix() @ self.axes

    def project(self, points: Floats) -> Floats:
        local = (points - AIM) @ self._matrix.T
        return self.centre + self.scale * local[..., :2] / (1 + self.nearness * local[..., 2:])

    def depths(self, points: Floats) -> Floats:
        return (points - AIM) @ self._matrix[2]

    def toward(self, points: Floats) -> Floats:
        """Return unit vectors from the points to the camera."""
        rays = -self._matrix[2] - self.nearness * (points - AIM)
        return rays / np.linalg.norm(rays, axis=-1, keepdims=True)

    def jacobian(self, points: Floats) -> Floats:
        """Return each point's Jacobian: how its pixel's x and y change as it moves."""
        rows = self.equations(self.project(points))[0] * self.scale
        return rows / (1 + self.nearness * self.depths(points))[:, None, None]

    def equations(self, pixels: Floats) -> tuple[Floats, Floats]:
        """Return, for each pixel, two linear equations that hold along its ray."""
        flat = (pixels - self.centre) / self.scale
        rows = self._matrix[:2] - self.nearness * flat[..., None] * self._matrix[2]
        return rows, flat + rows @ AIM

    def adjust(self, step: Floats) -> "Camera":
        """Return the camera after a step in its turn, centre, log of scale, and nearness."""
        return replace(
            self,
            turn=self.turn + step[:3],
            centre=self.centre + step[3:5],
            scale=self.scale * float(np.exp(step[5])),
            nearness=self.nearness + float(step[6]),
        )


def align_camera(camera: Camera, points: Floats, pixels: Floats) -> Camera:
    """Roll, shift and zoom a camera so that it projects the points nearest to the pixels."""
    have, want = ((each - camera.centre) @ [1, 1j] for each in (camera.project(points), pixels))
    (factor, shift), *_ = np.linalg.lstsq(np.c_[have, np.ones(len(have))], want, rcond=None)
    turn = Rotation.from_rotvec([0, 0, np.angle(factor)]) * Rotation.from_rotvec(camera.turn)
    centre = camera.centre + [shift.real, shift.imag]
    return replace(camera, turn=turn.as_rotvec(), centre=centre, scale=camera.scale * abs(factor))


def triangulate(rays: Sequence[tuple[Floats, Floats]]) -> Floats:
    """Return the least-squares point for some sets of equations, such as cameras' rays."""
    rows, values = (np.concatenate(each) for each in zip(*rays, strict=True))
    return np.linalg.lstsq(rows, values, rcond=None)[0]
