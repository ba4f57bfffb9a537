"""Act the marks that ask for a gesture by name, such as [wink] and [nod]."""

from collections.abc import Callable, Iterator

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
# The channel, the degrees of each swing and the seconds of one. Each is smaller than the last.
HEAD_SWINGS = {
    "nod": (HEAD_PITCH, (-8.0, 1.0, -4.0), 0.22),
    "shake": (HEAD_YAW, (6.0, -8.0, 6.0, -3.0), 0.2),
}


def marked_gestures(take: ActingContext) -> Iterator[Gesture]:
    """Act each mark that has a function in ACTING. Kidding also winks."""
    for timed in take.utterance.marks:
        if timed.mark.blend.get("kidding") and take.style.emotion:
            yield from _wink(take, timed)
        elif timed.mark.kind in ACTING:
            yield from ACTING[timed.mark.kind](take, timed)


def _bookmark(_: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    yield event("mark", timed.middle, timed.middle, timed.mark.name)


def _blink(take: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    if take.style.blinks:
        yield blink_at(timed.middle - 0.12, take.fps)


def _wink(take: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    if take.style.blinks:
        shut = blink_at(timed.middle - 0.15, take.fps).peak
        pose = {**WINK, HEAD_ROLL: 3 * take.style.head, HEAD_PITCH: -1.5 * take.style.head}
        yield Gesture("wink", shut - 0.14, shut, shut + WINK_SHUT_S, shut + WINK_SHUT_S + 0.2, pose)


def _swing_head(take: ActingContext, timed: TimedMark) -> Iterator[Gesture]:
    return swings(take, timed.mark.kind, timed.middle, *HEAD_SWINGS[timed.mark.kind])


ACTING: dict[MarkKind, Callable[[ActingContext, TimedMark], Iterator[Gesture]]] = {
    "bookmark": _bookmark,
    "blink": _blink,
    "wink": _wink,
    "nod": _swing_head,
    "shake": _swing_head,
}


def swings(
    take: ActingContext,
    kind: str,
    time: float,
    channel: str,
    angles: tuple[float, ...],
    swing_s: float,
) -> Iterator[Gesture]:
    """One event for the whole; the swings themselves have no kind, and are not listed."""
    length = (len(angles) + 1) * swing_s
    start = max(0.02, min(time - swing_s, take.utterance.duration - length - 0.15))
    if take.style.head:
        yield event(kind, start, start + length)
    for index, angle in enumerate(angles):
        peak = start + (index + 1) * swing_s
        pose = {channel: angle * take.style.head**0.5}
        yield Gesture("", peak - swing_s, peak, peak, peak + swing_s, pose)
