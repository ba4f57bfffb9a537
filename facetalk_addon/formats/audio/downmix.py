"""Find the voice among a recording's channels."""

import numpy as np

from ...arrays import Floats

FRAME = 320  # Samples: 20 ms at the rate that recordings are analysed at.
LIVELY_DB = 18  # Speech rises this far above its own pauses. Hiss, hum and most music do not.
DULLER_DB = 6
FAINT_DB = 20  # A channel this far below the loudest adds only its noise.


def voice_weights(channels: Floats) -> Floats:
    """Return a weight for each channel that mixes the voice to mono, even if it is out of phase."""
    count = channels.shape[1]
    if count == 1:
        return np.ones(1, np.float32)
    frames = channels[: len(channels) // FRAME * FRAME].reshape(-1, FRAME, count)
    parts = np.array_split(frames, 1 + len(frames) // 999)  # To spare the memory.
    power = np.concatenate([part.var(axis=1) for part in parts])
    level = 10 * np.log10(power + 1e-20)
    low, high = np.percentile(level, 10, axis=0), np.sort(level, axis=0)[-min(10, len(level))]
    liveliness = np.minimum(high - low, LIVELY_DB + DULLER_DB)
    kept = liveliness >= liveliness.max() - DULLER_DB
    kept &= high >= high[kept].max() - FAINT_DB
    loudest = channels[:, np.where(kept, high, -np.inf).argmax()]
    correlation = loudest @ channels / (loudest @ loudest + 1e-20)
    weights = kept * np.where(correlation < -0.05, -1, 1)
    return (weights / kept.sum()).astype(np.float32)
