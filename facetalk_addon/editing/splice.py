"""Replace a range of a curve's keys, or end the curve early."""

import numpy as np

from ..motion.fit_keys import Keys, flat_keys, join_keys

BLENDING_FRAMES = 4
SETTLING_FRAMES = 2


def replace_range(old: Keys, new: Keys, frames: range, *, stepped: bool) -> Keys:
    """Return keys that follow `new` on these frames, and keep the `old` values on all others."""
    first, last = frames[0], frames[-1]
    outside = old.only((old.frames < first) | (old.frames > last))
    if stepped:
        inside = new.only((new.frames >= first) & (new.frames <= last))
        return join_keys(outside, inside, _holding_key(new, first), _holding_key(old, last + 1))
    blend = min(BLENDING_FRAMES, len(frames) // 3)
    has_before, has_after = first > old.frames[0], last < old.frames[-1]
    start, end = first + blend * has_before, last - blend * has_after
    inside = new.only((new.frames >= start) & (new.frames <= end))
    edges = [first - 1, last + 1]
    return join_keys(outside, _keys_on_curve(old, edges), inside, _keys_on_curve(new, [start, end]))


def end_early(keys: Keys, start: int, end: int) -> Keys:
    """Return the keys cut short, so that they reach their last value by frame `end`."""
    early = keys.frames <= max(end - SETTLING_FRAMES, start)
    return keys if early.all() else join_keys(keys.only(early), flat_keys([end], keys.values[-1]))


def _keys_on_curve(keys: Keys, frames: list[int]) -> Keys:
    """Return keys on these frames that leave the curve as it is. Beyond its ends it needs none."""
    at = np.array([f for f in frames if keys.frames[0] <= f <= keys.frames[-1]], int)
    return Keys(at, *keys.at(at))


def _holding_key(keys: Keys, frame: int) -> Keys:
    """Return a key with a stepped curve's value on this frame; or no key, beyond its ends."""
    is_inside = keys.frames[0] <= frame <= keys.frames[-1]
    before = max(int(np.searchsorted(keys.frames, frame, "right")) - 1, 0)
    return flat_keys([frame] if is_inside else [], float(keys.values[before]))
