"""What is asked of a line, besides its Performance."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

import bpy

from ...rigs.controls import PARTS, LinePart
from ...settings import Settings
from ..compat import SoundStrip
from ..sound.sequencer import AudioSource


@dataclass(frozen=True)
class RedoScope:
    """How much of a line is generated again."""

    line: str = ""  # The id of the line to redo.
    parts: tuple[LinePart, ...] = PARTS
    frames: range | None = None  # None for all of them.
    takes: dict[LinePart, int] | None = None  # New seeds for single parts.


@dataclass(frozen=True)
class LineRequest:
    """A line to key, with its options. The last three fields are for a role in a dialogue."""

    text: str
    start_frame: int
    listener: bpy.types.Object | None = None
    _: KW_ONLY
    markers: bool = False
    audio: AudioSource | None = None
    settings: Settings | None = None
    nla: bool | None = None
    scope: RedoScope = RedoScope()
    cast: Mapping[str, bpy.types.Object] = field(default_factory=dict)
    role: str = ""
    dialogue: str = ""

    @property
    def file(self) -> Path | None:
        return self.audio if isinstance(self.audio, Path) else None

    @property
    def strip(self) -> SoundStrip | None:
        return None if isinstance(self.audio, Path) else self.audio
