"""A character's rig as plain data: its shape keys, properties, bones and poses."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Floats
from .controls import Control


@dataclass(frozen=True, eq=False)
class Joint:
    """A bone at rest, or an object. Its position and axes are in the character's own space."""

    name: str
    parent: str | None
    position: Floats
    rotation_axes: Floats  # The axes of its rotation channels, as columns.
    location_axes: Floats  # How far each of its location channels moves it, as columns.
    mode: str
    rotation: Control
    location: Control
    length: float = 0.0
    follows: bool = True  # It turns just as its parent does.
    is_live: bool = True  # Turning it moves something.

    @property
    def channels(self) -> list[Control]:
        """The controls of its rotation: three for Euler angles, or else four."""
        count = 3 if len(self.mode) == len("XYZ") else 4
        return [replace(self.rotation, index=index) for index in range(count)]


@dataclass(frozen=True, eq=False)
class RigDescription:
    """Everything on a character that could be animated, and where it is."""

    # For each mesh, each key that moves something, and the middle of what it moves.
    shapes: Mapping[str, Mapping[str, Floats]] = field(default_factory=dict)
    driven: frozenset[Control] = frozenset()  # The keys that a driver owns.
    properties: Mapping[str, Control] = field(default_factory=dict)  # Those that drivers read.
    bones: Mapping[str, Joint] = field(default_factory=dict)
    objects: Mapping[str, Joint] = field(default_factory=dict)  # The character's own is "".
    poses: Mapping[str, Mapping[Control, float]] = field(default_factory=dict)
    box: Floats = field(default_factory=lambda: np.array([(-0.1,) * 3, (0.1,) * 3]))

    def joint(self, kind: str, name: str) -> Joint | None:
        return {"bone": self.bones, "object": self.objects}.get(kind, {}).get(name)

    def ancestors(self, joint: Joint) -> list[Joint]:
        parent = self.bones.get(joint.parent or "")
        return [parent, *self.ancestors(parent)] if parent else []
