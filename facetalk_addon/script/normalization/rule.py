"""The type of a normalization rule, and the rules that several languages share."""

import re
from collections.abc import Callable, Mapping

Expansion = Callable[[re.Match[str]], str]
_WORD_ENDS = r"(?![^\W\u3400-\u9fff]|[.,:/]\d|[-'’]\w)"
_SENTENCE_GOES_ON = r"(?=[^\s\"'”’)]|[\"'”’)]* +[^A-ZÄÖÜ\s])"


class Rule:
    """A pattern of whole words, and how to read it: a function or a template, as in re.sub."""

    def __init__(self, pattern: str, reading: str | Expansion) -> None:
        self.pattern = re.compile(f"(?:{pattern}){_WORD_ENDS}")
        self.read: Expansion = reading if callable(reading) else lambda match: match.expand(reading)


def any_of(words: Mapping[str, object]) -> str:
    """Return a regex that matches any of the keys, the longest first."""
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


def table(text: str) -> dict[str, str]:
    """Parse 'a=b, c=d e' into a dict."""
    return dict(entry.strip().split("=") for entry in text.split(","))


def abbreviation_rule(readings: Mapping[str, str], *, may_end_sentence: bool) -> Rule:
    """Return a rule that spells out abbreviations, which `readings` gives without the last dot."""
    names = any_of(readings).replace(r"\.", r"\. ?")
    stop = rf"(?:\.(?!\.){_SENTENCE_GOES_ON}|(?=\.))" if may_end_sentence else r"\.(?!\.)"
    return Rule(f"({names}){stop}", lambda match: readings[match[1].replace(" ", "")])


def inflect(amount: str, names: str) -> str:
    """Return the singular or the plural for an amount, out of `names` such as 'foot/feet'."""
    one, _, many = names.partition("/")
    return one if amount == "1" else many or one


def unit_rules(number: str, names: Mapping[str, str], one: str = "1") -> list[Rule]:
    """Return rules that spell out a unit after a number, with or without a space between."""

    def joined(match: re.Match[str]) -> str:
        return f"{one if match[1] == '1' else match[1]} {inflect(match[1], names[match[2]])}"

    def apart(match: re.Match[str]) -> str:
        before = match.string[max(0, match.start() - 12) : match.start()]
        return inflect(before.split()[-1], names[match[1]])

    signs = any_of(names)
    return [Rule(f"(-?{number})({signs})", joined), Rule(rf"(?<=\d )({signs})", apart)]


def money_rules(whole: str, point: str, say: Callable[[str, str, str], str]) -> list[Rule]:
    """Return rules for a price, its sign first or last. `say` takes the sign, whole and cents."""
    amount = rf"(?P<whole>{whole})(?:{point}(?P<cents>\d\d?|-))?"

    def read(match: re.Match[str]) -> str:
        cents = (match["cents"] or "").strip("-").ljust(2, "0").lstrip("0")
        return say(match["sign"], match["whole"], cents)

    sign = "(?P<sign>[$€£¥])"
    return [Rule(f"{sign} ?{amount}", read), Rule(f"{amount} ?{sign}", read)]
