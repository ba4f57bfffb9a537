"""Praat's TextGrid, long or short. Like Praat, this reads the values and passes over the labels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ...motion.performance import Performance
from ...speech.imported.alphabets import is_silence, phones_of
from ...speech.imported.labels import Label, Timing, chosen_speakers, sort_without_overlaps
from ..registry import ReadOptions
from ..text import fields

_VALUE = re.compile(
    r'"(?P<text>(?:[^"]++|"")*+)"|\[[^\]\n]{0,20}\]|![^\n]*|(?P<open>")'
    r'|(?<![^\s=])(?P<number>[-+−.,]?\d[^\s"!]*)'
)
# As the Montreal Forced Aligner, MAUS and people name them, in a few languages.
_ROLES = {
    "phones": r"(?:ph[o]?n|fon|laut|seg)[^\W\d]*|mau|ipa|sampa",
    "words": r"w(?:o|ö)rd?[^\W\d]*|wrd|ort(?:-mau|ho[^\W\d]*)?|mots?|palabras?|tokens?[^\W\d]*",
}
LONGEST_PHONE_S = 0.16  # The median, in a tier that is not named for what it holds.


@dataclass(frozen=True)
class _Tier:
    name: str
    labels: list[Label]


class _ValueReader:
    def __init__(self, text: str) -> None:
        self._text, self._line, self._at = text, 1, 0
        self._found = (m for m in _VALUE.finditer(text) if m.lastgroup)

    def _next(self, kind: str) -> tuple[str, str]:
        match = next(self._found, None)
        if match is None or match["open"]:
            raise InputError("The TextGrid is cut short, or a quote is not closed. Save it again.")
        self._line += self._text.count("\n", self._at, match.start())
        self._at, where = match.start(), f"Line {self._line}"
        if match.lastgroup != kind:
            raise InputError(f"{where}: the TextGrid should have a {kind} here. Save it again.")
        return match[kind], where

    def text(self) -> str:
        return self._next("text")[0].replace('""', '"')

    def seconds(self) -> float:
        """Read the next time. Praat allows one before zero, which becomes zero."""
        value, where = self._next("number")
        return fields.parse_seconds(value, where) if fields.parse_number(value, where) > 0 else 0.0

    def count(self) -> range:
        fields.check_count(count := int(fields.parse_number(*self._next("number"))), "intervals")
        return range(count)

    def finish(self) -> None:
        if next(self._found, None):
            raise InputError(
                f"Line {self._line}: more follows than the TextGrid's sizes say. Correct them."
            )


def read(text: str, options: ReadOptions) -> Timing:
    values = _ValueReader(fields.straighten_quotes(text))
    _, kind = values.text(), values.text()
    if kind.casefold() != "textgrid":
        raise InputError(f"This Praat file holds a {kind[:30]}, not a TextGrid. Save the TextGrid.")
    _, duration = values.seconds(), values.seconds()
    tiers = [_read_tier(values) for _ in (values.count() if "<absent>" not in text[:300] else ())]
    values.finish()
    roles = _roles([tier for tier in tiers if any(not is_silence(x.text) for x in tier.labels)])
    chosen = chosen_speakers((who for who, _ in roles), options.speaker)
    phones = [
        p for who in chosen for p in phones_of(roles.get((who, "phones"), []), options.language)
    ]
    labels = (label for who in chosen for label in roles.get((who, "words"), []))
    # A label's further lines are notes, such as the part of speech.
    words = [Label(x.text.strip().partition("\n")[0], x.start, x.end) for x in labels]
    return Timing(phones, [word for word in words if not is_silence(word.text)], duration)


def _read_tier(values: _ValueReader) -> _Tier:
    """Read the next tier. A tier of points is read past, and gives no labels."""
    kind, name, _, _ = values.text(), values.text(), values.seconds(), values.seconds()
    if kind.casefold() != "intervaltier":
        for _ in values.count():
            values.seconds(), values.text()
        return _Tier(name, [])
    items = [(values.seconds(), values.seconds(), values.text()) for _ in values.count()]
    for start, end, label in items:
        if end < start:
            raise InputError(
                f"'{label[:20]}' ends at {end:g} s, before it starts. Correct its times."
            )
    return _Tier(name, [Label(label, start, end) for start, end, label in items])


def _roles(tiers: list[_Tier]) -> dict[tuple[str, str], list[Label]]:
    """Return the labels by speaker and by "words" or "phones", from names like "Anna - words"."""
    found: dict[tuple[str, str], list[Label]] = {}
    others = []
    for tier in tiers:
        who, _, name = tier.name.strip(' "').rpartition(" - ")
        role = next((r for r, names in _ROLES.items() if re.fullmatch(f"(?i){names}", name)), None)
        if role:
            found.setdefault((who, role), tier.labels)
        else:
            others.append(tier.labels)
    others.sort(key=lambda labels: -len(labels))
    for labels in others if len(found) < 2 else ():
        role = "phones" if _are_phones(labels) else "words"
        found.setdefault((next(iter(found), ("",))[0], role), labels)
    if not found:
        raise InputError(
            "The TextGrid has no labelled intervals. Add a tier of words or of phones."
        )
    return found


def _are_phones(labels: list[Label]) -> bool:
    said = [label for label in labels if not is_silence(label.text)]
    lengths = sorted(label.end - label.start for label in said)
    is_short = sum(len(label.text.strip()) <= 3 for label in said) >= 0.9 * len(said)
    return is_short and lengths[len(said) // 2] <= LONGEST_PHONE_S


def write(performance: Performance, path: Path) -> None:
    utterance = performance.utterance
    words = [Label(w.word.text, w.start, w.end) for w in utterance.words if w.word.text]
    end = round(max([performance.duration, *(p.end for p in utterance.phones[-1:])]), 6)
    tiers = {"words": words, "phones": [Label(p.ipa, p.start, p.end) for p in utterance.phones]}
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0"]
    lines += [f"xmax = {end}", "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, labels) in enumerate(tiers.items(), 1):
        whole = list(_without_gaps(labels, end))
        own = ['class = "IntervalTier"', f'name = "{name}"', "xmin = 0", f"xmax = {end}"]
        own.append(f"intervals: size = {len(whole)}")
        for count, label in enumerate(whole, 1):
            quoted = label.text.replace('"', '""')
            own += [f"intervals [{count}]:", f"    xmin = {label.start:.6f}"]
            own += [f"    xmax = {label.end:.6f}", f'    text = "{quoted}"']
        lines += [f"    item [{number}]:", *(f"        {line}" for line in own)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="")


def _without_gaps(labels: Sequence[Label], end: float) -> Iterator[Label]:
    time, rounded = 0.0, (Label(x.text, round(x.start, 6), round(x.end, 6)) for x in labels)
    for label in sort_without_overlaps(rounded):
        if label.start > time:
            yield Label("", time, label.start)
        yield label
        time = label.end
    if end > time:
        yield Label("", time, end)
