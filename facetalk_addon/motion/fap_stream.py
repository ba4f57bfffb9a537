"""A stream of MPEG-4 facial animation parameters (FAPs), as it is stored in a file."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints

WIDTHS = np.array([4, 6, *[1] * 66])  # How many numbers each FAP takes.
VISEME, EXPRESSION, LOW_LEVEL = slice(0, 4), slice(4, 10), slice(10, None)


@dataclass(frozen=True, eq=False)
class FapStream:
    """FAP values, a row for each frame given. A FAP that a row's mask omits keeps its value."""

    fps: float
    frames: Ints
    masks: Bools  # 68 flags.
    values: Floats  # 76 numbers.

    @property
    def times(self) -> Floats:
        """Each row's time in seconds, whether the frames count from 0 or from 1."""
        return (self.frames - int(self.frames[0] == 1)) / self.fps

    @property
    def low_level(self) -> Floats:
        """The values of FAPs 3 to 68, padded with zeros so that column n is FAP n."""
        return np.pad(self.values[:, LOW_LEVEL], ((0, 0), (3, 0)))

    @property
    def is_set(self) -> Bools:
        """For each column of `low_level`, whether any frame sets it."""
        return np.r_[[False] * 3, self.masks[:, 2:].any(axis=0)]

    def only(self, rows: Ints) -> "FapStream":
        return FapStream(self.fps, self.frames[rows], self.masks[rows], self.values[rows])
