"""What is asked of a line, beside its Performance."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import bpy

from ...rigs.controls import PARTS
from ...settings import Settings


@dataclass(frozen=True)
class RedoScope:
    """How much of a line is made anew. `takes` are seeds for single parts."""

    line: str = ""
    parts: tuple[str, ...] = PARTS
    frames: range | None = None
    takes: dict[str, int] | None = None


@dataclass(frozen=True)
class LineRequest:
    """`audio` is a Path or a strip. The last three are for one person's part in a dialogue."""

    text: str
    start_frame: int
    listener: bpy.types.Object | None = None
    _: KW_ONLY
    markers: bool = False
    audio: Any = None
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
    def strip(self) -> Any:
        return None if self.file else self.audio
