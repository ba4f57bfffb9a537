"""A voice for each person in a dialogue who has not been given one."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import count

from ..espeak import languages
from . import catalog

_VARIANTS = {True: ("female", "f2", "f1"), False: ("male", "m3", "m1")}
_SEMITONES = (0, -3, 3, -5, 5, -1.5, 1.5)  # Where several people must share a voice.
_SHE = """alice amy ann anne beth carol chloe claire eleanor ellen emily erin eve grace helen jane
jill juliet julie karen kate lily liz lucy marie mary megan nancy rachel rose ruth sally sarah
sophie sue susan zoe aunt daughter girl her lady miss mom mother mrs ms mum princess queen she
sister wife witch woman""".split()
_HE = "dad grandpa joshua luca mr papa santa".split()


def seems_female(name: str) -> bool:
    """Only a guess, by common English names and a final "a". The user's casting overrules it."""
    first = next(iter(re.findall(r"[^\W\d_]+", name.casefold())), "")
    return first in _SHE or (len(first) > 2 and first.endswith("a") and first not in _HE)


def assign_voices(
    names: Sequence[str], voice: str | None, language: str, taken: Collection[str]
) -> dict[str, tuple[str | None, float]]:
    """For each name, a voice and semitones. `voice` is the one that was chosen for everybody."""
    best = catalog.speaker(voice, language)
    if not voice and not isinstance(best, str):
        free = [each for each in catalog.neural_for(language) if each not in taken]
        if len(free) >= len(names):
            return {name: (each, 0) for name, each in zip(names, free, strict=False)}
    elif not isinstance(best, str):
        return {name: (voice, _SEMITONES[n % len(_SEMITONES)]) for n, name in enumerate(names)}
    dialect = languages.split_voice(voice)[0]
    offers = {is_female: _built_in(dialect, is_female, taken) for is_female in _VARIANTS}
    return {name: next(offers[seems_female(name)]) for name in names}


def _built_in(
    dialect: str | None, is_female: bool, taken: Collection[str]
) -> Iterator[tuple[str, float]]:
    for lap in count():
        for variant in _VARIANTS[is_female]:
            voice = f"espeak:{dialect}+{variant}" if dialect else f"espeak:{variant}"
            if lap or voice not in taken:
                yield voice, _SEMITONES[lap % len(_SEMITONES)]
