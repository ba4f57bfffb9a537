"""Controls, the properties that take keyframes, and tracks, their values on each frame."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from ..motion.channels import HEAD, PART_OF

if TYPE_CHECKING:  # Enabling the add-on loads this module, and must not wait for numpy.
    from ..arrays import Floats

LinePart = Literal["lips", "brows", "eyes", "head"]  # What can be redone or locked on its own.
PART_OF_GROUP: dict[str, LinePart] = {
    "Jaw": "lips",
    "Lips": "lips",
    "Tongue": "lips",
    "Cheeks": "lips",
    "Brows": "brows",
    "Lids": "eyes",
    "Eyes": "eyes",
    "Head": "head",
}
PARTS = tuple(dict.fromkeys(PART_OF_GROUP.values()))


@dataclass(frozen=True)
class Control:
    """One animatable value: a data path, an index into it, and its F-curve's group.

    `owner` is empty for the character's object, or else such as "keys:Face".
    """

    path: str
    index: int = 0
    group: str = field(default="Lips", compare=False)
    owner: str = ""

    @property
    def part(self) -> LinePart:
        return PART_OF_GROUP[self.group]

    @property
    def name(self) -> str:
        """The name of its shape key, bone or property."""
        return self.path.split('"')[1] if '"' in self.path else self.path


@dataclass(frozen=True, eq=False)
class ControlTrack:
    """A control's value and allowed error on each frame. Unless stepped, it adds to the pose."""

    values: "Floats"
    tolerances: "Floats"
    stepped: bool = False


def part_of(channel: str) -> LinePart:
    return "head" if channel in HEAD else PART_OF_GROUP[PART_OF.get(channel, "Eyes")]


def quoted(name: str) -> str:
    """Return a name in the brackets and quotes that a data path needs."""
    return '["' + name.replace("\\", "\\\\").replace('"', '\\"') + '"]'


def key_control(mesh: str, name: str, group: str = "Lips") -> Control:
    """Return the control for a shape key's value."""
    return Control(f"key_blocks{quoted(name)}.value", 0, group, mesh)
