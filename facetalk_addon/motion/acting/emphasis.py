"""A stressed word gets a beat of the head, and widened or tightened eyes."""

from collections.abc import Iterator

from ..channels import HEAD_PITCH, both
from ..performance import Gesture
from ..signals import scaled
from .context import ActingContext

BEAT_DEG = -3.5
CLOSEST_S = 0.55  # In a stressed span, not every word gets a beat.
WIDENED = {"frontalis_inner": 0.35, **both(frontalis_outer=0.4, levator_palpebrae=0.55)}
TIGHTENED = both(orbicularis_oculi=0.4, corrugator=0.25, levator_nasi=0.3)
TIGHTENING_MOODS = {"angry", "disgusted"}


def emphases(context: ActingContext) -> Iterator[Gesture]:
    """Yield a face and a nod for each stressed word."""
    last, count = -CLOSEST_S, 0
    for accent in context.utterance.accents:
        if not accent.emphasis or accent.start - last < CLOSEST_S:
            continue
        last, count = accent.start, count + 1
        mood = context.mood_at(accent.start)
        # The nose moves the upper lip, which a new take must not change, so this is not random.
        tightens = not TIGHTENING_MOODS.isdisjoint(mood) if mood else count % 3 == 0
        size = accent.emphasis * min(context.style.brows, 1.5)
        face = scaled(TIGHTENED if tightens else WIDENED, size)
        start, end = accent.start, accent.end
        yield Gesture("emphasis", start - 0.2, start, end, end + 0.35, face)
        beat = {HEAD_PITCH: BEAT_DEG * accent.emphasis * context.style.head}
        yield Gesture("nod", start, start + 0.2, start + 0.22, max(end, start + 0.25) + 0.4, beat)
