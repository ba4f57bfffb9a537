"""When each emotion shows, and how strongly."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ....speech.build import RISING_S
from ....speech.utterance import RATE
from ...channels import HEAD
from ...performance import Channels, Gesture
from ...signals import max_envelope
from ..context import ActingContext
from .expressions import EXPRESSIONS

EASING_S = 0.4  # From one mood to the next.
BROWS_HELD = 0.8
SHORTEST_FADE_S = 0.3
RELAXING_S, USUAL_LISTENING_SHARE = 1.9, 0.6
LISTENING_SHARES = {"surprised": 0.1, "kidding": 0.25, "happy": 0.3}


@dataclass(frozen=True)
class Feeling:
    gesture: Gesture  # When it shows, and which emotion it is.
    strength: float
    is_mood: bool
    is_linear: bool = False


def feelings(take: ActingContext) -> list[Feeling]:
    return [*_mood_feelings(take), *_passing_feelings(take)] if take.style.emotion else []


def emotion_channels(
    take: ActingContext, felt: Sequence[Feeling], mirrored: Sequence[Feeling], length: int
) -> Channels:
    """A passing emotion takes the place of the mood. What is `mirrored` fills what is left."""
    moods, passing = (
        _strengths([f for f in felt if f.is_mood == m], length) for m in (True, False)
    )
    moods = {name: x * _mood_visibility(take, name, length) for name, x in moods.items()}
    left = 1 - np.clip(sum(passing.values()), 0, 1)
    strengths = {name: left * moods.get(name, 0) + passing.get(name, 0) for name in moods | passing}
    room = 1 - np.clip(sum(strengths.values()), 0, 1)
    for name, strength in _strengths(mirrored, length).items():
        strengths[name] = strengths.get(name, 0) + room * strength
    # Two emotions at full strength share the face; adding them up would tear it.
    scale = take.style.emotion / np.maximum(sum(strengths.values()), 1) ** 0.6
    channels: Channels = defaultdict(lambda: np.zeros(length))
    for name, strength in strengths.items():
        for channel, amount in EXPRESSIONS[name].items():
            weight = min(take.style.head, 1.5) if channel in HEAD else 1
            channels[channel] += weight * amount * scale * strength
    return channels


def add_emotion(face: Channels, emotion: Channels) -> None:
    """Add the emotion to the face. A frown or a sad slant holds back the brows' own raises."""
    frown, slant = emotion["corrugator_left"], emotion["frontalis_inner"]
    face["frontalis_inner"] *= 1 - BROWS_HELD * np.clip(frown, 0, 1)
    for arch in "frontalis_outer_left", "frontalis_outer_right":
        face[arch] *= 1 - BROWS_HELD * np.clip(np.maximum(frown, slant), 0, 1)
    for name, values in emotion.items():
        face[name] += values


def _mood_visibility(take: ActingContext, name: str, length: int) -> Floats | float:
    """A mood relaxes while its owner listens. Nobody holds a grin through another's speech."""
    if not take.company or not take.heard:
        return 1
    spans = [(turn.start, turn.end) for turn in take.company.own]
    spans += [(t.start, t.start + 1) for t in take.utterance.marks if t.mark.kind == "mood"]
    full = [
        Gesture("", start - 0.8, start - 0.2, end + 0.2, end + RELAXING_S) for start, end in spans
    ]
    least = LISTENING_SHARES.get(name, USUAL_LISTENING_SHARE)
    return least + (1 - least) * max_envelope(full, length)


def _mood_feelings(take: ActingContext) -> Iterator[Feeling]:
    """The face changes just before the words that it colours."""
    moods = [timed for timed in take.utterance.marks if timed.mark.kind == "mood"]
    last = take.utterance.duration - EASING_S - 0.02
    changes = [*(min(max(timed.start - 0.75 * EASING_S, 0.02), last) for timed in moods), last]
    for timed, start, end in zip(moods, changes, changes[1:], strict=False):
        for name, strength in timed.mark.blend.items() if end > start else ():
            gesture = Gesture("emotion", start, start + EASING_S, end, end + EASING_S, name=name)
            yield Feeling(gesture, strength, is_mood=True)


def _passing_feelings(take: ActingContext) -> Iterator[Feeling]:
    for timed in take.utterance.marks:
        if not timed.mark.spec.is_passing_look:
            continue
        is_hold, peak = timed.mark.spec.takes_time, timed.middle
        start, end = (timed.start, timed.end) if is_hold else _phrases_around(take, peak)
        for name, strength in timed.mark.blend.items():
            gesture = Gesture("emotion", start, peak, peak, end, name=name)
            yield Feeling(gesture, strength, is_mood=False, is_linear=not is_hold)


def _phrases_around(take: ActingContext, time: float) -> tuple[float, float]:
    """The phrase that an emoticon stands in, or the two that it stands between."""
    phrases = take.phrases
    start = max((p.start for p in phrases if p.start < time - 0.001), default=time - RISING_S)
    end = min((p.end for p in phrases if p.end > time + 0.001), default=time + RISING_S)
    return max(min(start, time - SHORTEST_FADE_S), 0), max(end, time + SHORTEST_FADE_S)


def _strengths(felt: Sequence[Feeling], length: int) -> dict[str, Floats]:
    times = np.arange(length) / RATE
    strengths: dict[str, Floats] = defaultdict(lambda: np.zeros(length))
    for feeling in felt:
        shown = feeling.gesture
        if feeling.is_linear:
            weight = np.interp(times, (shown.start, shown.peak, shown.end), (0, 1, 0))
        else:
            weight = max_envelope([shown], length)
        before, now = strengths[shown.name], feeling.strength * weight
        strengths[shown.name] = before + now if feeling.is_mood else np.maximum(before, now)
    return dict(strengths)
