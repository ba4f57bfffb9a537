"""Masses on springs, each also tied to an anchor: where they settle, and how they get there.

Every spring's energy is convex, so there is one resting place, and the skin cannot buckle. Steps
are implicit, with one matrix that is at least as stiff as the springs can get, factored once.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...arrays import Floats, Ints
from .. import matrices
from ..geometry import lengths
from .tissue import KNEE, SHEAR, STIFFEN, STRETCH


@dataclass(frozen=True, eq=False)
class SpringNetwork:
    edges: Ints
    rest_lengths: Floats
    weights: Floats  # Of each edge: the factor on its springs.
    ties: Floats  # Of each particle: the stiffness of its tie to its anchor.
    frequencies: Floats  # Of each particle: radians a second at which it would swing on that tie.


class Springs:
    """Computes the forces in a spring network, and its equilibrium."""

    def __init__(self, network: SpringNetwork, firmness: float = 1.0) -> None:
        self.network, self.firmness = network, firmness
        self._weights = network.weights * firmness
        self._along = matrices.incidence(network.edges, len(network.ties))
        self._onto_ends = (-self._along.T @ sparse.diags(self._weights)).tocsr()
        self._holds = np.outer(network.ties, np.ones(3))
        self._still = self.factorize(0.0)

    def factorize(self, inertia: Floats | float) -> matrices.Factorization:
        """Factorize the matrix of an implicit step, with `inertia` added to its diagonal."""
        network = self.network
        stiffest = self._weights * (SHEAR + STRETCH + STIFFEN)
        springs = matrices.laplacian(network.edges, stiffest, len(network.ties))
        return matrices.factorize(springs + sparse.diags(network.ties + inertia))

    def forces(self, points: Floats, anchors: Floats, rest_shear: Floats) -> Floats:
        spans = self._along @ points
        length, rest = np.maximum(lengths(spans), 1e-30), self.network.rest_lengths
        tension = STRETCH * np.maximum(length - rest, 0)
        tension += STIFFEN * np.maximum(length - (1 + KNEE) * rest, 0)
        spans *= (SHEAR + tension / length)[:, None]
        spans -= rest_shear
        return self._onto_ends @ spans + self._holds * (anchors - points)

    def rest_shear(self, carried: Floats) -> Floats:
        """Return the part of the forces that depends only on where bones carry the particles."""
        return SHEAR * (self._along @ carried)

    def settle(self, carried: Floats, anchors: Floats, passes: int = 20) -> Floats:
        """Return the positions at which the springs balance the ties to the anchors."""
        rest_shear = self.rest_shear(carried)
        points, step = anchors.copy(), np.zeros_like(anchors)
        for _ in range(passes):
            step = 0.3 * step + self._still.solve(self.forces(points, anchors, rest_shear))
            points += step
        return points


class Integrator:
    """Steps particles through time by BDF2, which is always stable and keeps most wobble."""

    def __init__(self, springs: Springs, points: Floats, step_s: float, damping: float) -> None:
        self.springs, self.points = springs, points
        self._rate = 1.5 / step_s
        holds, rates = springs.network.ties, springs.network.frequencies * springs.firmness**0.5
        # Whole arrays multiply three times as fast as columns that must be spread.
        self._mass = np.outer(holds / rates**2, np.ones(3))
        self._drag = np.outer(2 * damping * holds / rates, np.ones(3))
        self._inertia = self._mass * self._rate**2 + self._drag * self._rate
        self._inverse = springs.factorize(self._inertia[:, 0])
        self._before = points
        self._speed = self._speed_before = np.zeros_like(points)

    def step(
        self,
        anchors: Floats,
        rest_shear: Floats,
        bone_speed: Floats | float = 0.0,
        acceleration: Floats | float = 0.0,
    ) -> Floats:
        """Advance one step and return the points. Drag acts on their speed relative to the bone."""
        coasting = (4 * self.points - self._before) / 3
        speed = (4 * self._speed - self._speed_before) / 3
        # One correction of a straight-line guess is as good as solving the step to the end.
        points = 2 * self.points - self._before
        forces = self.springs.forces(points, anchors, rest_shear)
        forces += self._mass * (self._rate * speed - acceleration) + self._drag * bone_speed
        forces += self._inertia * (coasting - points)
        points += self._inverse.solve(forces)
        self._before, self.points = self.points, points
        self._speed_before, self._speed = self._speed, (points - coasting) * self._rate
        return points
