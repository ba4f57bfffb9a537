"""Keep a silent face alive with breaths, wandering eyes and small moves of the mouth."""

from collections.abc import Iterator

from ..channels import GAZE_PITCH, GAZE_YAW, HEAD_PITCH, HEAD_ROLL, HEAD_YAW, JAW, SEAL, both
from ..performance import Gesture, Pose
from ..signals import scaled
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


def wandering_looks(context: ActingContext) -> Iterator[Gesture]:
    rng = context.rng("wandering")
    apart, length, yaws, pitches = LISTENING_LOOKS if context.others_turns else LONE_LOOKS
    # The eyes must be on the speaker as a turn ends, and at each mark.
    busy = [turn.end for turn in context.others_turns] + [t.start for t in context.utterance.marks]
    for first, last in _silences(context) if context.style.eyes else ():
        start = first + rng.uniform(*apart) / context.style.eyes / 2
        while (end := start + rng.uniform(*length)) < last:
            pose = {GAZE_YAW: rng.uniform(*yaws) * rng.choice((-1, 1))}
            pose[GAZE_PITCH] = rng.uniform(*pitches)
            if not any(start - 0.2 < time < end + 0.6 for time in busy):
                yield Gesture("look_away", start, start, end, end, pose)
            start = end + rng.uniform(*apart) / context.style.eyes


def breaths(context: ActingContext) -> Iterator[Gesture]:
    rng = context.rng("breaths")
    for start, last in _silences(context):
        while (end := start + rng.uniform(*BREATH_S)) < last + 1:
            peak = start + 0.4 * (end - start)
            yield Gesture("", start, peak, peak, end, {HEAD_PITCH: BREATH_DEG * context.style.head})
            start = end


def head_shifts(context: ActingContext) -> Iterator[Gesture]:
    """Move the head to a new angle now and then, when there is nobody to listen to."""
    rng = context.rng("shifts")
    for start, last in () if context.others_turns else _silences(context):
        while start < last:
            angles = zip((HEAD_PITCH, HEAD_YAW, HEAD_ROLL), SHIFT_DEG, strict=True)
            pose = {name: rng.uniform(-most, most) * context.style.head for name, most in angles}
            release = start + rng.uniform(*SHIFT_EVERY_S)
            yield Gesture("", start, start + 1.1, release, release + 1.1, pose)
            start = release


def fidgets(context: ActingContext) -> Iterator[Gesture]:
    rng, size = context.rng("fidgets"), min(context.style.brows, 1.5)
    for first, last in _silences(context):
        start = first + rng.uniform(*FIDGET_EVERY_S) / 3
        while (end := start + rng.uniform(1.1, 2.0)) < last:
            pose = scaled(FIDGETS[rng.integers(len(FIDGETS))], size)
            yield Gesture("", start, start + 0.35, end - 0.6, end, pose)
            start = end + rng.uniform(*FIDGET_EVERY_S)


def _silences(context: ActingContext) -> list[tuple[float, float]]:
    """Return the spans in which this person is silent, kept clear of their own speech."""
    spans = context.conversation.silences if context.conversation else []
    return [(start + CLEAR_S if start else 0, end - CLEAR_S) for start, end in spans]
