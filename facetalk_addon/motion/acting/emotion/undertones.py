"""Give each phrase a faint look of its own, so that the face is not blank between gestures."""

from collections.abc import Iterator

from ....script.script import Ending
from ...channels import both
from ...performance import Gesture, Pose
from ...signals import scaled
from ..context import ActingContext

EASING_S, SHORTEST_S = 0.7, 0.9
# None moves the lips, which do not depend on the seed. All are too faint to read as a mood.
LOOKS: tuple[Pose, ...] = (
    {"frontalis_inner": 0.14, **both(frontalis_outer=0.07)},  # Earnest.
    both(orbicularis_oculi=0.2, frontalis_outer=0.05),  # Warm.
    both(corrugator=0.13, orbicularis_oculi=0.13),  # Intent.
    {"frontalis_outer_left": 0.15, "orbicularis_oculi_right": 0.16},  # Wry.
    {"frontalis_outer_right": 0.12, "frontalis_inner": 0.07, **both(orbicularis_oculi=0.09)},
)


def undertones(context: ActingContext) -> Iterator[Gesture]:
    rng, last = context.rng("undertones"), 0
    for phrase in context.utterance.phrases:
        last = (last + rng.integers(1, len(LOOKS))) % len(LOOKS)  # Never the same twice.
        size = min(context.style.brows, 1.5) * rng.uniform(0.65, 1)
        has_own = phrase.ending is Ending.QUESTION or context.mood_at(phrase.end)
        if phrase.end - phrase.start >= SHORTEST_S and not has_own:
            pose = scaled(LOOKS[last], size)
            start, release = phrase.start - EASING_S / 2, phrase.end - EASING_S / 3
            yield Gesture("", start, start + EASING_S, release, release + EASING_S, pose)
