"""Which line each key of a curve belongs to, as a generated key or as an edit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from . import anchors, key_arrays
from .key_arrays import FRAME

NOBODY = -1
DRAGGED_FRAMES = 48  # A generated key this far outside its line is still that line's.


@dataclass(frozen=True)
class Claim:
    """The frames on which one line owns the keys of an F-curve."""

    frames: range
    outside_frames: Sequence[float] = ()  # Its edits outside those frames.
    user_frames: Sequence[float] = ()  # The user's keys inside them that were there before.


def assign_keys(rows: Floats, claims: Sequence[Claim]) -> Ints:
    """Return, for each key, the index of the claim that owns it, or NOBODY."""
    if not claims or not len(rows):
        return np.full(len(rows), NOBODY)
    frames, is_anchor = rows[:, FRAME], anchors.is_anchor_key(rows)
    nearest = np.array([frames.clip(claim.frames[0], claim.frames[-1]) for claim in claims])
    found = np.abs(nearest - frames).argmin(axis=0)
    edge = nearest[found, np.arange(len(rows))]
    anchored = frames[is_anchor]
    is_dragged = key_arrays.is_generated(rows) & (np.abs(edge - frames) <= DRAGGED_FRAMES)
    is_dragged &= np.searchsorted(anchored, edge) == np.searchsorted(anchored, frames)
    found[(edge != frames) & ~is_dragged] = NOBODY
    for number, claim in enumerate(claims):
        if len(claim.outside_frames):
            found[np.isin(frames, claim.outside_frames)] = number
        if len(claim.user_frames):
            found[(found == number) & np.isin(frames, claim.user_frames)] = NOBODY
    found[is_anchor] = NOBODY
    return found
