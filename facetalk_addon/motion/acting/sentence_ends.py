"""How a sentence ends: a question lifts the head and brows and waits; a statement settles."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import HEAD_PITCH, HEAD_YAW, both
from ..performance import Gesture, event
from .context import ActingContext

QUESTION_DEG = 3.4
QUESTION_BROWS = {"frontalis_inner": 0.6, "frontalis_outer_left": 0.7, "frontalis_outer_right": 0.6}
SETTLE_DEG = (-1.7, -0.7)
LONGEST_WAIT_S = 2.5


def pause_events(take: ActingContext) -> Iterator[Gesture]:
    return (event("pause", pause.start, pause.end) for pause in take.pauses)


def questions(take: ActingContext) -> Iterator[Gesture]:
    rng = take.rng("questions")
    for phrase in take.utterance.phrases:
        if phrase.ending is not Ending.QUESTION:
            continue
        word = phrase.words[-1]
        face = {**QUESTION_BROWS, **both(levator_palpebrae=0.25)}
        pose = {name: amount * take.style.brows for name, amount in face.items()}
        pose[HEAD_PITCH] = QUESTION_DEG * take.style.head * rng.uniform(0.9, 1.15)
        pose[HEAD_YAW] = rng.uniform(-1.5, 1.5) * take.style.head
        peak = word.start + min(0.2, 0.3 * (word.end - word.start))
        release = min(max(take.silence_after(phrase) - 0.1, word.end), word.end + LONGEST_WAIT_S)
        yield Gesture("question", take.snap(peak - 0.35), peak, release, release + 0.4, pose)


def full_stops(take: ActingContext) -> Iterator[Gesture]:
    """The head follows the voice down."""
    rng = take.rng("full stops")
    for phrase in take.utterance.phrases:
        if phrase.ending in (Ending.STATEMENT, Ending.EXCLAMATION):
            pose = {HEAD_PITCH: rng.uniform(*SETTLE_DEG) * take.style.head}
            end = min(phrase.end + rng.uniform(0.6, 1.0), take.utterance.duration)
            yield Gesture(
                "settle", phrase.end - 0.3, phrase.end + 0.08, phrase.end + 0.1, end, pose
            )
