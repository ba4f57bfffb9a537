"""A long or filled pause inside a sentence is a search for a word."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import GAZE_PITCH, GAZE_YAW
from ..performance import Gesture
from .context import ActingContext

LOOK_DEG, ASIDE_DEG = (13.0, 17.0), (-11.0, -6.0)  # Aside is to the character's right.
LOOKING_UP = {"frontalis_inner": 0.4, "frontalis_outer_left": 0.3, "frontalis_outer_right": 0.45}
LOOKING_DOWN = {"corrugator_left": 0.3, "corrugator_right": 0.4, "frontalis_inner": 0.15}


def word_searches(take: ActingContext) -> Iterator[Gesture]:
    """The pose's gaze is where the eyes jump to; the gaze rule takes them there."""
    rng = take.rng("word searches")
    for start, end in hesitations(take):
        up = rng.random() < 0.5
        pose = {n: x * take.style.brows for n, x in (LOOKING_UP if up else LOOKING_DOWN).items()}
        reach = min(take.style.eyes, 1.3) ** 0.5
        pose[GAZE_PITCH] = reach * rng.uniform(*LOOK_DEG) * (1 if up else -1)
        pose[GAZE_YAW] = reach * rng.uniform(*ASIDE_DEG)
        yield Gesture(
            "word_search", start, min(start + 0.3, end), max(start, end - 0.15), end + 0.15, pose
        )


def hesitations(take: ActingContext) -> list[tuple[float, float]]:
    """Pauses and fillers that touch make one. A silence that holds an expression is none."""
    acted = [timed for timed in take.utterance.marks if timed.mark.spec.fills_time]
    found = [(timed.start, timed.end) for timed in take.utterance.words if timed.word.filler]
    for pause in take.pauses:
        if any(timed.start < pause.end and pause.start < timed.end for timed in acted):
            continue
        inside = not pause.after.ending.ends_sentence and not take.is_listening(pause)
        is_long = pause.end - pause.start >= take.style.thinking_pause
        by_filler = pause.after.words[-1].word.filler or pause.before.words[0].word.filler
        if inside and (is_long or by_filler):
            found.append((pause.start, pause.end))
    merged: list[tuple[float, float]] = []
    for start, end in sorted(found):
        if merged and start - merged[-1][1] < 0.15:
            start = merged.pop()[0]
        merged.append((start, end))
    # "Hmm?" asks; it does not search.
    asked = {p.end for p in take.utterance.phrases if p.ending is Ending.QUESTION}
    return [(start, end) for start, end in merged if end not in asked]
