"""Make the lips meet exactly.

The stock shapes part the lips, or drive them through each other, by up to 3 mm. After this, only
the shapes that are meant to open the mouth change the gap, so any mix of the others stays sealed.
"""

import numpy as np

from facetalk_addon.arrays import Floats, Ints
from facetalk_addon.face.geometry import smoothstep
from facetalk_addon.motion.channels import JAW, SEAL, TUCK
from facetalk_addon.motion.mouth.visemes import LABIODENTAL_JAW
from facetalk_addon.rigs import to_arkit

from .mesh import distance_along, edge_loop, limit_surface

# Base-mesh vertices down the middle of the upper lip's underside, from outside to inside.
RING_STARTS = (468, 474, 520, 537)
REACH_M = 0.016  # How far from the lips' edge a correction fades out.
OVERLAP_M = 0.00015  # A little, so that no light shows between shut lips.
BITE_M = 0.0009  # The teeth press into the lip.
FLANKS_M = 0.0045
AT_THE_CORNERS = ("mouthSmile", "mouthFrown", "mouthStretch")
KEEP_SEALED = (
    "mouthPucker mouthSmile mouthFrown mouthDimple mouthStretch mouthShrugLower noseSneer "
    "cheekSquint cheekPuff mouthLeft mouthRight"
)


