"""Blink as a pause begins, and whenever the eyes would otherwise dry."""

import math
from collections.abc import Iterator
from itertools import pairwise

from numpy.random import Generator

from ..channels import both
from ..performance import Gesture
from ..signals import around_frame
from .context import ActingContext

CLOSING_S, SHUT_S, OPENING_S = 1 / 8, 1 / 24, 1 / 12 + 0.03  # Easing hides the opening's last bit.
MOISTENING_INTERVAL_S = 4.8  # The longest that the eyes go without a blink.
CLOSEST_S = 2.0  # Speech may pause more often than people blink.
ANSWERING_S = (0.25, 0.5)  # Listeners often blink this long after the speaker does.
CLEARANCE_S = 0.8  # Between a blink of our own and a wink or blink that the script asks for.


def blinks(context: ActingContext, marked: list[Gesture]) -> Iterator[Gesture]:
    """Yield involuntary blinks, clear of the winks and blinks among the `marked` gestures."""
    if not (rate := context.style.blinks):
        return
    rng = context.rng("blinks")
    asked = [gesture for gesture in marked if "blink_left" in gesture.pose]
    last_start = context.utterance.duration - 0.45
    cues = [phrase.end - 0.06 + rng.uniform(0, 0.08) for phrase in context.utterance.phrases]
    heard = (phrase.end for turn in context.others_turns for phrase in turn.phrases)
    cues = sorted(cues + [end + rng.uniform(*ANSWERING_S) for end in heard if rng.random() < 0.5])
    starts = [gesture.start for gesture in asked if gesture.kind == "blink"]
    closest, longest = CLOSEST_S / rate, MOISTENING_INTERVAL_S / rate
    last = 0.5 - closest
    for cue in cues:
        is_clear = all(not g.start - CLEARANCE_S < cue < g.end + CLEARANCE_S for g in asked)
        if is_clear and cue < last_start + 0.4 and cue - last >= closest:
            starts.append(last := cue)
    starts += _fill_gaps([-longest / 3, *sorted(starts), last_start + 0.4], longest, rng)
    for start in sorted(set(starts) - {gesture.start for gesture in asked}):
        winks = (g for g in asked if g.start - 0.3 < start < g.end)
        yield blink_at(min(next((g.start - 0.35 for g in winks), start), last_start), context.fps)


def blink_at(start: float, fps: float) -> Gesture:
    """Return a blink that begins near `start`, timed so that the lids are shut on a whole frame."""
    frame = math.ceil((max(start, 0.01) + CLOSING_S) * fps)
    first, last = around_frame(frame, fps)
    release = max(last, first + SHUT_S)
    return Gesture("blink", first - CLOSING_S, first, release, release + OPENING_S, both(blink=1))


def _fill_gaps(times: list[float], longest: float, rng: Generator) -> list[float]:
    """Return more times, unevenly spaced, so that no gap is longer than `longest`."""
    added = []
    for time, following in pairwise(times):
        while following - time > longest:
            time += min(longest * rng.uniform(0.55, 0.98), following - time - 0.4 * longest)
            added.append(time)
    return added
