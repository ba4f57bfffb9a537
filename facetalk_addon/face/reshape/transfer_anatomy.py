"""Carry the reference head's muscles, skull and jaw to a head of another shape."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ..geometry import edge_lengths, lengths, normals, smoothstep
from ..head.anatomy import Anatomy, Muscle, Solid, Vec3, reference_anatomy
from ..head.mesh import Head, reference_head
from ..skin.flesh import Flesh, FleshSource
from ..skin.reference_flesh import cage, reference_flesh

_REACH_M = 0.014  # Bumps much smaller than this do not turn or scale a muscle's pull.
_MUZZLE_M = (0.05, 0.07)  # From the lips.
_CAGE_STRIDE = 5  # So few of the cage's points are enough for a stretch so smooth.


@dataclass(frozen=True, eq=False)
class Form:
    """A head's shape: where the reference cage's points lie on it, and its eyeballs."""

    cage: Floats
    eyes: Floats  # The centre and radius of the left one, and of the right.

    def transfer(self, points: Floats) -> tuple[Floats, Floats]:
        """Return where points of the reference head lie on this one, and the Jacobian at each."""
        old, new = cage()[0][::_CAGE_STRIDE], self.cage[::_CAGE_STRIDE]
        apart = (points**2).sum(1)[:, None] + (old**2).sum(1) - 2 * points @ old.T
        weights = (apart + _REACH_M**2) ** -3
        weights /= weights.sum(axis=1, keepdims=True)
        was, now = weights @ old, weights @ new

        def covariance(one: Floats, mean: Floats) -> Floats:
            products = (weights @ (one[:, :, None] * old[:, None]).reshape(-1, 9)).reshape(-1, 3, 3)
            # Skin is a sheet, which says little of the stretch through it.
            return products - mean[:, :, None] * was[:, None] + (_REACH_M / 8) ** 2 * np.eye(3)

        stretch = covariance(new, now) @ np.linalg.inv(covariance(old, was))
        return now + np.einsum("nij,nj->ni", stretch, points - was), stretch

    @cached_property
    def anatomy(self) -> Anatomy:
        old = reference_anatomy()
        # By the lips, so that a small mouth on a large head opens in proportion.
        was, now = (points[_lower_lip()].mean(axis=0) for points in (cage()[0], self.cage))
        hinge = now + self.mouth_size * (old.jaw.hinge - was)
        balls = (
            replace(solid, centre=_to_vec3(eye[:3]), rounding=float(eye[3]))
            for solid, eye in zip(old.solids, self.eyes, strict=False)
        )
        return replace(
            old,
            muscles=self._transfer_muscles(old.muscles),
            solids=(*balls, *map(self._transfer_solid, old.solids[len(self.eyes) :])),
            jaw=replace(old.jaw, hinge=_to_vec3(hinge)),
        )

    @cached_property
    def mouth_size(self) -> float:
        """The scale of the mouth's moves against the reference's. It grows slower than width."""
        widths = [np.ptp(points[_lower_lip(), 0]) for points in (self.cage, cage()[0])]
        return float(min(widths[0] / widths[1], np.sqrt(widths[0] / widths[1])))

    @cached_property
    def stretch(self) -> Floats:
        """The matrix that scales a move at each cage vertex. Lips, chin and cheeks share one."""
        old = cage()[0]
        share = smoothstep(*_MUZZLE_M, lengths(old - old[_lower_lip()].mean(axis=0)))[:, None, None]
        even: Floats = self.mouth_size * np.eye(3)
        return even + share * (self.transfer(old)[1] - even)

    @cached_property
    def flesh(self) -> Flesh:
        old = reference_flesh()
        rest = self.cage[old.vertices]
        return replace(
            old,
            anatomy=self.anatomy,
            rest=rest,
            network=replace(old.network, rest_lengths=edge_lengths(rest, old.network.edges)),
            swell=normals(rest, old.quads) * lengths(old.swell)[:, None],
            source=FleshSource(old, self.anatomy.muscles, self.stretch[old.vertices]),
        )

    def _transfer_muscles(self, muscles: tuple[Muscle, ...]) -> tuple[Muscle, ...]:
        ends = np.array([(muscle.origin, muscle.insertion) for muscle in muscles])
        moved = self.transfer(ends.reshape(-1, 3))[0].reshape(ends.shape)
        return tuple(
            replace(muscle, origin=_to_vec3(origin), insertion=_to_vec3(insertion))
            for muscle, (origin, insertion) in zip(muscles, moved, strict=True)
        )

    def _transfer_solid(self, solid: Solid) -> Solid:
        """Place and scale a solid by its front, which is what the flesh touches."""
        depth = np.array([0, solid.radius + solid.rounding, 0])
        (front,), (stretch,) = self.transfer(np.array([solid.centre - depth]))
        size = float(np.clip(min(stretch[0, 0], stretch[2, 2]), 0.3, 1.5))
        grown = {k: size * getattr(solid, k) for k in ("radius", "half_height", "rounding")}
        return replace(solid, centre=_to_vec3(front + size * depth), **grown)


def _lower_lip() -> list[int]:
    return list(reference_anatomy().openings[0].lower[1])


def _to_vec3(values: Floats) -> Vec3:
    return float(values[0]), float(values[1]), float(values[2])


def form_of(head: Head) -> Form:
    """Return the cage and the eyeballs of a reshaped reference head."""
    new, old = (each.parts["eyes"].vertices.astype(float) for each in (head, reference_head()))
    eyes = []
    for ball in reference_anatomy().solids[:2]:
        was, now = (each[old[:, 0] * ball.centre[0] > 0] for each in (old, new))
        size = np.sqrt(now.var(axis=0).sum() / was.var(axis=0).sum())
        eyes.append((*now.mean(0) + size * (ball.centre - was.mean(0)), size * ball.rounding))
    return Form(head.parts["skin"].vertices[: len(cage()[0])].astype(float), np.array(eyes))
