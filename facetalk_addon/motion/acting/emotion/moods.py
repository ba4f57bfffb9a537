"""Work out when each emotion shows and how strongly, and add its expression to the face."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ....arrays import Floats
from ....speech.build import RISING_S
from ....speech.utterance import RATE
from ...channels import HEAD
from ...performance import Channels, Gesture
from ...signals import max_envelope
from ..context import ActingContext, mood_marks
from .expressions import EXPRESSIONS

EASING_S = 0.4  # From one mood to the next.
BROWS_HELD = 0.8
SHORTEST_FADE_S = 0.3
RELAXING_S, USUAL_LISTENING_SHARE = 1.9, 0.6
LISTENING_SHARES = {"surprised": 0.1, "kidding": 0.25, "happy": 0.3}


@dataclass(frozen=True)
class Feeling:
    """One showing of an emotion. The gesture has its times, and its `name` is the emotion."""

    gesture: Gesture
    strength: float
    source: Literal["mood", "passing", "mirrored"]
    is_linear: bool = False  # It rises and falls in straight lines, without easing.


def feelings(context: ActingContext) -> list[Feeling]:
    """Return the moods and passing looks that the script's marks ask for."""
    return [*_mood_feelings(context), *_passing_feelings(context)] if context.style.emotion else []


def _emotion_channels(context: ActingContext, felt: Sequence[Feeling]) -> Channels:
    """Return the feelings' curves. A passing look displaces the mood; mirroring fills the rest."""
    moods, passing, mirrored = (
        _strengths([feeling for feeling in felt if feeling.source == source], context.length)
        for source in ("mood", "passing", "mirrored")
    )
    moods = {name: x * _mood_visibility(context, name) for name, x in moods.items()}
    left = 1 - np.clip(sum(passing.values()), 0, 1)
    strengths = {name: left * moods.get(name, 0) + passing.get(name, 0) for name in moods | passing}
    room = 1 - np.clip(sum(strengths.values()), 0, 1)
    for name, strength in mirrored.items():
        strengths[name] = strengths.get(name, 0) + room * strength
    # Two emotions at full strength share the face; adding them up would tear it.
    scale = context.style.emotion / np.maximum(sum(strengths.values()), 1) ** 0.6
    channels: Channels = defaultdict(lambda: np.zeros(context.length))
    for name, strength in strengths.items():
        for channel, amount in EXPRESSIONS[name].items():
            weight = min(context.style.head, 1.5) if channel in HEAD else 1
            channels[channel] += weight * amount * scale * strength
    return channels


def add_emotion(context: ActingContext, face: Channels, felt: Sequence[Feeling]) -> None:
    """Add the feelings to the face. A frown or a sad slant holds back the brows' own raises."""
    emotion = _emotion_channels(context, felt)
    frown, slant = emotion["corrugator_left"], emotion["frontalis_inner"]
    face["frontalis_inner"] *= 1 - BROWS_HELD * np.clip(frown, 0, 1)
    for arch in "frontalis_outer_left", "frontalis_outer_right":
        face[arch] *= 1 - BROWS_HELD * np.clip(np.maximum(frown, slant), 0, 1)
    for name, values in emotion.items():
        face[name] += values


def _mood_visibility(context: ActingContext, name: str) -> Floats | float:
    """Return how much of a mood shows on each sample. It relaxes while its owner listens."""
    if not context.conversation or not context.others_turns:
        return 1
    spans = [(turn.start, turn.end) for turn in context.conversation.own_turns]
    spans += [(timed.start, timed.start + 1) for timed in mood_marks(context.utterance)]
    full = [Gesture("", a - 0.8, a - 0.2, b + 0.2, b + RELAXING_S) for a, b in spans]
    least = LISTENING_SHARES.get(name, USUAL_LISTENING_SHARE)
    return least + (1 - least) * max_envelope(full, context.length)


def _mood_feelings(context: ActingContext) -> Iterator[Feeling]:
    """Yield each mood, from just before the words that it colours until the next mood."""
    moods = mood_marks(context.utterance)
    last = context.utterance.duration - EASING_S - 0.02
    changes = [*(min(max(timed.start - 0.75 * EASING_S, 0.02), last) for timed in moods), last]
    for timed, start, end in zip(moods, changes, changes[1:], strict=False):
        for name, strength in timed.mark.blend.items() if end > start else ():
            gesture = Gesture("emotion", start, start + EASING_S, end, end + EASING_S, name=name)
            yield Feeling(gesture, strength, "mood")


def _passing_feelings(context: ActingContext) -> Iterator[Feeling]:
    """Yield the expression of each emoticon, and of each hold."""
    for timed in context.utterance.marks:
        if not timed.mark.spec.is_passing_look:
            continue
        is_hold, peak = timed.mark.spec.takes_time, timed.middle
        start, end = (timed.start, timed.end) if is_hold else _phrases_around(context, peak)
        for name, strength in timed.mark.blend.items():
            gesture = Gesture("emotion", start, peak, peak, end, name=name)
            yield Feeling(gesture, strength, "passing", is_linear=not is_hold)


def _phrases_around(context: ActingContext, time: float) -> tuple[float, float]:
    """Return the span of the phrase that an emoticon is in, or of the two that it is between."""
    phrases = context.phrases
    start = max((p.start for p in phrases if p.start < time - 0.001), default=time - RISING_S)
    end = min((p.end for p in phrases if p.end > time + 0.001), default=time + RISING_S)
    return max(min(start, time - SHORTEST_FADE_S), 0), max(end, time + SHORTEST_FADE_S)


def _strengths(felt: Sequence[Feeling], length: int) -> dict[str, Floats]:
    """Return each emotion's strength on each sample. Passing looks that overlap do not add up."""
    times = np.arange(length) / RATE
    strengths: dict[str, Floats] = defaultdict(lambda: np.zeros(length))
    for feeling in felt:
        shown = feeling.gesture
        if feeling.is_linear:
            weight = np.interp(times, (shown.start, shown.peak, shown.end), (0, 1, 0))
        else:
            weight = max_envelope([shown], length)
        before, now = strengths[shown.name], feeling.strength * weight
        is_passing = feeling.source == "passing"
        strengths[shown.name] = np.maximum(before, now) if is_passing else before + now
    return dict(strengths)
