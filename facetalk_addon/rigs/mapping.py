"""Mappings and their links, which say which source drives which control of a character."""

import difflib
import re
from dataclasses import dataclass

from ..errors import InputError
from .drawn_mouths import MOUTHS
from .face_bones import ROLES
from .link_sources import SOURCES

# Each kind of target, and what may drive it.
KINDS: dict[str, dict[str, str]] = {
    "shape": SOURCES,
    "property": SOURCES,
    "pose": SOURCES,
    "bone": ROLES,
    "object": ROLES,
    "value": MOUTHS,
    "drawing": MOUTHS,
}
BY_PATH = ("property", "value", "drawing")
MOST_GAIN, MOST_VALUE, LONGEST_HOLD = 100, 1e6, 24


@dataclass(frozen=True)
class Link:
    """One row of a mapping: `source` drives `target`, of the given `kind`, scaled by `gain`.

    The target of a property, a value or a drawing is a data path, from its `owner`. A value is set
    to `gain` while its source shows; a drawing's path is that of the flag that hides it.
    """

    source: str
    kind: str
    target: str
    gain: float = 1.0
    owner: str = ""
    index: int = 0

    def __post_init__(self) -> None:
        if not all(isinstance(x, str) for x in (self.source, self.kind, self.target, self.owner)):
            raise InputError(f"The link to {self.target!r} has a name that is not text. Quote it.")
        if self.kind not in KINDS:
            raise InputError(f"'{self.kind}' is no kind of target. Use {', '.join(KINDS)}.")
        if self.source not in KINDS[self.kind]:
            near = difflib.get_close_matches(self.source, KINDS[self.kind], 3, 0)
            raise InputError(f"'{self.source}' cannot drive a {self.kind}. Try {', '.join(near)}.")
        most = MOST_VALUE if self.kind == "value" else MOST_GAIN
        if not _is_within(self.gain, -most, most):
            raise InputError(
                f"The gain of '{self.target}' is {self.gain!r}. "
                f"Give a number from -{most:.0f} to {most:.0f}."
            )
        if type(self.index) is not int or not 0 <= self.index < 32:
            raise InputError(f"The index of '{self.target}' is {self.index!r}. Give 0, 1, 2 or 3.")

    @property
    def label(self) -> str:
        """The name of its target, as a user would know it."""
        names = re.findall(r'\["(.*?)"\]', self.target) if self.kind in BY_PATH else []
        if self.kind == "drawing" and not names:
            return self.owner.partition(":")[2]
        return names[-1] if names else self.target or "the whole object"

    @property
    def group(self) -> str:
        return KINDS[self.kind][self.source]


@dataclass(frozen=True)
class Mapping:
    """A character's links. `name` lists their conventions; a drawn mouth stays `hold` frames."""

    links: tuple[Link, ...] = ()
    name: str = ""
    hold: int = 2

    def __post_init__(self) -> None:
        object.__setattr__(self, "links", tuple(self.links))
        if type(self.hold) is not int or not 1 <= self.hold <= LONGEST_HOLD:
            raise InputError(f"The hold is {self.hold!r}. Give 1 to {LONGEST_HOLD} frames.")

    @property
    def sources(self) -> set[str]:
        """The sources that drive something."""
        return {link.source for link in self.links if link.gain or link.kind == "value"}

    @property
    def missing(self) -> list[str]:
        """The parts that no link moves, out of mouth, blinks, brows, smile, head and gaze."""
        sources = self.sources
        return [part for part, own in _NEEDS.items() if not any(s.startswith(own) for s in sources)]


_NEEDS = {
    "mouth": ("jaw", "mouthOpen", "viseme_", "rhubarb_", "blair_"),
    "blinks": ("eyeBlink", "blink_", "upper_lid"),
    "brows": ("brow", "frontalis", "inner_brow", "outer_brow"),
    "smile": ("mouthSmile", "zygomaticus", "lip_corner"),
    "head": ("head",),
    "gaze": ("eye_", "eyeLook"),
}


def _is_within(value: object, low: float, high: float) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high
