"""Where each frame of a line goes, when its words change or move."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..motion.fit_keys import Keys
from ..script.corrections import comparison_key

WordSpan = tuple[str, float, float]  # A word's text, start frame and end frame.


@dataclass(frozen=True, eq=False)
class TimeWarp:
    """How far each of some old frames moves. Between them, the shift is interpolated."""

    frames: Floats
    shifts: Floats

    def shift(self, frames: Floats) -> Floats:
        """Return how far these frames move, in whole frames so that keys stay on them."""
        return np.floor(np.interp(frames, self.frames, self.shifts) + 0.5)

    def ordered_shift(self, frames: Floats) -> Floats:
        """Return shifts like `shift`, but that keep squeezed keys apart and in their order."""
        moved = frames + self.shift(frames)
        least = np.r_[0, np.cumsum(np.minimum(np.diff(frames), 1))][: len(frames)]
        return np.maximum.accumulate(moved - least) + least - frames

    def move_keys(self, keys: Keys) -> Keys:
        """Return generated keys on their new frames. Of several on one frame, the last stays."""
        frames = np.maximum.accumulate(keys.frames + self.shift(keys.frames * 1.0).astype(int))
        is_last = np.r_[np.diff(frames) > 0, True][: len(frames)]
        return Keys(frames, keys.values, keys.slopes).only(is_last)


def match_words(
    old: range,
    old_words: Sequence[WordSpan],
    new: range,
    new_words: Sequence[WordSpan],
    *,
    fit: bool,
) -> TimeWarp:
    """Return the warp that takes each old word to the same word in the new line.

    With no word in common, frames keep their distance from the start, unless they must `fit`.
    """
    were, are = ([comparison_key(text) for text, _, _ in words] for words in (old_words, new_words))
    blocks = difflib.SequenceMatcher(None, were, are, autojunk=False).get_matching_blocks()
    pins: list[tuple[float, float]] = [(old[0], new[0] - old[0])]
    for a, b, count in blocks:
        for (_, start, end), (_, new_start, new_end) in zip(
            old_words[a : a + count], new_words[b : b + count], strict=True
        ):
            shifts = new_start - start, new_end - end
            if abs(shifts[0] - shifts[1]) < 1:  # The word is as it was, so its keys move as one.
                shifts = (round(sum(shifts) / 2),) * 2
            pins += zip((start, end - 0.001), shifts, strict=True)
    if fit or len(pins) > 1:
        pins.append((old[-1], new[-1] - old[-1]))
    frames, by = np.array(pins, float).T
    return TimeWarp(np.maximum.accumulate(frames), by)
