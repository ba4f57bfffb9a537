"""Act the marks that ask for a gesture by name, such as [wink] and [nod]."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...script.marks import MarkKind
from ...speech.utterance import TimedMark
from ..channels import HEAD_PITCH, HEAD_ROLL, HEAD_YAW
from ..performance import Gesture, event
from .blinks import blink_at
from .context import ActingContext

WINK = {
    "blink_left": 1,
    "orbicularis_oculi_left": 0.7,
    "corrugator_left": 0.35,
    "frontalis_outer_right": 0.2,
}
WINK_SHUT_S = 0.2


class Swings(NamedTuple):
    """The to and fro of a nod or a shake: the degrees of each swing, and the seconds of one."""

    channel: str
    degrees: tuple[float, ...]
    seconds: float


HEAD_SWINGS = {
    "nod": Swings(HEAD_PITCH, (-8.0, 1.0, -4.0), 0.22),
    "shake": Swings(HEAD_YAW, (6.0, -8.0, 6.0, -3.0), 0.2),
}


def marked_gestures(context: ActingContext) -> Iterator[Gesture]:
    """Act each mark that has a function in ACTING. Kidding also winks."""
    for timed in context.utterance.marks:
        if timed.mark.blend.get("kidding") and context.style.emotion:
            yield from _wink(context, timed)
        elif timed.mark.kind in ACTING:
            yield from ACTING[timed.mark.kind](context, timed)


def _bookmark(_: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    yield event("mark", timed.middle, timed.middle, timed.mark.name)


def _blink(context: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    if context.style.blinks:
        yield blink_at(timed.middle - 0.12, context.fps)


def _wink(context: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    if context.style.blinks:
        shut = blink_at(timed.middle - 0.15, context.fps).peak
        pose = {**WINK, HEAD_ROLL: 3 * context.style.head, HEAD_PITCH: -1.5 * context.style.head}
        yield Gesture("wink", shut - 0.14, shut, shut + WINK_SHUT_S, shut + WINK_SHUT_S + 0.2, pose)


def _nod_or_shake(context: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    return swing_head(context, timed.mark.kind, timed.middle, HEAD_SWINGS[timed.mark.kind])


ACTING: dict[MarkKind, Callable[[ActingContext, TimedMark], Iterator[Gesture]]] = {
    "bookmark": _bookmark,
    "blink": _blink,
    "wink": _wink,
    "nod": _nod_or_shake,
    "shake": _nod_or_shake,
}


def swing_head(context: ActingContext, kind: str, time: float, swings: Swings) -> Iterator[Gesture]:
    """Yield an event for a nod or a shake, and then an unnamed gesture for each swing."""
    channel, angles, swing_s = swings
    length = (len(angles) + 1) * swing_s
    start = max(0.02, min(time - swing_s, context.utterance.duration - length - 0.15))
    if context.style.head:
        yield event(kind, start, start + length)
    for index, angle in enumerate(angles):
        peak = start + (index + 1) * swing_s
        pose = {channel: angle * context.style.head**0.5}
        yield Gesture("", peak - swing_s, peak, peak, peak + swing_s, pose)
