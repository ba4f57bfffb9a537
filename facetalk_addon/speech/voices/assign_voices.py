"""Choose a voice for each person in a dialogue who has not been given one."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import cycle

from . import catalog

_SEMITONES = (0, -3, 3, -5, 5, -1.5, 1.5)  # Where several people must share a voice.
_FEMALE_NAMES = """alice amy ann anne beth carol chloe claire eleanor ellen emily erin eve grace
helen jane jill juliet julie karen kate lily liz lucy marie mary megan nancy rachel rose ruth sally
sarah sophie sue susan zoe aunt daughter girl her lady miss mom mother mrs ms mum princess queen she
sister wife witch woman""".split()
_MALE_NAMES = "dad grandpa joshua luca mr papa santa".split()


def seems_female(name: str) -> bool:
    """Guess whether a name is a woman's, by common English names and a final "a"."""
    first = next(iter(re.findall(r"[^\W\d_]+", name.casefold())), "")
    ends_in_a = len(first) > 2 and first.endswith("a")
    return first in _FEMALE_NAMES or (ends_in_a and first not in _MALE_NAMES)


def assign_voices(
    names: Sequence[str], voice: str | None, language: str, taken: Collection[str]
) -> dict[str, tuple[str | None, float]]:
    """Return a voice id and a pitch in semitones for each name, so that all sound different.

    `voice` is the one that was chosen for the whole line, and `taken` are those given to others.
    """
    if not catalog.is_built_in(catalog.choose_voice(voice, language).id):
        if voice:
            return {name: (voice, pitch) for name, pitch in zip(names, cycle(_SEMITONES))}
        free = [each.id for each in catalog.default_voices(language) if each.id not in taken]
        if len(free) >= len(names):
            return {name: (each, 0) for name, each in zip(names, free, strict=False)}
    male, female = (_built_in_voices(voice, taken, is_female=each) for each in (False, True))
    return {name: next(female if seems_female(name) else male) for name in names}


def _built_in_voices(
    voice: str | None, taken: Collection[str], *, is_female: bool
) -> Iterator[tuple[str, float]]:
    """Yield the free variants, and then all of them again and again at other pitches."""
    for lap, pitch in enumerate(cycle(_SEMITONES)):
        for variant in catalog.BUILT_IN.cast_ids(voice, is_female=is_female):
            if lap or variant not in taken:
                yield variant, pitch
