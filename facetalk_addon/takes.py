"""Act one face with a line's settings. Each seed gives another take of the same speech."""

from collections.abc import Mapping
from dataclasses import replace

from .motion.animate_face import animate_face
from .motion.conversation import Conversation
from .motion.performance import Performance
from .rigs.controls import part_of
from .settings import Settings, style_of
from .speech.utterance import Utterance


def act_take(
    utterance: Utterance, settings: Settings, fps: float, conversation: Conversation | None
) -> Performance:
    """Act an utterance with the settings' seed, in the style of the person whose part it is."""
    style, mood = style_of(settings, conversation.name if conversation else ""), settings.voice_mood
    return animate_face(utterance, style, settings.seed, fps, voice_mood=mood, company=conversation)


def with_takes(acted: Performance, settings: Settings, seeds: Mapping[str, int]) -> Performance:
    """Return the performance with some parts of the face, such as "brows", from other takes."""
    if acted.is_captured:
        return acted
    channels = dict(acted.channels)
    for seed in set(seeds.values()) - {settings.seed}:
        other = act_take(acted.utterance, replace(settings, seed=seed), acted.fps, acted.company)
        channels |= {n: x for n, x in other.channels.items() if seeds.get(part_of(n)) == seed}
    return replace(acted, channels=channels)
