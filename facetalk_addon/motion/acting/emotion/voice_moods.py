"""Show the mood that the voice suggests, wherever the script gives none."""

from collections.abc import Iterator
from itertools import groupby

from ....speech.utterance import RATE
from ...agitation import mood_of
from ...channels import HEAD_PITCH, both
from ...performance import Gesture
from ...signals import scaled
from ..context import ActingContext, mood_marks
from .moods import EASING_S

# The voice cannot tell anger from joy, so these commit to neither, and leave the lips alone.
POSES = {
    "agitated": {
        **both(levator_palpebrae=0.4, corrugator=0.22, frontalis_outer=0.3),
        HEAD_PITCH: 1.5,
    },
    "subdued": {**both(blink=0.14), "frontalis_inner": 0.3, HEAD_PITCH: -3.0},
}


def voice_moods(context: ActingContext) -> Iterator[Gesture]:
    """Yield a pose for agitated or subdued phrases, until a mood mark and away from emoticons."""
    if not context.settings.voice_mood:
        return
    taken_over = min((m.start for m in mood_marks(context.utterance)), default=float("inf"))
    passing = [m for m in context.utterance.marks if m.mark.spec.is_passing_look]
    named = []
    for phrase in context.utterance.phrases:
        level = context.agitation[round(phrase.start * RATE) : round(phrase.end * RATE) + 1].mean()
        marked = any(m.start - 1 < phrase.end and phrase.start < m.end + 1 for m in passing)
        is_free = phrase.start < taken_over - 0.05 and not marked
        named.append((mood_of(level) if is_free else "", phrase))
    for name, group in groupby(named, lambda pair: pair[0]):
        phrases = [phrase for _, phrase in group]
        if name in POSES:
            start = max(phrases[0].start - 0.75 * EASING_S, 0)
            release = max(min(phrases[-1].end, taken_over - 0.75 * EASING_S), start + EASING_S)
            pose = scaled(POSES[name], context.style.emotion)
            yield Gesture("mood", start, start + EASING_S, release, release + EASING_S, pose, name)
