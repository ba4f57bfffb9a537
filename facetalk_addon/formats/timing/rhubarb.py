"""Rhubarb Lip Sync's mouth cues, as TSV, JSON or XML."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from ...motion.performance import Performance
from ...speech.imported.labels import Label, Timing
from ..registry import ReadOptions
from ..text import fields
from . import mouth_cues
from .moho import LAST_S

_RawCue = tuple[str, object, object, object]  # Its place in the file, its mouth, start and end.


def read(text: str, options: ReadOptions) -> Timing:
    first = text.lstrip()[:1]
    if first not in ("<", "{"):
        keys = list(_rows(text))
        end = max((time for _, _, time in keys), default=0)
        return mouth_cues.to_timing(keys, mouth_cues.hold_cues(keys, end + LAST_S), end, "rhubarb")
    keys, labels = [], []
    for where, name, *times in _xml(text) if first == "<" else _json(text):
        start, end = (fields.parse_seconds(time, where) for time in times)
        if end < start:
            raise InputError(f"{where}: the cue ends before it starts. Correct its times.")
        keys.append((where, str(name).strip(), start))
        labels.append(Label(str(name).strip(), start, end))
    return mouth_cues.to_timing(keys, labels, max((x.end for x in labels), default=0), "rhubarb")


def _rows(text: str) -> Iterator[mouth_cues.MouthCue]:
    """Yield the cues of a TSV, skipping any title or header that a spreadsheet put on top."""
    has_begun = False
    for where, line in fields.numbered_lines(text):
        row = re.fullmatch(
            r"""[,;]*["']?([-+]?[\d.]+(?:,\d+)?(?:[eE][-+]?\d+)?)[\s,;"']+(\w+)[\s,;"']*""", line
        )
        if row:
            has_begun = True
            yield where, row[2], fields.parse_seconds(row[1], where)
        elif has_begun:
            raise InputError(f"{where}: write seconds and a mouth, as in '0.25 B'.")


def _json(text: str) -> Iterator[_RawCue]:
    for where, cue in fields.json_records(fields.json_object(text), "mouthCues"):
        yield where, cue.get("value"), cue.get("start"), cue.get("end")


def _xml(text: str) -> Iterator[_RawCue]:
    from ...script.ssml.safe_xml import attributes, name_of, parse_xml

    for cue in parse_xml(text, roots="rhubarbResult").iter("{*}*"):
        if name_of(cue) == "mouthcue":
            given = attributes(cue)
            yield f"Line {cue.sourceline}", cue.text, given.get("start"), given.get("end")


def write(performance: Performance, path: Path) -> None:
    """Write the mouth cues as TSV. The last line marks the end."""
    shown = {f"{time:.2f}": name for time, name in mouth_cues.mouth_changes(performance, "rhubarb")}
    shown[f"{max(performance.duration, *map(float, shown)):.2f}"] = "X"
    lines = (f"{time}\t{name}\n" for time, name in shown.items())
    path.write_text("".join(lines), encoding="ascii", newline="")
