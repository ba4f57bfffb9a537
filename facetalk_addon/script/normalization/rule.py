"""A way to read a stretch of text, and the kinds that several languages share."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

Expansion = Callable[[re.Match[str]], str]
SPACE = " "  # Hard spaces have been made plain.
AFTER_NUMBER = rf"(?<=\d{SPACE})"
_WORD_ENDS = r"(?![^\W\u3400-\u9fff]|[.,:/]\d|[-'’]\w)"
_SENTENCE_GOES_ON = r"(?=[^\s\"'”’)]|[\"'”’)]* +[^A-ZÄÖÜ\s])"


@dataclass(frozen=True)
class Rule:
    pattern: re.Pattern[str]
    read: Expansion


def rule(pattern: str, reading: str | Expansion) -> Rule:
    """A reading that is text may name groups of the pattern, as in re.sub."""
    read = reading if callable(reading) else lambda match: match.expand(reading)
    return Rule(re.compile(f"(?:{pattern}){_WORD_ENDS}"), read)


def any_of(words: Mapping[str, object]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


def table(text: str) -> dict[str, str]:
    """'a=b, c=d e' as a dict."""
    return dict(entry.strip().split("=") for entry in text.split(","))


def abbreviation_rule(readings: Mapping[str, str], *, may_end_sentence: bool) -> Rule:
    """Each is given without its last full stop. Titles never end a sentence; 'etc.' may."""
    names = any_of(readings).replace(r"\.", rf"\.{SPACE}?")
    stop = rf"(?:\.(?!\.){_SENTENCE_GOES_ON}|(?=\.))" if may_end_sentence else r"\.(?!\.)"
    return rule(f"({names}){stop}", lambda match: readings[re.sub(SPACE, "", match[1])])


def inflect(amount: str, names: str) -> str:
    """`names` is the singular and the plural, with a slash between them if they differ."""
    one, _, many = names.partition("/")
    return one if amount == "1" else many or one


def unit_rules(number: str, names: Mapping[str, str], one: str = "1") -> list[Rule]:
    def joined(match: re.Match[str]) -> str:
        return f"{one if match[1] == '1' else match[1]} {inflect(match[1], names[match[2]])}"

    def apart(match: re.Match[str]) -> str:
        before = match.string[max(0, match.start() - 12) : match.start()]
        return inflect(before.split()[-1], names[match[1]])

    signs = any_of(names)
    return [rule(f"(-?{number})({signs})", joined), rule(f"{AFTER_NUMBER}({signs})", apart)]


def money_rules(whole: str, point: str, say: Callable[[str, str, str], str]) -> list[Rule]:
    """`say` takes the sign, the whole amount and the two digits after the point, if any."""
    amount = rf"(?P<whole>{whole})(?:{point}(?P<cents>\d\d?|-))?"

    def read(match: re.Match[str]) -> str:
        cents = (match["cents"] or "").strip("-").ljust(2, "0").lstrip("0")
        return say(match["sign"], match["whole"], cents)

    sign = "(?P<sign>[$€£¥])"
    return [rule(f"{sign}{SPACE}?{amount}", read), rule(f"{amount}{SPACE}?{sign}", read)]
