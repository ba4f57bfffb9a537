"""A listener nods at phrase ends, tilts the head, and answers stress with the brows."""

from collections.abc import Iterator

from ...script.script import Ending
from ..channels import HEAD_PITCH, HEAD_ROLL, HEAD_YAW, both
from ..performance import Gesture, event
from .context import ActingContext, stratified_draws
from .marked_gestures import HEAD_SWINGS, swings

NOD_SHARE, NODS_APART_S = 0.72, 1.8
NODS_DEG = ((-3.6,), (-3.4, 0.6, -1.9), (-2.4, 0.4, -2.0))
NOD_SWING_S, NOD_DELAY_S = (0.19, 0.26), (0.0, 0.2)
TILT_DEG = (1.2, 3.2)
INTEREST = {"frontalis_inner": 0.28, "frontalis_outer_left": 0.3, "frontalis_outer_right": 0.24}
HANDOVER_FACE = {"frontalis_inner": 0.18, **both(frontalis_outer=0.2, levator_palpebrae=0.12)}
HANDOVER_DEG = 1.2
_HOSTILE_MOODS = ("angry", "disgusted")  # Nobody nods along in these moods, or to them.


def nods(take: ActingContext) -> Iterator[Gesture]:
    heard = [(turn, phrase) for turn in take.heard for phrase in turn.phrases]
    rng, last = take.rng("listener's nods"), -NODS_APART_S
    asked = [timed.start for timed in take.utterance.marks if timed.mark.kind in HEAD_SWINGS]
    for (turn, phrase), is_wanted in zip(
        heard, stratified_draws(rng, NOD_SHARE, len(heard)), strict=True
    ):
        angles, swing = NODS_DEG[rng.integers(len(NODS_DEG))], rng.uniform(*NOD_SWING_S)
        time = phrase.end + rng.uniform(*NOD_DELAY_S)
        is_free = all(abs(time - other) >= NODS_APART_S for other in (last, *asked))
        moods = {*take.mood_at(time), *take.mood_at(time, turn.speaker)}
        agrees = moods.isdisjoint(_HOSTILE_MOODS)
        is_point = phrase.ending not in (Ending.QUESTION, Ending.HESITATION) and phrase.words[1:]
        if is_wanted and is_free and agrees and is_point:
            yield from swings(take, "nod", last := time, HEAD_PITCH, angles, swing)


def listening_poses(take: ActingContext) -> Iterator[Gesture]:
    """Each turn is heard with the head held a little differently."""
    rng = take.rng("attending")
    side = rng.choice((-1, 1))
    for turn in take.heard:
        side *= rng.choice((-1, -1, 1))
        degrees = side * rng.uniform(*TILT_DEG), rng.uniform(-1.6, 0.6), rng.uniform(-2, 2)
        angles = zip((HEAD_ROLL, HEAD_PITCH, HEAD_YAW), degrees, strict=True)
        pose = {name: angle * take.style.head for name, angle in angles}
        peak = turn.start + rng.uniform(0.9, 1.4)
        yield Gesture("", turn.start, peak, max(turn.end, peak), max(turn.end, peak) + 0.7, pose)
        yield event("listening", turn.start, turn.end, turn.speaker)


def interested_brows(take: ActingContext) -> Iterator[Gesture]:
    """The brows lift a moment after a stressed word, a question or an exclamation."""
    rng, last = take.rng("interest"), -9.0
    for phrase in (phrase for turn in take.heard for phrase in turn.phrases):
        stressed = [timed for timed in phrase.words if timed.word.delivery.emphasis > 0]
        stressed += phrase.words[-1:] * (phrase.ending >= Ending.EXCLAMATION)
        if stressed and (start := stressed[0].start + rng.uniform(0.2, 0.35)) > last + 2:
            size, last = take.style.brows * rng.uniform(0.7, 1.2), start
            pose = {name: size * amount for name, amount in INTEREST.items()}
            yield Gesture("brow_raise", start, start + 0.25, start + 0.65, start + 1.2, pose)


def handovers(take: ActingContext) -> Iterator[Gesture]:
    """A speaker ends a turn with a look that says "you"."""
    for turn in take.company.own if take.company and take.heard else ():
        if turn.end < take.heard[-1].start:
            pose = {name: take.style.brows * amount for name, amount in HANDOVER_FACE.items()}
            pose[HEAD_PITCH] = HANDOVER_DEG * take.style.head
            start = max(turn.end - 0.45, turn.start)
            yield Gesture("handover", start, turn.end - 0.05, turn.end + 0.25, turn.end + 0.7, pose)
