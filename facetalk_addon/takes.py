"""Mix takes of a line. Each seed gives another take of the same speech."""

from collections.abc import Mapping
from dataclasses import replace

from .motion.animate_face import animate_face
from .motion.performance import Performance
from .rigs.controls import LinePart, part_of
from .settings import Settings


def with_takes(
    acted: Performance, settings: Settings, seeds: Mapping[LinePart, int]
) -> Performance:
    """Return the performance with some parts of the face, such as "brows", from other takes."""
    if acted.is_captured:
        return acted
    channels = dict(acted.channels)
    for seed in set(seeds.values()) - {settings.seed}:
        take = replace(settings, seed=seed)
        other = animate_face(acted.utterance, take, acted.fps, acted.company)
        channels |= {n: x for n, x in other.channels.items() if seeds.get(part_of(n)) == seed}
    return replace(acted, channels=channels)
