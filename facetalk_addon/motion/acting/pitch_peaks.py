"""Find the prominent peaks of the voice's pitch, which the head and brows follow."""

from bisect import bisect_left, insort
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Floats
from ...speech.utterance import RATE, Accent, Utterance
from ..signals import smooth

SMOOTHING_S = 0.04
PROMINENCE = 0.16  # Of the speaker's own range, above the lows on both sides.
LEAST_PROMINENCE_ST = 0.7
TONAL_PROMINENCE = 0.45  # Most peaks in Mandarin are lexical tones.
NEAR_ACCENT_S = 0.12
CLOSEST_S = 0.62
PER_MINUTE, TONAL_PER_MINUTE = 36, 18
CROWD_S = 10  # That rate holds over any stretch this long.


@dataclass(frozen=True)
class PitchPeak:
    time: float
    height: float  # 0 at the bottom of the speaker's range, 1 at the top.
    low: float  # When the pitch next bottoms out.
    accent: Accent


def pitch_peaks(utterance: Utterance) -> list[PitchPeak]:
    """Return the pitch peaks that stand out and lie near an accent, in order of time."""
    voiced = np.flatnonzero(utterance.pitch)
    if len(voiced) < 5 or not utterance.accents:
        return []
    semitones = 12 * np.log2(utterance.pitch[voiced])
    floor, ceiling = np.percentile(semitones, (5, 95))
    span = max(ceiling - floor, 1.0)
    # The voice rises from the bottom of its range and sinks back, though that is not heard.
    track = np.r_[[floor] * 15, semitones, [floor] * 15]
    times = np.pad(voiced / RATE, 15, "edge")
    turns = _extrema(track)
    starts = [accent.start for accent in utterance.accents]
    found = []
    for before, top, after in zip(turns, turns[1:], turns[2:], strict=False):
        prominence = track[top] - max(track[before], track[after])
        index = max(0, bisect_left(starts, times[top] + NEAR_ACCENT_S) - 1)
        near = utterance.accents[max(0, index - 1) : index + 1]
        accent = min(near, key=lambda accent: _distance(accent, times[top]))
        least = max(span * (TONAL_PROMINENCE if accent.tonal else PROMINENCE), LEAST_PROMINENCE_ST)
        if prominence >= least and _distance(accent, times[top]) <= NEAR_ACCENT_S:
            height = float(np.clip((track[top] - floor) / span, 0, 1))
            rank = prominence / span + height + 2 * accent.emphasis
            found.append((rank, PitchPeak(float(times[top]), height, float(times[after]), accent)))
    found.sort(key=lambda pair: -pair[0])
    return _thin_out([peak for _, peak in found], utterance.duration)


def _distance(accent: Accent, time: float) -> float:
    return max(accent.start - time, time - accent.end, 0)


def _extrema(track: Floats) -> list[int]:
    """Return the indices of a track's peaks and troughs, ignoring those that smoothing removes."""
    slope = np.diff(smooth(track, SMOOTHING_S))
    rising = slope > 1e-9
    turns = [0, *(np.flatnonzero(rising[1:] != rising[:-1]) + 1), len(track) - 1]
    extrema = [0]
    for before, turn, after in zip(turns, turns[1:], turns[2:], strict=False):
        first = (before + turn + 1) // 2
        between = track[first : (turn + after) // 2 + 1]
        extrema.append(first + int(between.argmax() if rising[turn - 1] else between.argmin()))
    return [*extrema, len(track) - 1]


def _thin_out(best_first: list[PitchPeak], duration: float) -> list[PitchPeak]:
    """Keep the best peaks that are neither too close nor too many, and put them in time order."""
    times: list[float] = []
    kept: list[PitchPeak] = []
    for peak in best_first:
        rate = (TONAL_PER_MINUTE if peak.accent.tonal else PER_MINUTE) / 60
        if len(kept) >= max(1, int(rate * duration)):
            break
        index, most = bisect_left(times, peak.time), int(rate * CROWD_S)
        around = sorted([*times[max(0, index - most) : index + most], peak.time])
        too_close = any(b - a < CLOSEST_S for a, b in pairwise(around))
        too_many = any(b - a < CROWD_S for a, b in zip(around, around[most:], strict=False))
        if not too_close and not too_many:
            insort(times, peak.time)
            kept.append(peak)
    return sorted(kept, key=lambda peak: peak.time)
