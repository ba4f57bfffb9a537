"""Round eyeballs behind the lids of a reshaped head, and lids that still slide over them."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from ...arrays import Floats, Ints
from ..geometry import lengths, smoothstep
from ..head.anatomy import Opening, reference_anatomy
from ..head.mesh import reference_head
from ..skin import reference_flesh

# From the eye's centre: skin within the first lies on the ball, and beyond the second is free.
_ON_BALL_M, _FREE_M = 0.0185, 0.026
_SPREAD_M, _SINKING_M = 0.003, 0.002
_ZONE_M = 0.032  # Within this, shapes scale with the eye, and not with the mouth.


@dataclass(frozen=True, eq=False)
class EyeFit:
    """Where one eyeball lies on a reshaped head, and how its lids differ from the reference's."""

    old_centre: Floats
    centre: Floats
    scale: float
    columns: Floats  # X across the reference head's eye,
    opening: Floats  # and how many times farther apart the lids are there.
    sunk: float  # How far behind `centre` the ball lies.

    def transform(self, points: Floats) -> Floats:
        """Move points of the reference head's eyeball onto this one."""
        return (points - self.old_centre) * self.scale + self.centre + [0, self.sunk, 0]

    def correct_shape(
        self, name: str, old: Floats, offsets: Floats, new: Floats, carried: Floats
    ) -> Floats:
        """Refit a shape key to this eye. `offsets` go with `old`, and `carried` with `new`."""
        distance = lengths(old - self.old_centre)
        near = np.flatnonzero((distance < _ZONE_M) & offsets.any(axis=1))
        old, offsets, new, distance = old[near], offsets[near], new[near], distance[near]
        own = offsets * self.scale
        if name.startswith("eye"):
            own[:, 2] = offsets[:, 2] * np.interp(old[:, 0], self.columns, self.opening)
        # Only depth gives way to the ball, so the lids' edges still meet as seen from the front.
        was = lengths(old + offsets - self.old_centre) * self.scale
        excess = lengths(new - self.centre) - distance * self.scale
        moving = smoothstep(0, 0.004, lengths(offsets))
        radius = was + excess * np.where(excess < 0, 1 - moving, 1 - 0.5 * moving)
        on_ball = _move_onto_sphere(new + own, self.centre, radius) - new
        own += (on_ball - own) * (smoothstep(_FREE_M, _ON_BALL_M, distance) * moving)[:, None]
        result = carried.copy()
        result[near] += (own - carried[near]) * smoothstep(_ZONE_M, _FREE_M, distance)[:, None]
        return result


def fit_eyes(cage: Floats, outward: float = 0.0) -> tuple[EyeFit, EyeFit]:
    """Fit the left and the right eyeball, each `outward` metres farther out than its lids say."""
    _, left, right = reference_anatomy().openings
    return _fit_eye(cage, left, outward), _fit_eye(cage, right, -outward)


def seat_lids(cage: Floats, outward: float = 0.0) -> Floats:
    """Return the cage with its lids moved in depth, until they lie on the eyeballs."""
    rest, result = reference_flesh.cage()[0], cage.copy()
    for eye in fit_eyes(cage, outward):
        distance = lengths(rest - eye.old_centre)
        near = np.flatnonzero(distance < _ZONE_M)
        on_ball = near[(distance[near] < _ON_BALL_M) & (rest[near, 1] < eye.old_centre[1] - 0.007)]
        wanted = _move_onto_sphere(cage[on_ball], eye.centre, distance[on_ball] * eye.scale)
        # Each takes the mean move of the lid near it, or the ball's outline would show as a ridge.
        weights = (cdist(rest[near], rest[on_ball], "sqeuclidean") + _SPREAD_M**2) ** -3
        moves = weights @ (wanted - cage[on_ball])[:, 1] / weights.sum(axis=1)
        result[near, 1] += moves * smoothstep(_ZONE_M, _ON_BALL_M, distance[near])
    return result


def _move_onto_sphere(points: Floats, centre: Floats, radius: Floats) -> Floats:
    """Move points along Y onto a sphere, but less near its outline, where that is too far."""
    offsets = points - centre
    depth = np.sqrt(np.maximum(radius**2 - offsets[:, 0] ** 2 - offsets[:, 2] ** 2, 0))
    share = smoothstep(0.1, 0.45, np.minimum(depth, -offsets[:, 1]) / np.maximum(radius, 1e-9))
    return points + np.outer(share * (-depth - offsets[:, 1]), [0, 1, 0])


def _fit_eye(cage: Floats, opening: Opening, leftward: float) -> EyeFit:
    rest = reference_flesh.cage()[0]
    name = opening.name.replace("Eye", "eye")
    old_centre = np.array(next(b.head for b in reference_head().bones if b.name == name))
    upper, lower = np.array(opening.upper[1]), np.array(opening.lower[1])
    rim = np.r_[upper, lower]
    scale = float(np.ptp(cage[rim, 0]) / np.ptp(rest[rim, 0]))
    centre = cage[rim].mean(axis=0) + scale * (old_centre - rest[rim].mean(axis=0))
    centre[0] += leftward
    # As far forward as leaves most of the rim no deeper in the ball than it was.
    radii = lengths(rest[rim] - old_centre) * scale
    gaps = (cage[rim] - _move_onto_sphere(cage[rim], centre, radii))[:, 1]
    centre[1] += np.percentile(gaps, 75)
    inner = upper[2:-2]  # At the corners there is no gap to compare.
    ratios = _lid_gaps(cage, inner, lower) / _lid_gaps(rest, inner, lower)
    # A blink moves the lid in a straight line, which cuts deeper if it is longer, or if the
    # cornea is not where the lid arches over it.
    longer = np.clip(np.median(ratios) / scale - 1, 0, 0.5)
    sunk = float(_SINKING_M * scale * longer + 0.35 * abs(leftward))
    return EyeFit(old_centre, centre, scale, rest[inner, 0], np.maximum(ratios, 0), sunk)


def _lid_gaps(points: Floats, upper: Ints, lower: Ints) -> Floats:
    """Return the height of each upper lid vertex over the lower lid."""
    lower = lower[np.argsort(points[lower, 0])]
    return points[upper, 2] - np.interp(points[upper, 0], points[lower, 0], points[lower, 2])
