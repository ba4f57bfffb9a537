"""A listener's face faintly follows the speaker's emotion, a moment later."""

from collections.abc import Iterator
from dataclasses import replace

from ...performance import Gesture
from ..context import ActingContext
from .moods import Feeling, feelings

SHARE = 0.38
DELAY_S, RISING_S, LINGERING_S, FADING_S = 0.4, 0.6, 0.3, 0.9
# Anger is met with wariness, and teasing with a smile. The rest are met in kind.
_ANSWERS = {"angry": ("afraid", 0.6), "kidding": ("happy", 1.0)}


def mirrored_feelings(context: ActingContext) -> Iterator[Feeling]:
    """Yield a weaker, later echo of each emotion that the others show during their turns."""
    shares = context.conversation.shares if context.conversation else {}
    felt = {name: feelings(replace(context, utterance=share)) for name, share in shares.items()}
    for turn in context.others_turns:
        for feeling in felt[turn.speaker]:
            shown = feeling.gesture
            start = max(shown.start, turn.start) + DELAY_S
            last = min(shown.release, turn.end + LINGERING_S) + LINGERING_S
            name, amount = _ANSWERS.get(shown.name, (shown.name, 1.0))
            amount *= SHARE * feeling.strength
            if start < last and amount:
                peak = start + RISING_S
                times = start, peak, max(last, peak), max(last, peak) + FADING_S
                yield Feeling(Gesture("mirror", *times, name=name), amount, "mirrored")
