"""Live Link Face's CSV: the 52 ARKit shapes, then head and eye angles in radians."""

import csv
import re
from array import array
from itertools import chain
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...limits import check_time
from ...motion.capture import from_capture
from ...motion.channels import GAZE, HEAD
from ...motion.performance import Channels, Performance
from ...rigs import from_arkit, to_arkit
from ...rigs.retarget.aim import aim, gaze_of
from ..registry import TAKE_HEADER, ReadOptions
from ..text import fields
from . import timecodes

_ANGLES = [
    part + turn for part in ("Head", "LeftEye", "RightEye") for turn in ("Yaw", "Pitch", "Roll")
]
COLUMNS = [shape[0].upper() + shape[1:] for shape in to_arkit.SHAPES] + _ANGLES
_NAMES = {name.lower(): name for name in (*to_arkit.SHAPES, *_ANGLES)}
MOST_WEIGHT = 4  # An angle in radians is less too.


def write(performance: Performance, path: Path) -> None:
    count = performance.frame_count
    head, eyes = map(np.radians, aim(performance))
    angles = {"pitch": eyes[:, 0], "yaw": eyes[:, 1]}
    channels = performance.on_frames()
    weights = to_arkit.weights(channels, count) | performance.sampled(performance.shapes)
    for shape, look in to_arkit.LOOKS.items():
        weights[shape] = look.weight(angles[look.angle], channels[look.blink])
    still = np.zeros(count)
    columns = [weights.get(shape, still) for shape in to_arkit.SHAPES]
    columns += [head[:, 1], head[:, 0], head[:, 2], *[angles["yaw"], angles["pitch"], still] * 2]
    row = f"%s,{len(COLUMNS)}" + ",%.5f" * len(COLUMNS) + "\n"
    with path.open("w", encoding="ascii", newline="") as file:
        file.write(",".join(["Timecode", "BlendShapeCount", *COLUMNS]) + "\n")
        for frame, values in enumerate(np.round(columns, 5).T + 0):
            file.write(row % (timecodes.timecode(frame, performance.fps), *values.tolist()))


def read(text: str, options: ReadOptions) -> Performance:
    """Read a take as motion. Its first row is time zero."""
    seconds, frames, columns = _read_table(text)
    times = timecodes.row_times(seconds, frames, options.fps)
    if times.min() < 0 or (np.diff(times) < -1).any():
        raise InputError("The take's timecodes go backward. Sort its rows, or split it into takes.")
    check_time(times.max(), "The take")
    kept = times > np.r_[-1, np.maximum.accumulate(times)[:-1]]  # The app may repeat a row.
    columns = {name: values[kept] for name, values in columns.items()}
    count = int(kept.sum())
    shapes = {n: x.clip(0, 1) for n, x in columns.items() if n not in (*_ANGLES, *to_arkit.LOOKS)}
    turns = (columns.get(f"Head{turn}", np.zeros(count)) for turn in ("Pitch", "Yaw", "Roll"))
    head = np.degrees(np.stack(list(turns), axis=1))
    eyes = np.degrees([_eye_angles(columns, angle, count) for angle in ("pitch", "yaw")]).T
    angles = dict(zip((*HEAD, *GAZE), (*head.T, *gaze_of(head, eyes).T), strict=True))
    channels = from_arkit.contractions(shapes, count) | angles
    return from_capture(times[kept], channels, options.fps, shapes)


def _eye_angles(columns: Channels, angle: str, count: int) -> Floats:
    """Return the eyes' pitch or yaw, with its sign made to agree with the eyeLook shapes."""
    # The app's angles count down and to the right, and ours do not.
    looks = [(name, look) for name, look in to_arkit.LOOKS.items() if look.angle == angle]
    still = np.zeros(count)
    shown = sum((columns.get(name, still) * look.full_rad / 2 for name, look in looks), still)
    titles = (f"{side}Eye{angle.title()}" for side in ("Left", "Right"))
    own = [columns[title] for title in titles if title in columns]
    turned: Floats = sum(own, still) / max(len(own), 1)
    return turned * (-1 if turned @ shown < 0 else 1) if turned.any() else shown


def _read_table(text: str) -> tuple[Floats, Floats, Channels]:
    """Return the rows' seconds and frames, and each known column, in any spreadsheet's layout."""
    rows = fields.numbered_lines(text)
    found = (line for _, line in rows if re.match(TAKE_HEADER, line, re.IGNORECASE))
    header = next(found, "")
    separator = max(",;\t|", key=header.count)
    titles = [re.sub(r"[\W_]", "", title).lower() for title in header.split(separator)]
    places = {_NAMES[title]: place for place, title in enumerate(titles) if title in _NAMES}
    if "timecode" not in titles or not places.keys() & set(to_arkit.SHAPES):
        raise InputError("The take has no ARKit columns, such as JawOpen. Record it in ARKit mode.")
    values, clock = array("d"), titles.index("timecode")
    needed = max(clock, *places.values()) + 1
    for where, line in rows:
        cells = line.split(separator) if '"' not in line else _split_quoted(line, separator, where)
        if line == header:
            continue
        if len(cells) < needed or any(map(str.strip, cells[len(titles) :])):
            raise InputError(
                f"{where} has {len(cells)} values, and the header {len(titles)}. Export it again."
            )
        numbers = _numbers([cells[place] for place in places.values()], where)
        values.extend(chain(timecodes.parse_timecode(cells[clock], where), numbers))
    if not values:
        raise InputError("The take has no rows. Export it again.")
    seconds, frames, *columns = np.reshape(values, (-1, len(places) + 2)).T
    return seconds, frames, dict(zip(places, columns, strict=True))


def _split_quoted(line: str, separator: str, where: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(f"{where} is no row of a take. Export it again.") from None


def _numbers(cells: list[str], where: str) -> list[float]:
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        numbers = [fields.parse_number(cell, where) for cell in cells]
    for value in numbers:
        if not abs(value) <= MOST_WEIGHT:
            raise InputError(f"{where}: {value:g} is no weight or angle. Give 0 to 1, and radians.")
    return numbers
