"""The 84 feature points of a head, and the units (FAPUs) that are measured between them."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Floats
from ..geometry import lengths
from ..head.mesh import reference_head

if TYPE_CHECKING:
    from ..reshape.transfer_anatomy import Form

Point = tuple[float, float, float]
STEPS = 1024  # Of each distance.
ANGLE_UNIT_RAD = 1e-5

# Vertices of the reference head's cage, model-labelled.
_MIDDLE = {
    "2.1": 1661, "2.2": 474, "2.3": 493, "2.10": 1598, "8.1": 455, "8.2": 492, "9.3": 294,
    "9.12": 1499, "9.15": 317, "11.1": 251, "11.4": 881, "11.6": 1825,
}  # fmt: skip
# The left point's vertex, by its name and that of its mirror image.
_PAIRS = {
    "2.4 2.5": 2645, "2.6 2.7": 2677, "2.8 2.9": 2687, "2.11 2.12": 3791, "2.13 2.14": 2911,
    "3.1 3.2": 2236, "3.3 3.4": 2279, "3.7 3.12": 3582, "3.11 3.8": 3597, "3.9 3.10": 2313,
    "3.13 3.14": 3625, "4.1 4.2": 2434, "4.3 4.4": 2430, "4.5 4.6": 2438, "5.1 5.2": 3866,
    "5.3 5.4": 2439, "8.3 8.4": 2642, "8.5 8.6": 2620, "8.7 8.8": 2686, "8.10 8.9": 2661,
    "9.1 9.2": 3713, "9.5 9.4": 2546, "9.7 9.6": 2349, "9.13 9.14": 3825, "10.1 10.2": 3994,
    "10.3 10.4": 3978, "10.5 10.6": 3979, "10.7 10.8": 4309, "10.9 10.10": 3986,
    "11.3 11.2": 3798,
}  # fmt: skip
_INSIDE = {
    "tongue": {"6.1": 230, "6.2": 18, "6.3": 552, "6.4": 367},
    "teeth": {"9.8": 1739, "9.9": 231, "9.10": 3341, "9.11": 2086},
}
PUPILS = ("3.5", "3.6")
_SPINE, _HAIR = "7.1", "11.5"


@dataclass(frozen=True)
class FeaturePoints:
    """The points of a neutral face and the size of each FAP unit, in the armature's metres."""

    points: dict[str, Point]
    units: dict[str, float]


@cache
def point_vertices() -> dict[str, tuple[str, int]]:
    """Return the mesh part and vertex of each point that has one on the reference head."""
    skin = reference_head().parts["skin"].vertices
    found = {name: ("skin", vertex) for name, vertex in _MIDDLE.items()}
    for names, vertex in _PAIRS.items():
        left, right = names.split()
        mirrored = int(lengths(skin - skin[vertex] * (-1, 1, 1)).argmin())
        found |= {left: ("skin", vertex), right: ("skin", mirrored)}
    return found | {n: (part, v) for part, some in _INSIDE.items() for n, v in some.items()}


@cache
def reference_points() -> FeaturePoints:
    return _measure_units(_reference_positions())


def locate_points(form: "Form", parts: dict[str, Floats]) -> FeaturePoints:
    """Find the feature points of a reshaped head. `parts` has any teeth and tongue of ours."""
    reference, meshes = _reference_positions(), parts | {"skin": form.cage}
    found = dict(zip(reference, form.transfer(np.array(list(reference.values())))[0], strict=True))
    found |= {n: meshes[part][v] for n, (part, v) in point_vertices().items() if part in meshes}
    for name, eye in zip(PUPILS, form.eyes, strict=True):
        found[name] = eye[:3] - (0, eye[3], 0)
    return _measure_units(found)


def _reference_positions() -> dict[str, Floats]:
    head, vertices = reference_head(), point_vertices()
    found = {n: head.parts[part].vertices[v].astype(float) for n, (part, v) in vertices.items()}
    bones = {bone.name: np.array(bone.head) for bone in head.bones}
    front = head.parts["eyes"].vertices[:, 1].min()
    for name, (x, _, z) in zip(PUPILS, (bones["eye.L"], bones["eye.R"]), strict=True):
        found[name] = np.array([x, front, z])
    found[_SPINE] = bones["head"]
    found[_HAIR] = np.r_[found["11.4"][:2], head.parts["hair"].vertices[:, 2].max()]
    return found


def _measure_units(points: dict[str, Floats]) -> FeaturePoints:
    """Measure the FAP units between these points, and return both."""

    def apart(axis: int, *pairs: tuple[str, str]) -> float:
        return float(np.mean([abs(points[a][axis] - points[b][axis]) for a, b in pairs])) / STEPS

    units = {
        "IRISD": apart(2, ("3.1", "3.3"), ("3.2", "3.4")),
        "ES": apart(0, PUPILS),
        "ENS": apart(2, ("3.5", "9.15"), ("3.6", "9.15")),
        "MNS": apart(2, ("9.15", "2.2")),
        "MW": apart(0, ("8.3", "8.4")),
        "AU": ANGLE_UNIT_RAD,
    }
    names = sorted(points, key=lambda name: [int(number) for number in name.split(".")])
    return FeaturePoints({name: tuple(points[name].tolist()) for name in names}, units)
