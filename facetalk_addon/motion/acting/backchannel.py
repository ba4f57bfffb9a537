"""A listener nods at phrase ends, tilts the head, and answers stress with the brows."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import HEAD_PITCH, HEAD_ROLL, HEAD_YAW, both
from ..performance import Gesture, event
from ..signals import scaled
from .context import ActingContext, stratified_draws
from .marked_gestures import HEAD_SWINGS, Swings, swing_head

NOD_SHARE, NODS_APART_S = 0.72, 1.8
NODS_DEG = ((-3.6,), (-3.4, 0.6, -1.9), (-2.4, 0.4, -2.0))
NOD_SWING_S, NOD_DELAY_S = (0.19, 0.26), (0.0, 0.2)
TILT_DEG = (1.2, 3.2)
INTEREST = {"frontalis_inner": 0.28, "frontalis_outer_left": 0.3, "frontalis_outer_right": 0.24}
HANDOVER_FACE = {"frontalis_inner": 0.18, **both(frontalis_outer=0.2, levator_palpebrae=0.12)}
HANDOVER_DEG = 1.2
_HOSTILE_MOODS = ("angry", "disgusted")  # Nobody nods along in these moods, or to them.


def nods(context: ActingContext) -> Iterator[Gesture]:
    """Nod at the end of some of the speaker's phrases."""
    heard = [(turn, phrase) for turn in context.others_turns for phrase in turn.phrases]
    rng, last = context.rng("listener's nods"), -NODS_APART_S
    asked = [timed.start for timed in context.utterance.marks if timed.mark.kind in HEAD_SWINGS]
    draws = stratified_draws(rng, NOD_SHARE, len(heard))
    for (turn, phrase), is_wanted in zip(heard, draws, strict=True):
        angles, swing = NODS_DEG[rng.integers(len(NODS_DEG))], rng.uniform(*NOD_SWING_S)
        time = phrase.end + rng.uniform(*NOD_DELAY_S)
        is_free = all(abs(time - other) >= NODS_APART_S for other in (last, *asked))
        moods = {*context.mood_at(time), *context.mood_at(time, turn.speaker)}
        agrees = moods.isdisjoint(_HOSTILE_MOODS)
        is_point = phrase.ending not in (Ending.QUESTION, Ending.HESITATION) and phrase.words[1:]
        if is_wanted and is_free and agrees and is_point:
            last = time
            yield from swing_head(context, "nod", time, Swings(HEAD_PITCH, angles, swing))


def listening_poses(context: ActingContext) -> Iterator[Gesture]:
    """Hold the head at a slightly different angle through each of the others' turns."""
    rng = context.rng("attending")
    side = rng.choice((-1, 1))
    for turn in context.others_turns:
        side *= rng.choice((-1, -1, 1))
        roll, pitch, yaw = side * rng.uniform(*TILT_DEG), rng.uniform(-1.6, 0.6), rng.uniform(-2, 2)
        pose = scaled({HEAD_ROLL: roll, HEAD_PITCH: pitch, HEAD_YAW: yaw}, context.style.head)
        peak = turn.start + rng.uniform(0.9, 1.4)
        yield Gesture("", turn.start, peak, max(turn.end, peak), max(turn.end, peak) + 0.7, pose)
        yield event("listening", turn.start, turn.end, turn.speaker)


def interested_brows(context: ActingContext) -> Iterator[Gesture]:
    """Lift the brows a moment after the speaker's stressed word, question or exclamation."""
    rng, last = context.rng("interest"), -9.0
    for phrase in (phrase for turn in context.others_turns for phrase in turn.phrases):
        stressed = [timed for timed in phrase.words if timed.word.delivery.emphasis > 0]
        if phrase.ending >= Ending.EXCLAMATION:
            stressed.append(phrase.words[-1])
        if stressed and (start := stressed[0].start + rng.uniform(0.2, 0.35)) > last + 2:
            pose, last = scaled(INTEREST, context.style.brows * rng.uniform(0.7, 1.2)), start
            yield Gesture("brow_raise", start, start + 0.25, start + 0.65, start + 1.2, pose)


def handovers(context: ActingContext) -> Iterator[Gesture]:
    """Lift the brows and the head at the end of a turn, to hand over to the next speaker."""
    heard = context.others_turns
    for turn in context.conversation.own_turns if context.conversation and heard else ():
        if turn.end < heard[-1].start:
            pose = scaled(HANDOVER_FACE, context.style.brows)
            pose[HEAD_PITCH] = HANDOVER_DEG * context.style.head
            start = max(turn.end - 0.45, turn.start)
            yield Gesture("handover", start, turn.end - 0.05, turn.end + 0.25, turn.end + 0.7, pose)
