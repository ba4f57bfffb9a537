"""What keeps a silent face alive: breath, wandering eyes, and small moves of the mouth."""

from collections.abc import Iterator

from ..channels import GAZE_PITCH, GAZE_YAW, HEAD_PITCH, HEAD_ROLL, HEAD_YAW, JAW, SEAL, both
from ..performance import Gesture, Pose
from .context import ActingContext

CLEAR_S = 0.7  # Of the person's own speech, on either side.
BREATH_S, BREATH_DEG = (3.4, 4.6), 0.7
# Listeners watch the speaker most of the time. Alone, the eyes wander further and for longer.
# Each is a range: the seconds between looks, the seconds of one, its yaw and its pitch.
LISTENING_LOOKS = (3.0, 6.5), (0.6, 1.1), (3.0, 8.0), (-9.0, -3.0)
LONE_LOOKS = (1.5, 4.5), (0.9, 2.6), (6.0, 20.0), (-10.0, 5.0)
SHIFT_EVERY_S, SHIFT_DEG = (3.0, 7.0), (2.0, 3.5, 2.0)
FIDGET_EVERY_S = (3.0, 8.0)
FIDGETS: tuple[Pose, ...] = (
    {SEAL: 0.6, "mentalis": 0.2, **both(buccinator=0.15)},  # A swallow.
    {"zygomaticus_left": 0.13, "buccinator_left": 0.22},
    {"zygomaticus_right": 0.1, "buccinator_right": 0.2, "orbicularis_oculi_right": 0.1},
    {JAW: 0.035, "frontalis_inner": 0.12},
    both(corrugator=0.14, orbicularis_oculi=0.14),
)


def wandering_looks(take: ActingContext) -> Iterator[Gesture]:
    rng = take.rng("wandering")
    apart, length, yaws, pitches = LISTENING_LOOKS if take.heard else LONE_LOOKS
    # Eyes that are handed the turn, or that have just been cued, are there to take it.
    busy = [turn.end for turn in take.heard] + [timed.start for timed in take.utterance.marks]
    for first, last in _silences(take) if take.style.eyes else ():
        start = first + rng.uniform(*apart) / take.style.eyes / 2
        while (end := start + rng.uniform(*length)) < last:
            pose = {GAZE_YAW: rng.uniform(*yaws) * rng.choice((-1, 1))}
            pose[GAZE_PITCH] = rng.uniform(*pitches)
            if not any(start - 0.2 < time < end + 0.6 for time in busy):
                yield Gesture("look_away", start, start, end, end, pose)
            start = end + rng.uniform(*apart) / take.style.eyes


def breaths(take: ActingContext) -> Iterator[Gesture]:
    rng = take.rng("breaths")
    for start, last in _silences(take):
        while (end := start + rng.uniform(*BREATH_S)) < last + 1:
            peak = start + 0.4 * (end - start)
            yield Gesture("", start, peak, peak, end, {HEAD_PITCH: BREATH_DEG * take.style.head})
            start = end


def head_shifts(take: ActingContext) -> Iterator[Gesture]:
    """With nobody to attend to, the head finds a new place now and then."""
    rng = take.rng("shifts")
    for start, last in () if take.heard else _silences(take):
        while start < last:
            angles = zip((HEAD_PITCH, HEAD_YAW, HEAD_ROLL), SHIFT_DEG, strict=True)
            pose = {name: rng.uniform(-most, most) * take.style.head for name, most in angles}
            release = start + rng.uniform(*SHIFT_EVERY_S)
            yield Gesture("", start, start + 1.1, release, release + 1.1, pose)
            start = release


def fidgets(take: ActingContext) -> Iterator[Gesture]:
    rng, size = take.rng("fidgets"), min(take.style.brows, 1.5)
    for first, last in _silences(take):
        start = first + rng.uniform(*FIDGET_EVERY_S) / 3
        while (end := start + rng.uniform(1.1, 2.0)) < last:
            pose = {n: size * x for n, x in FIDGETS[rng.integers(len(FIDGETS))].items()}
            yield Gesture("", start, start + 0.35, end - 0.6, end, pose)
            start = end + rng.uniform(*FIDGET_EVERY_S)


def _silences(take: ActingContext) -> list[tuple[float, float]]:
    spans = take.company.silences if take.company else []
    return [(start + CLEAR_S * bool(start), end - CLEAR_S) for start, end in spans]