class Lips:
    """The vertices along both lips, and the corrections that are made from them."""

    def __init__(self, rest: Floats, quads: Ints) -> None:
        self._limit = limit_surface(quads, len(rest))
        rings = np.array([_ring(rest, quads, start) for start in RING_STARTS])
        half = rings.shape[1] // 2
        corner = int(np.argmax(rest[rings[2], 0]))
        # Each lip as a grid: rings by columns, from the head's right corner to its left.
        self.upper = rings[:, np.arange(-corner + 1, corner)]
        self.lower = rings[:, np.arange(2 * half - corner - 1, corner, -1)]
        to_upper = distance_along(rest, quads, self.upper[1:3].ravel())
        to_lower = distance_along(rest, quads, self.lower[1:3].ravel())
        near = smoothstep(REACH_M, 0.001, np.minimum(to_upper, to_lower))
        with np.errstate(invalid="ignore"):
            share = np.nan_to_num(to_lower / (to_upper + to_lower))
        self._on_upper = near * smoothstep(0.25, 0.75, share)
        self._on_lower = near - self._on_upper
        self._x, self._height = rest[:, 0], rest[:, 2] - rest[self.upper[2], 2].mean()
        self._around = smoothstep(0.04, 0.002, np.minimum(to_upper, to_lower))

    def gap(self, vertices: Floats) -> Floats:
        """Return the opening at each column, seen from the front, on the subdivided surface."""
        smooth = self._limit @ vertices
        upper, lower = smooth[self.upper], smooth[self.lower]
        top = np.interp(upper[2, :, 0], lower[2, :, 0], lower[..., 2].max(axis=0))
        return upper[..., 2].min(axis=0) - top

    def closing_offsets(self, vertices: Floats) -> Floats:
        """Return the offsets that bring these lips together."""
        columns = self._x[self.upper[2]]
        columns = np.r_[columns[0] - 0.003, columns, columns[-1] + 0.003]
        offsets = np.zeros_like(vertices)
        for _ in range(6):
            gap = np.pad(self.gap(vertices + offsets) + OVERLAP_M, 1)
            gap = np.interp(self._x, columns, np.convolve(gap, [0.15, 0.7, 0.15], "same"))
            offsets[:, 2] += gap * (0.65 * self._on_lower - 0.35 * self._on_upper)
        return offsets

    def rounding_offsets(self) -> Floats:
        """Return offsets that draw the corners in and forward for "oo". The stock pucker pouts."""
        aside = smoothstep(0, 0.026, np.abs(self._x))
        inward = -np.sign(self._x) * 0.0046 * aside
        return self._around[:, None] * np.c_[inward, -0.002 - 0.002 * aside, 0 * aside]

    def funnel_offsets(self) -> Floats:
        """Return offsets that drop the lower lip's flanks, making an O of the stock funnel's V."""
        aside = np.abs(self._x)
        flanks = smoothstep(0.001, 0.012, aside) * smoothstep(0.025, 0.015, aside)
        return np.outer(self._on_lower * flanks, [0, 0, -FLANKS_M])

    def nose_correction(self, offsets: Floats) -> Floats:
        """Return offsets that undo a shape's pull on the nostrils, which would pinch the nose."""
        return -offsets * np.outer(smoothstep(0.007, 0.024, self._height), [0.9, 0.6, 0.6])

    def level_correction(self, offsets: Floats) -> Floats:
        """Return offsets that undo most of a shape's lift or drop, which would bare the gums."""
        middle = [lip[2, lip.shape[1] // 2] for lip in (self.upper, self.lower)]
        share = self._around * (0.85 - 0.5 * smoothstep(0.004, 0.028, np.abs(self._x)))
        return np.outer(share, [0, 0, -offsets[middle, 2].mean()])

    def bite_offsets(self, vertices: Floats, incisor_edge: Floats) -> Floats:
        """Return the offsets that lay the lower lip under the upper incisors."""
        middle = (self._limit @ vertices)[self.lower[:, self.lower.shape[1] // 2]]
        move = (incisor_edge - middle[2]) * [0, 1, 1] + [0, 0, BITE_M]
        return np.outer(self._on_lower * smoothstep(0.026, 0.006, np.abs(self._x)), move)


def _ring(rest: Floats, quads: Ints, start: int) -> Ints:
    """Return the edge loop round the mouth, leaving the middle toward the head's left."""
    around = quads[(quads == start).any(axis=1)]
    beside = around[np.roll(around == start, 1, axis=1) | np.roll(around == start, -1, axis=1)]
    return edge_loop(quads, start, int(beside[np.argmax(rest[beside, 0])]))


def _posed(rest: Floats, shapes: dict[str, Floats], pose: dict[str, float]) -> Floats:
    weights = to_arkit.weights({name: np.array([value]) for name, value in pose.items()}, 1)
    return rest + sum(weights[name][0] * shapes[name] for name in weights if name in shapes)


def calibrate(
    lips: Lips, rest: Floats, shapes: dict[str, Floats], incisor_edge: Floats
) -> tuple[Floats, dict[str, Floats]]:
    """Return the rest shape and the shapes, corrected so that the lips meet."""
    rest, shapes = rest + lips.closing_offsets(rest), dict(shapes)

    def correct(names: list[str], offsets: Floats) -> None:
        left = smoothstep(-0.012, 0.012, rest[:, :1])
        shares = [left, 1 - left] if len(names) == 2 else [np.ones(1)]
        for name, share in zip(names, shares, strict=True):
            shapes[name] = shapes[name] + offsets * share

    correct(["mouthPucker"], lips.rounding_offsets())
    correct(["mouthFunnel"], lips.funnel_offsets())
    for name in "mouthPucker", "mouthFunnel":
        correct([name], lips.nose_correction(shapes[name]))
    for name in [name for name in shapes if name.startswith(AT_THE_CORNERS)]:
        correct([name], lips.level_correction(shapes[name]))
    for stem in KEEP_SEALED.split():
        for name in [name for name in shapes if name.startswith(stem)]:
            correct([name], lips.closing_offsets(rest + 0.7 * shapes[name]) / 0.7)

    tuck = {TUCK: 1.0, JAW: LABIODENTAL_JAW}
    roll = to_arkit.weights({TUCK: np.ones(1)}, 1)["mouthRollLower"][0]
    for _ in range(3):
        correct(
            ["mouthRollLower"], lips.bite_offsets(_posed(rest, shapes, tuck), incisor_edge) / roll
        )

    press = to_arkit.weights({SEAL: np.ones(1)}, 1)["mouthPressLeft"][0]
    pressed = _posed(rest, shapes, {SEAL: 1})
    correct(["mouthPressLeft", "mouthPressRight"], lips.closing_offsets(pressed) / press)
    correct(["mouthClose"], lips.closing_offsets(_posed(rest, shapes, {SEAL: 1, JAW: 0.3})) / 0.3)
    return rest, shapes
