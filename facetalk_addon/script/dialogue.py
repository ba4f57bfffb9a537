"""Parse several people's turns into one Script, in which each word and mark has its speaker."""

import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..errors import InputError, warn
from ..limits import check_letters
from . import parse_marks
from .parse import is_markup, read_tokens
from .plain_text import TextReader, describe_position
from .script import Delivery, Ending, Mark, Script, Token, Word, assemble
from .turns import Turn

# The gap after a turn, by how it ends. An answer comes soon, and a trailing off is waited for.
GAPS_S = {Ending.QUESTION: 0.32, Ending.EXCLAMATION: 0.3, Ending.HESITATION: 0.7}
USUAL_GAP_S, CUT_OFF_S, GAP_SPREAD = 0.42, 0.06, 0.3
WORDLESS_S = 0.8  # For a turn that is only a nod or a look.

CastVoices = Mapping[str, Delivery]


def parse(
    text: str, turns: Sequence[Turn], cast: CastVoices, *, may_switch: bool, join_lines: bool
) -> Script:
    """Return the Script for a dialogue whose turns have been found, with a gap after each turn."""
    check_letters(len(text))
    if len(text[: turns[0].start].strip().splitlines()) > 1:
        message = "What stands above the first name is taken for a title, and is not said."
        warn([message])
    tokens: list[Token] = []
    for turn, own in zip(turns, read_turns(text, turns, cast, may_switch=may_switch), strict=True):
        own = [token for token in own if not (join_lines and token is Ending.LINE)]
        tokens += _end_turn(own, text[turn.start : turn.stop].strip(), is_last=turn is turns[-1])
    script = assemble(tokens)
    if not script.has_words:
        raise InputError("Nobody in the dialogue says anything. Add words after a name.")
    return script


def read_turns(
    text: str, turns: Sequence[Turn], cast: CastVoices, *, may_switch: bool
) -> list[list[Token]]:
    """Return the tokens of each turn. A mood lasts into the same person's next turn."""
    readers = {name: TextReader(may_switch, text) for name in cast}
    found = []
    for turn in turns:
        tokens: list[Token] = list(_direction_marks(turn, text, cast))
        reader, delivery = readers[turn.name], cast[turn.name]
        if is_markup(own := text[turn.start : turn.stop]):
            tokens += read_tokens(TextReader(may_switch, own, reader.mood), delivery)
        else:
            tokens += reader.read_span(text, turn.start, turn.stop, delivery)
        found.append([replace(t, speaker=turn.name) if isinstance(t, Mark) else t for t in tokens])
    for reader in readers.values():
        reader.finish()
    return found


def _direction_marks(turn: Turn, text: str, cast: CastVoices) -> Iterator[Mark]:
    """Yield the marks in a direction such as "ANNA (to Bob, sad):". The rest of it is ignored."""
    for part in re.split("[,;]", turn.direction):
        if to := re.fullmatch(r"(?i)\s*to\s+(.+?)\s*", part):
            if name := next((n for n in cast if n.casefold() == to[1].casefold()), None):
                yield Mark("address", name=name)
            elif near := parse_marks.closest_match(to[1], map(str.lower, cast), 0.6):
                where = describe_position(text, turn.start).partition(",")[0]
                raise InputError(f"{where}: nobody is called '{to[1]}'. Did you mean '{near}'?")
        elif part.strip():
            with suppress(parse_marks.MarkError):
                yield parse_marks.parse_bracket(part)


def _end_turn(tokens: list[Token], written: str, *, is_last: bool) -> Iterator[Token]:
    """Yield a turn's tokens, then a full stop if it lacks one, and the gap before the next turn."""
    yield from tokens
    last = max((n for n, token in enumerate(tokens) if isinstance(token, Word)), default=None)
    if last is None:
        yield Mark("pause", seconds=WORDLESS_S)
        return
    ending = max((t for t in tokens[last:] if isinstance(t, Ending)), default=Ending.LINE)
    is_cut_off = written.endswith(("--", "—", "–"))
    if ending <= Ending.COMMA and not is_cut_off:
        yield Ending.STATEMENT
    gap = CUT_OFF_S if is_cut_off else GAPS_S.get(ending, USUAL_GAP_S)
    # The gap varies with the words alone, so that neither a new take nor another turn changes it.
    variation = zlib.crc32(written.encode(errors="ignore")) / 2**31 - 1
    if not is_last:
        yield Mark("pause", seconds=gap * (1 + GAP_SPREAD * variation))
