"""Find a table's names among a rig's, whatever their case, separators and prefixes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

FAMILY = 3  # This many of a table's names behind one prefix show that it is a prefix.
TELLING_LETTERS = 4  # A shorter name, such as "E", means nothing without its family.
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_ENDING = re.compile(r"(?i)(?:\.\d{3}|[_. -](?:div\d|hd|shape|morph|target|geo|bs))+$")
_SIDE = re.compile("(.+)(Left|Right)$")
_NOT_PREFIXES = ("upper", "fore", "top", "tweak")  # An UpperJaw is no jaw.


@dataclass(frozen=True)
class Match:
    """A rig's name that ends with a table's entry. `family` entries match behind its prefix."""

    name: str  # The rig's.
    entry: str  # The table's.
    prefix: str
    family: int

    @property
    def rank(self) -> tuple[int, int, int]:
        """A sort key that puts the likelier name first, as "jawOpen" before "fix_jawOpen"."""
        return -self.family, len(self.prefix), len(self.name)


def normalize_name(name: str) -> str:
    """Return a name in lower case, with no separators."""
    return "".join(_words(name))


def side_of(name: str) -> tuple[str, tuple[str, ...]]:
    """Split a name into its side, which is "l", "r" or empty, and its other words."""
    words = _words(name)
    sides = [word[0] for word in words if word in ("l", "r", "left", "right", "左", "右")]
    rest = tuple(word for word in words if word not in ("l", "r", "left", "right", "左", "右"))
    return {"左": "l", "右": "r"}.get(sides[0], sides[0]) if sides else "", rest


def matches(names: Iterable[str], entries: Iterable[str], *, bones: bool = False) -> list[Match]:
    """Match names to a table's entries, and return the matches with the likeliest first."""
    index = {spelling: entry for entry in entries for spelling in _spellings(entry)}
    found = {name: list(_endings(name, index, bones)) for name in names}
    families: dict[str, set[str]] = defaultdict(set)
    for entry, prefix, _ in (ending for endings in found.values() for ending in endings):
        families[prefix].add(entry)
    chosen = []
    for name, endings in found.items():
        likely = (e for e in endings if e[2] or len(families[e[1]]) >= FAMILY)
        if best := next(likely, None):
            chosen.append(Match(name, best[0], best[1], len(families[best[1]])))
    return sorted(chosen, key=lambda match: match.rank)


def _endings(name: str, index: dict[str, str], bones: bool) -> Iterator[tuple[str, str, bool]]:
    """Yield each entry that the name ends with, the prefix, and whether that alone is enough."""
    for form in dict.fromkeys((name, name if bones else _ENDING.sub("", name))):
        words = _words(form)
        whole = "".join(words)
        starts = {len("".join(words[:count])) for count in range(len(words))}
        for at in (at for at in range(len(whole)) if whole[at:] in index):
            prefix = re.sub(r"\d", "", whole[:at])  # Some rigs number their shapes.
            is_long = len(whole) - at >= TELLING_LETTERS + bool(at)
            is_telling = bones or is_long or not whole[at:].isascii()
            if not prefix.endswith(_NOT_PREFIXES):
                yield index[whole[at:]], prefix, at in starts and is_telling


def _spellings(entry: str) -> Iterator[str]:
    """Yield an entry's spellings. A bar parts them, and a last Left may be L, or come first."""
    for spelling in entry.split("|"):
        yield normalize_name(spelling)
        if sided := _SIDE.match(spelling):
            stem, side = normalize_name(sided[1]), sided[2].lower()
            yield from (stem + side[0], side + stem, side[0] + stem)


@lru_cache(maxsize=8192)
def _words(name: str) -> tuple[str, ...]:
    return tuple(word.lower() for word in _WORD.findall(unicodedata.normalize("NFKC", name)))
