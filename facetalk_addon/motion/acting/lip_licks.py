"""In a long speech, the tongue now and then wets the lips in a pause."""

from collections.abc import Iterator

import numpy as np

from ..channels import JAW, TONGUE_OUT
from ..performance import Gesture
from .context import ActingContext

DRY_AFTER_S = (25, 50)
LICK_S, THINKING_LICK_S = 0.4, 0.58
LICK = {TONGUE_OUT: 1.0, JAW: 0.13}


def lip_licks(context: ActingContext) -> Iterator[Gesture]:
    if not (context.style.head or context.style.brows or context.style.eyes):
        return
    rng = np.random.default_rng(0)  # A new take changes the gestures, and never the lips.
    acted = [timed.start for timed in context.utterance.marks if timed.mark.spec.fills_time]
    dry = rng.uniform(*DRY_AFTER_S)
    for pause in context.utterance.pauses:
        length = LICK_S if pause.after.ending.ends_sentence else THINKING_LICK_S
        is_free = not any(pause.start - 0.01 <= time <= pause.end for time in acted)
        if pause.start > dry and pause.end - pause.start >= length + 0.03 and is_free:
            start = (pause.start + pause.end - length) / 2
            peak, release = start + 0.4 * length, start + 0.55 * length
            yield Gesture("lip_lick", start, peak, release, start + length, LICK)
            dry = pause.start + rng.uniform(*DRY_AFTER_S)
