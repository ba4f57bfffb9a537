"""The muscles, bones and openings of a head, in metres on the axes that `mesh.py` gives."""

import json
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ...stored_keys import StoredKeys, with_tuples
from .mesh import ASSETS

Vec3 = tuple[float, float, float]
RIM_ROWS = 3  # In the rim of an opening.


@dataclass(frozen=True)
class Muscle:
    """One facial muscle. A linear one pulls toward its origin, and a sheet along its length.

    A ring is half of one: an arc with its middle at `origin` and one end at `insertion`. It draws
    its ends together. Any muscle also pushes the flesh over it by `bulge`.
    """

    name: str
    drive: str  # The channel that contracts it.
    kind: str
    origin: Vec3
    insertion: Vec3
    width: float  # How far from it the flesh is carried along.
    travel: float  # How far it would move its insertion, if no skin held that back.
    bulge: Vec3 = (0.0, 0.0, 0.0)
    side: float = 0.0  # 1 if it holds only the upper lip or lid, -1 the lower, 0 both.
    strength: float = 1.0

    def mirrored(self) -> "Muscle":
        """Return its mirror image, named for the other side. One on the midline gains ".L"."""
        is_left = self.name.endswith(".L")
        return replace(
            self,
            name=self.name.removesuffix(".L" if is_left else ".R") + (".R" if is_left else ".L"),
            drive=self.drive.replace(*("_left", "_right") if is_left else ("_right", "_left")),
            origin=_mirror_x(self.origin),
            insertion=_mirror_x(self.insertion),
            bulge=_mirror_x(self.bulge),
        )


@dataclass(frozen=True)
class Solid:
    """A collider for bone, teeth or an eyeball: an upright cylinder, padded by `rounding`."""

    name: str
    centre: Vec3
    radius: float
    half_height: float
    rounding: float
    on_jaw: bool = False


@dataclass(frozen=True)
class Jaw:
    hinge: Vec3
    angle: float  # Radians, when fully open.
    chin: Vec3  # The jaw's lower border runs from here to `gonion`, at its back.
    gonion: Vec3
    bite: tuple[tuple[float, float], ...]  # Y and Z of the line between upper and lower teeth.


@dataclass(frozen=True)
class Opening:
    """The mouth or an eye. A rim is `RIM_ROWS` rows of vertices, outside first, in order of X."""

    name: str
    drive: str  # The channel that shuts it.
    upper: tuple[tuple[int, ...], ...]
    lower: tuple[tuple[int, ...], ...]
    upper_share: float  # How much of the way the upper rim goes when they shut.
    reach: tuple[float, float]  # How far above and below the skin follows.
    overlap: float


@dataclass(frozen=True)
class Anatomy:
    muscles: tuple[Muscle, ...]
    tongue: tuple[Muscle, ...]
    solids: tuple[Solid, ...]
    jaw: Jaw
    openings: tuple[Opening, ...]  # The mouth comes first.
    unit: float = 0.001  # What a millimetre of the reference head measures on this one.

    def scaled(self, factor: float) -> "Anatomy":
        """Return a copy with every length multiplied by `factor`."""

        def scale(thing: Any, *names: str) -> Any:
            scaled = {name: _multiply(getattr(thing, name), factor) for name in names}
            return replace(thing, **scaled)

        sizes = ("origin", "insertion", "width", "travel", "bulge")
        return Anatomy(
            tuple(scale(muscle, *sizes) for muscle in self.muscles),
            tuple(scale(muscle, *sizes) for muscle in self.tongue),
            tuple(scale(s, "centre", "radius", "half_height", "rounding") for s in self.solids),
            scale(self.jaw, "hinge", "chin", "gonion", "bite"),
            tuple(scale(opening, "reach", "overlap") for opening in self.openings),
            self.unit * factor,
        )


def _multiply(value: Any, factor: float) -> Any:
    if isinstance(value, tuple):
        return tuple(_multiply(x, factor) for x in value)
    return value * factor


def _mirror_x(point: Vec3) -> Vec3:
    return (-point[0], point[1], point[2])


def add_right_sides(muscles: list[Muscle]) -> tuple[Muscle, ...]:
    """Return the muscles, with each left one followed by its mirror image."""
    return tuple(
        each for m in muscles for each in ((m, m.mirrored()) if m.name.endswith(".L") else (m,))
    )


MUSCLE_KEYS = StoredKeys(
    Muscle, "name drive kind origin insertion width travel bulge side strength"
)
_SOLID_KEYS = StoredKeys(Solid, "name centre radius half_height rounding on_jaw")
_JAW_KEYS = StoredKeys(Jaw, "hinge angle chin gonion bite")
_OPENING_KEYS = StoredKeys(Opening, "name drive upper lower upper_share reach overlap")


@cache
def reference_anatomy() -> Anatomy:
    """Load the reference head's anatomy, whose file has millimetres and no right-hand muscles."""
    data = with_tuples(json.loads((ASSETS / "anatomy.json").read_text(encoding="utf-8")))
    return Anatomy(
        add_right_sides([MUSCLE_KEYS.from_plain(each) for each in data["muscles"]]),
        add_right_sides([MUSCLE_KEYS.from_plain(each) for each in data["tongue"]]),
        tuple(_SOLID_KEYS.from_plain(each) for each in data["solids"]),
        _JAW_KEYS.from_plain(data["jaw"]),
        tuple(_OPENING_KEYS.from_plain(each) for each in data["openings"]),
        unit=1,
    ).scaled(0.001)
