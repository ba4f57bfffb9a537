"""How a sentence ends: a question lifts the head and brows and waits; a statement settles."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import HEAD_PITCH, HEAD_YAW, both
from ..performance import Gesture, event
from ..signals import scaled
from .context import ActingContext

QUESTION_DEG = 3.4
QUESTION_BROWS = {"frontalis_inner": 0.6, "frontalis_outer_left": 0.7, "frontalis_outer_right": 0.6}
SETTLE_DEG = (-1.7, -0.7)
LONGEST_WAIT_S = 2.5


def pause_events(context: ActingContext) -> Iterator[Gesture]:
    return (event("pause", pause.start, pause.end) for pause in context.utterance.pauses)


def questions(context: ActingContext) -> Iterator[Gesture]:
    rng = context.rng("questions")
    for phrase in context.utterance.phrases:
        if phrase.ending is not Ending.QUESTION:
            continue
        word = phrase.words[-1]
        pose = scaled(QUESTION_BROWS | both(levator_palpebrae=0.25), context.style.brows)
        pose[HEAD_PITCH] = QUESTION_DEG * context.style.head * rng.uniform(0.9, 1.15)
        pose[HEAD_YAW] = rng.uniform(-1.5, 1.5) * context.style.head
        peak = word.start + min(0.2, 0.3 * (word.end - word.start))
        answer = context.next_phrase_start(phrase)
        release = min(max(answer - 0.1, word.end), word.end + LONGEST_WAIT_S)
        yield Gesture("question", context.snap(peak - 0.35), peak, release, release + 0.4, pose)


def full_stops(context: ActingContext) -> Iterator[Gesture]:
    """Lower the head with the voice at the end of each statement or exclamation."""
    rng = context.rng("full stops")
    for phrase in context.utterance.phrases:
        if phrase.ending in (Ending.STATEMENT, Ending.EXCLAMATION):
            pose = {HEAD_PITCH: rng.uniform(*SETTLE_DEG) * context.style.head}
            stop = phrase.end
            end = min(stop + rng.uniform(0.6, 1.0), context.utterance.duration)
            yield Gesture("settle", stop - 0.3, stop + 0.08, stop + 0.1, end, pose)
