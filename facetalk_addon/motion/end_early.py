"""End a performance early, to make room for the next."""

from dataclasses import replace

import numpy as np

from ..speech.utterance import RATE
from .performance import Performance
from .signals import ease

HURRIED_SETTLING_S = (0.1, 0.4)


def end_within(performance: Performance, frames: float) -> Performance:
    """Return the performance, faded to rest early if it has more than so many frames."""
    if performance.frame_count <= frames:
        return performance
    end = max(frames - 1, 1) / performance.fps
    said = max((phone.end for phone in performance.utterance.phones[-1:]), default=0)
    now = np.arange(len(next(iter(performance.channels.values())))) / RATE
    fade = ease((end - 1 / RATE - now) / np.clip(end - said, *HURRIED_SETTLING_S))
    unfaded = performance.channels, performance.visemes, performance.shapes, performance.zones
    face, visemes, shapes, zones = ({n: x * fade for n, x in each.items()} for each in unfaded)
    faded = replace(performance, channels=face, visemes=visemes, shapes=shapes, zones=zones)
    return replace(faded, cut_at=end)
