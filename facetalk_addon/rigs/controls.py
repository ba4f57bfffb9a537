"""What takes keys, and what it should do on each frame."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..motion.channels import HEAD, PART_OF

if TYPE_CHECKING:  # Enabling the add-on loads this module, and must not wait for numpy.
    from ..arrays import Floats

# The parts that can be redone or locked, by the group that their curves are in.
PART_OF_GROUP = {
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
    """`owner` is empty for the character's object, or else such as "keys:Face"."""

    path: str
    index: int = 0
    group: str = field(default="Lips", compare=False)
    owner: str = ""

    @property
    def part(self) -> str:
        return PART_OF_GROUP[self.group]

    @property
    def name(self) -> str:
        """Of its key, bone or property."""
        return self.path.split('"')[1] if '"' in self.path else self.path


@dataclass(frozen=True, eq=False)
class ControlTrack:
    """A value for each frame. They add to the control's pose, unless they are stepped."""

    values: "Floats"
    tolerances: "Floats"
    stepped: bool = False


def part_of(channel: str) -> str:
    return "head" if channel in HEAD else PART_OF_GROUP[PART_OF.get(channel, "Eyes")]


def quoted(name: str) -> str:
    """As a name stands in a data path."""
    return '["' + name.replace("\\", "\\\\").replace('"', '\\"') + '"]'


def key_control(mesh: str, name: str, group: str = "Lips") -> Control:
    return Control(f"key_blocks{quoted(name)}.value", 0, group, mesh)
