"""The Performance: a face's motion over time, independent of Blender and of any rig."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..speech.utterance import RATE, Utterance
from .agitation import agitation
from .conversation import Attention, Conversation
from .fap_stream import FapStream

Pose = Mapping[str, float]
Channels = dict[str, Floats]


@dataclass(frozen=True)
class Gesture:
    """A pose that eases in from `start` to `peak`, holds, and eases out from `release` to `end`.

    One with no pose only records an event. One with no `kind` moves the face but is not listed.
    """

    kind: str
    start: float
    peak: float
    release: float
    end: float
    pose: Pose = field(default_factory=dict)
    name: str = ""


def event(kind: str, start: float, end: float, name: str = "") -> Gesture:
    """Return a gesture with no pose, which only records that something happened."""
    return Gesture(kind, start, start, end, end, name=name)


@dataclass(frozen=True, eq=False)
class Performance:
    """The face's curves for one line, at one frame rate: contacts and blinks fall on its frames."""

    utterance: Utterance
    fps: float
    channels: Channels  # RATE samples a second, from time zero.
    gestures: tuple[Gesture, ...]
    cut_at: float = math.inf  # When it was ended early, to make room for the next line.
    source: Path | None = None  # The recording, which an export must not overwrite.
    visemes: Channels = field(default_factory=dict)  # The same speech, as whole mouth shapes.
    is_captured: bool = False  # It was read from a file, and is played as it is.
    shapes: Channels = field(default_factory=dict)  # The ARKit weights of a captured take.
    cues: tuple[tuple[float, str], ...] = ()  # When each drawn mouth begins, if a file said so.
    stream: FapStream | None = None  # The FAPs that it was read from.
    zones: Channels = field(default_factory=dict)  # The FAP moves that the muscles cannot make.
    company: Conversation | None = None  # In a dialogue, or when idling. The name is released.
    attention: Attention = ()
    people: Mapping[str, "Performance"] = field(default_factory=dict)  # Of a whole dialogue.

    @property
    def duration(self) -> float:
        return min(self.utterance.duration, self.cut_at)

    @property
    def heard(self) -> str | None:
        """The words that were recognized in a recording that had no transcript to go by."""
        return self.utterance.heard

    @property
    def agitation(self) -> float:
        """How the voice sounds on the whole: from -1, subdued, to 1, agitated."""
        levels = agitation(self.utterance)[self.utterance.pitch > 0]
        return float(levels.mean()) if len(levels) else 0.0

    @property
    def frame_count(self) -> int:
        return math.ceil(self.duration * self.fps - 1e-9) + 1

    def on_frames(self) -> Channels:
        """Return every channel's values at times 0, 1 / fps, 2 / fps and so on."""
        return self.sampled(self.channels)

    def sampled(self, curves: Channels) -> Channels:
        """Resample curves of RATE samples a second to one value for each frame."""
        at = np.arange(self.frame_count) * RATE / self.fps
        return {name: np.interp(at, np.arange(len(x)), x) for name, x in curves.items()}
