"""The shape prior: a linear model of how human heads vary."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.spatial import KDTree

from ...arrays import Floats, Ints
from ..head.mesh import ASSETS
from ..skin import reference_flesh

FILE = ASSETS.parent / "photos" / "prior.npz"
STEP_M = 1e-5  # Modes are stored as whole multiples of this.


@dataclass(frozen=True, eq=False)
class ShapePrior:
    rest: Floats  # The reference head's cage.
    quads: Ints
    twins: Ints  # Each vertex's mirror image.
    modes: Floats  # Modes by vertices by axes. Each is one standard deviation of people.
    average: Floats  # How much of each an average head has.
    anchors: Ints  # The vertex near each of the detector's points,
    offsets: Floats  # and how far from it the detector puts that point.
    ears: Floats  # 1 on the ears.


@cache
def prior() -> ShapePrior:
    """Load the shape prior. Its file holds only the left half of each mode."""
    rest, quads = reference_flesh.cage()
    twins = KDTree(rest).query(rest * [-1, 1, 1])[1]
    left = np.flatnonzero(rest[:, 0] > -1e-6)
    with np.load(FILE) as file:
        half = file["modes"].transpose(0, 2, 1) * STEP_M
        average, anchors = file["average"], file["anchors"].astype(int)
        offsets, ears = file["offsets"].astype(float), file["ears"].astype(float)
    modes = np.zeros((len(half), *rest.shape))
    modes[:, twins[left]], modes[:, left] = half * [-1, 1, 1], half
    return ShapePrior(rest, quads, twins, modes, average, anchors, offsets, ears)
