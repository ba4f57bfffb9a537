"""A long or filled pause inside a sentence is a search for a word."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import GAZE_PITCH, GAZE_YAW
from ..performance import Gesture
from ..signals import scaled
from .context import ActingContext

LOOK_DEG, ASIDE_DEG = (13.0, 17.0), (-11.0, -6.0)  # Aside is to the character's right.
LOOKING_UP = {"frontalis_inner": 0.4, "frontalis_outer_left": 0.3, "frontalis_outer_right": 0.45}
LOOKING_DOWN = {"corrugator_left": 0.3, "corrugator_right": 0.4, "frontalis_inner": 0.15}


def word_searches(context: ActingContext) -> Iterator[Gesture]:
    """Look up or down, and aside, in each hesitation. `gaze.add_gaze` moves the eyes there."""
    rng = context.rng("word searches")
    for start, end in _hesitations(context):
        up = rng.random() < 0.5
        pose = scaled(LOOKING_UP if up else LOOKING_DOWN, context.style.brows)
        reach = min(context.style.eyes, 1.3) ** 0.5
        pose[GAZE_PITCH] = reach * rng.uniform(*LOOK_DEG) * (1 if up else -1)
        pose[GAZE_YAW] = reach * rng.uniform(*ASIDE_DEG)
        peak, release = min(start + 0.3, end), max(start, end - 0.15)
        yield Gesture("word_search", start, peak, release, end + 0.15, pose)


def _hesitations(context: ActingContext) -> list[tuple[float, float]]:
    """Return the spans of fillers and of long pauses in a sentence, merged where they touch."""
    acted = [timed for timed in context.utterance.marks if timed.mark.spec.fills_time]
    found = [(timed.start, timed.end) for timed in context.utterance.words if timed.word.filler]
    for pause in context.utterance.pauses:
        if any(timed.start < pause.end and pause.start < timed.end for timed in acted):
            continue  # A mark is being acted in this silence.
        is_listening = context.next_phrase_start(pause.after) < pause.end
        inside = not pause.after.ending.ends_sentence and not is_listening
        is_long = pause.end - pause.start >= context.style.thinking_pause
        by_filler = pause.after.words[-1].word.filler or pause.before.words[0].word.filler
        if inside and (is_long or by_filler):
            found.append((pause.start, pause.end))
    merged: list[tuple[float, float]] = []
    for start, end in sorted(found):
        if merged and start - merged[-1][1] < 0.15:
            start = merged.pop()[0]
        merged.append((start, end))
    # "Hmm?" asks; it does not search.
    asked = {p.end for p in context.utterance.phrases if p.ending is Ending.QUESTION}
    return [(start, end) for start, end in merged if end not in asked]
