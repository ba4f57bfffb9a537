"""Where the reference head wrinkles: for each region, the phase of its lines and a mask."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..geometry import smoothstep

# From the distance off the midline, the depth and the height, in millimetres. The phase is a
# whole number at the bottom of each groove.
WrinklePattern = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]
_NOISE_PER_M = 210.0  # Radians: lines waver and fade over a few centimetres.
_WAVER, _FADE = 0.16, 0.4  # Of the way to the next line, and of their depth.


def _band(value: Floats, low: float, high: float, fade: float) -> Floats:
    return smoothstep(low - fade, low + fade, value) * smoothstep(high + fade, high - fade, value)


def _forehead(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Lay out lines that dip in the middle and arch over each brow."""
    height = z - 2.2 * np.sin(np.pi * x / 62) ** 2 + 7 * (x / 55) ** 4
    return (height - 352) / 7.5, _band(height, 349, 378, 4) * smoothstep(-85, -105, y)


def _inner_forehead(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    phase, mask = _forehead(x, y, z)
    return phase, mask * smoothstep(42, 12, x)


def _outer_forehead(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    phase, mask = _forehead(x, y, z)
    return phase, mask * smoothstep(8, 40, x) * smoothstep(58, 44, x)


def _frown(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    across = x - 0.012 * (z - 341) ** 2
    mask = _band(z, 331, 351, 5) * smoothstep(10.5, 7, across) * smoothstep(-120, -130, y)
    return (across - 4.8) / 9.6, mask


def _crows_feet(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Lay out lines that fan out from a point inside the eye's corner."""
    outward = 0.7 * np.add(x - 37, y + 129)
    up = z - 321.5
    angle = np.degrees(np.arctan2(up, np.maximum(outward, 1)))
    mask = _band(np.hypot(outward, up), 13, 28, 4) * _band(angle, -44, 24, 10)
    return (angle + 3) / 15, mask * smoothstep(0, 5, outward)


def _nose(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Lay out lines that are level across the bridge, and slant down its sides."""
    mask = _band(z + 0.6 * x, 311, 328, 4) * smoothstep(13, 8, x) * smoothstep(-126, -132, y)
    return (z + 0.9 * np.hypot(x, 3)) / 4.6, mask


def _nasolabial_fold(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """Return the scaled distance across the nose-to-mouth crease, and the crease's mask."""
    down = 288 - z
    across = (x - 16.5 - 0.95 * down + 0.0145 * down**2) / np.hypot(1, 0.95 - 0.029 * down)
    mask = smoothstep(7, 3, np.abs(across)) * _band(z, 251, 286, 6) * smoothstep(-105, -115, y)
    return across / 14, mask


@dataclass(frozen=True)
class WrinkleRegion:
    name: str
    layout: WrinklePattern
    gains: dict[str, float]  # Of the channels that deepen it; "{}" stands for the side.
    depth_mm: float
    waver: float = 1.0
    lasting: float = 0.6  # How much of it stays at rest, at the age of 90.

    @property
    def drives(self) -> list[dict[str, float]]:
        """The gain of each channel that deepens it: on the left, and on the right."""
        return [{k.format(side): x for k, x in self.gains.items()} for side in ("left", "right")]


_FOLD_GAINS = {"zygomaticus_{}": 0.9, "levator_nasi_{}": 0.7, "levator_labii": 0.2}
REGIONS = (
    WrinkleRegion("inner_forehead", _inner_forehead, {"frontalis_inner": 1}, 1.1),
    WrinkleRegion("outer_forehead", _outer_forehead, {"frontalis_outer_{}": 1}, 1.1),
    WrinkleRegion("frown", _frown, {"corrugator_{}": 1}, 1.8, 0.4),
    WrinkleRegion("crows_feet", _crows_feet, {"orbicularis_oculi_{}": 1.3}, 0.85, lasting=0.8),
    WrinkleRegion("nose", _nose, {"levator_nasi_{}": 1}, 0.85, lasting=0.15),
    WrinkleRegion("fold", _nasolabial_fold, _FOLD_GAINS, 1.9, 0.1),
)


def wrinkle_field(region: WrinkleRegion, points: Floats) -> Floats:
    """Return, for each point, the lines' phase and their depth in mm on the left and the right."""
    x, y, z = 1000 * points.T.astype(float)
    phase, mask = region.layout(np.abs(x), y, z)
    bend, fade = (_smooth_noise(points, seed) for seed in (1, 2))
    depth, left = region.depth_mm * mask * (1 + _FADE * fade), smoothstep(-3, 3, x)
    return np.c_[phase + _WAVER * region.waver * bend, depth * left, depth * (1 - left)]


def _smooth_noise(points: Floats, seed: int) -> Floats:
    """Return smooth noise between about -1 and 1 at each point."""
    steps = np.arange(9) + 10 * seed
    waves = _NOISE_PER_M * np.sin(np.outer(steps, (2.4, 3.9, 5.3)))
    return np.sin(points @ waves.T + steps**2).sum(axis=1) / 4
