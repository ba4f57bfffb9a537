"""The gestures that a script asks for by name: [wink], [nod], [shake] and [blink]."""

from collections.abc import Iterator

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
NOD_DEG, NOD_S = (-8.0, 1.0, -4.0), 0.22  # Each swing is smaller than the one before.
SHAKE_DEG, SHAKE_S = (6.0, -8.0, 6.0, -3.0), 0.2


def marked_gestures(take: ActingContext) -> Iterator[Gesture]:
    for timed in take.utterance.marks:
        kind, time = timed.mark.kind, (timed.start + timed.end) / 2
        kids = timed.mark.blend.get("kidding", 0) * take.style.emotion > 0
        if kind == "bookmark":
            yield event("mark", time, time, timed.mark.name)
        elif (kind == "wink" or kids) and take.style.blinks:
            yield _wink(take, time)
        elif kind == "blink" and take.style.blinks:
            yield blink_at(time - 0.12, take.fps)
        elif kind == "nod":
            yield from swings(take, "nod", time, HEAD_PITCH, NOD_DEG, NOD_S)
        elif kind == "shake":
            yield from swings(take, "shake", time, HEAD_YAW, SHAKE_DEG, SHAKE_S)


def _wink(take: ActingContext, time: float) -> Gesture:
    shut = blink_at(time - 0.15, take.fps).peak
    pose = {**WINK, HEAD_ROLL: 3 * take.style.head, HEAD_PITCH: -1.5 * take.style.head}
    return Gesture("wink", shut - 0.14, shut, shut + WINK_SHUT_S, shut + WINK_SHUT_S + 0.2, pose)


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
