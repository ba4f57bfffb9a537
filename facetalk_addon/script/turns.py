"""Tell a dialogue from prose, and find its turns. The panel calls this, so it must stay quick."""

import re
from collections.abc import Collection
from dataclasses import dataclass

MOST_PEOPLE = 24
MOST_TITLE_LINES = 2

# A name of up to three words, a direction in brackets, and a colon that is no face, time or link.
_NAME = re.compile(
    r"(?m)^[ \t]*(?P<name>[^\W\d_][\w.'’-]{0,30}(?: #?[\w.'’-]{1,30}){0,2})(?<![-'’])"
    r" ?(?:[(（](?P<direction>[^()（）\n]{1,60})[)）] ?)?"
    r"(?:：|:(?=\s|\Z|[\[*\"“]|[^\W\d_]{2})|(?<!\d):(?=\d))"
)


@dataclass(frozen=True)
class Turn:
    """One person's turn in a dialogue. Its words are `text[start:stop]`."""

    name: str
    start: int
    stop: int
    direction: str = ""


def turns_in(text: str, known: Collection[str] = ()) -> list[Turn]:
    """Return a dialogue's turns, or an empty list for prose. `known` are names given elsewhere.

    "Note: …" may begin a line of prose, so it takes two turns to make a dialogue. Unless their
    names are in capitals, every line must have one.
    """
    named, wanted = list(_NAME.finditer(text)), {name.casefold() for name in known}
    capitals = [match for match in named if match["name"].isupper()]
    wanted |= {match["name"].casefold() for match in capitals}
    names_every_line = len(named) == len(re.findall(r"\S[^\n]*", text))
    if len(capitals) > 1 or not names_every_line:
        named = [match for match in named if match["name"].casefold() in wanted]
    given = {name.casefold() for name in known} & {match["name"].casefold() for match in named}
    if len(named) < (1 if given else 2):
        return []
    titles = len(re.findall(r"\S[^\n]*", text[: named[0].start()]))
    if titles > (MOST_TITLE_LINES if len(named) > 2 else 0):
        return []
    spelt = {match["name"].casefold(): match["name"] for match in reversed(named)}
    stops = [*(match.start() for match in named[1:]), len(text)]
    return [
        Turn(spelt[match["name"].casefold()], match.end(), stop, match["direction"] or "")
        for match, stop in zip(named, stops, strict=True)
    ]
