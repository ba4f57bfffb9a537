"""Beat gestures: on a pitch peak the head rises, and usually the brows do too."""

from collections.abc import Iterator

import numpy as np

from ..channels import HEAD_PITCH, HEAD_ROLL, HEAD_YAW, both
from ..performance import Gesture, event
from ..signals import scaled
from .context import ActingContext, stratified_draws
from .pitch_peaks import PitchPeak

RISE_DEG = 3.2
ROLL_SHARE, ROLL_DEG = 0.75, (0.9, 2.0)
TURN_SHARE, TURN_DEG = 0.3, (1.0, 2.6)
SMALL_BEAT_SHARE, SMALL_BEAT_DEG = 0.6, (-1.1, -0.4)
BROW_SHARE, BROW_LIFT, OTHER_BROW_LIFT = 0.71, 0.5, 0.36
BROW_SIZE, INNER_SHARE = (0.65, 1.1), (0.22, 0.5)
BROW_LENGTH_S, BROW_HELD = (0.35, 1.0), (0.0, 0.4)
LINGERING, LINGERING_S = 0.4, (0.3, 1.3)
HEAD_LOUDNESS, BROW_LOUDNESS = 0.4, 0.2  # How much of each follows the voice's loudness.
RISING_S, RETURNING_S = (0.26, 0.36), (0.36, 0.8)


def prosody_events(context: ActingContext) -> Iterator[Gesture]:
    """Yield an event, with no motion, for each accent and each pitch peak."""
    for accent in context.utterance.accents:
        yield event("accent", accent.start, accent.end)
    for peak in context.peaks:
        yield event("pitch_peak", peak.time, peak.time + 0.01)


def head_rises(context: ActingContext) -> Iterator[Gesture]:
    rng = context.rng("head rises")
    rolls = stratified_draws(rng, ROLL_SHARE, len(context.peaks))
    turns = stratified_draws(rng, TURN_SHARE, len(context.peaks))
    for (peak, room), rolled, turned in zip(_peaks_with_room(context), rolls, turns, strict=True):
        size = context.style.head * context.vigour(peak.time, HEAD_LOUDNESS)
        pose = {
            HEAD_PITCH: size * RISE_DEG * (0.4 + 0.6 * peak.height) * rng.uniform(0.75, 1),
            HEAD_ROLL: size * rolled * rng.uniform(*ROLL_DEG) * rng.choice((-1, 1)),
            HEAD_YAW: size * turned * rng.uniform(*TURN_DEG) * rng.choice((-1, 1)),
        }
        start = min(context.snap(peak.time - rng.uniform(*RISING_S)), peak.time - 0.22)
        length = min(max(peak.low - peak.time, rng.uniform(*RETURNING_S)), RETURNING_S[1], room)
        end = max(context.snap(peak.time + length), peak.time + 0.28)
        yield Gesture("nod", start, peak.time, peak.time, end, pose)


def small_beats(context: ActingContext) -> Iterator[Gesture]:
    """Dip the head a little on some of the accents that are far from a pitch peak."""
    rng = context.rng("small beats")
    peaks = np.array([-1, *(peak.time for peak in context.peaks)])
    for accent in context.utterance.accents:
        if rng.random() < SMALL_BEAT_SHARE and np.abs(peaks - accent.start).min() > 0.45:
            size = context.style.head * context.vigour(accent.start, 1)
            size *= 0.5 if accent.tonal else 1
            angles = {HEAD_PITCH: rng.uniform(*SMALL_BEAT_DEG), HEAD_YAW: rng.normal(0, 0.3)}
            pose = scaled(angles, size)
            peak = accent.start + 0.08
            yield Gesture("", peak - 0.2, peak, peak, peak + rng.uniform(0.25, 0.45), pose)


def brow_raises(context: ActingContext) -> Iterator[Gesture]:
    rng = context.rng("brow raises")
    raises = stratified_draws(rng, BROW_SHARE, len(context.peaks))
    for (peak, room), raised in zip(_peaks_with_room(context), raises, strict=True):
        if not raised:
            continue
        vigour = context.vigour(peak.time, BROW_LOUDNESS)
        size = context.style.brows * vigour * rng.uniform(*BROW_SIZE)
        left, right = size * BROW_LIFT * (0.45 + 0.55 * peak.height), size * OTHER_BROW_LIFT
        pose = {
            "frontalis_outer_left": left,
            "frontalis_outer_right": right,
            "frontalis_inner": rng.uniform(*INNER_SHARE) * (left + right),
            **both(levator_palpebrae=0.35 * right),
        }
        start = min(context.snap(peak.time - 0.22), peak.time - 0.17)
        length = min(rng.uniform(*BROW_LENGTH_S), room)
        end = max(context.snap(peak.time + length), peak.time + 0.28)
        release = peak.time + rng.uniform(*BROW_HELD) * length
        yield Gesture("brow_raise", start, peak.time - 0.03, release, end, pose)
        # Brows come most of the way down at once, and the rest at leisure.
        gone = max(end, peak.time + min(length + rng.uniform(*LINGERING_S), room + 0.2))
        yield Gesture("", peak.time - 0.03, release, release, gone, scaled(pose, LINGERING))


def _peaks_with_room(context: ActingContext) -> Iterator[tuple[PitchPeak, float]]:
    """Yield each pitch peak, with the seconds that its gesture may take before the next begins."""
    following = [*(peak.time for peak in context.peaks[1:]), context.utterance.duration]
    for peak, time in zip(context.peaks, following, strict=False):
        yield peak, time - peak.time - 0.3
