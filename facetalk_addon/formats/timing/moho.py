"""Moho's switch data: a frame and a mouth on each line. It does not say its frame rate."""

import re
from pathlib import Path

from ...errors import InputError
from ...limits import check_time
from ...motion.performance import Performance
from ...speech.imported.labels import Timing
from ..registry import ReadOptions
from ..text import fields
from . import mouth_cues

LAST_S = 0.2  # For a last mouth that no rest follows.


def read(text: str, options: ReadOptions) -> Timing:
    """Read the mouths as timed phones. Frame 1 is time zero, and so is Papagayo's frame 0."""
    if not re.match(r"\W*MohoSwitch\d", text, re.IGNORECASE):
        raise InputError("Its first line should be MohoSwitch1. Export it again.")
    keys = []
    for where, line in list(fields.numbered_lines(text))[1:]:
        parts = re.findall(r'[-+\d.]+(?:,\d+)?|[^\s,;"]+', line)
        if len(parts) != 2:
            raise InputError(f"{where}: write a frame and a mouth, as in '12 MBP'.")
        time = check_time(max(fields.parse_number(parts[0], where) - 1, 0) / options.fps, where)
        keys.append((where, parts[1], time))
    end = max((time for _, _, time in keys), default=0)
    return mouth_cues.to_timing(keys, mouth_cues.hold_cues(keys, end + LAST_S), end, "blair")


def write(performance: Performance, path: Path) -> None:
    shown = {
        round(t * performance.fps) + 1: name
        for t, name in mouth_cues.mouth_changes(performance, "blair")
    }
    lines = ["MohoSwitch1", *(f"{frame} {name}" for frame, name in shown.items())]
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="")
