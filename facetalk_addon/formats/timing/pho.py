"""MBROLA's .pho: on each line a SAMPA phone, its milliseconds, and pitch points within it."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from ...limits import check_time
from ...motion.performance import Performance
from ...speech.imported.alphabets import phones_of, to_sampa_phones
from ...speech.imported.labels import Label, Timing, sort_without_overlaps
from ...speech.utterance import RATE, Phone, Utterance
from ..registry import ReadOptions
from ..text import fields

HIGHEST_HZ = 2000
PITCH_PERCENTS = (10, 50, 90)
_RATIO = re.compile(r";;\s*([TF])\s*=\s*(\S+)")  # With one semicolon, it is only a comment.


def read(text: str, options: ReadOptions) -> Timing:
    labels: list[Label] = []
    pitch: list[tuple[float, float]] = []
    time, ratios = 0.0, {"T": 1.0, "F": 1.0}
    for where, line in fields.numbered_lines(text):
        if ratio := _RATIO.match(line):
            ratios[ratio[1]] = fields.parse_number(ratio[2], where)
        symbol, *rest = line.partition(";")[0].split(maxsplit=1) or ["#"]
        if symbol == "#" and not rest:  # It tells MBROLA to flush its output.
            continue
        length, points = _numbers("".join(rest), where)
        length = check_time(length / 1000 * ratios["T"], where)
        pitch += ((time + length * share, hertz * ratios["F"]) for share, hertz in points)
        labels.append(Label(symbol, time, time := check_time(time + length, where)))
    if not labels:
        raise InputError("The file lists no phones. Export it again.")
    voiced = [point for point in pitch if point[1] > 0]
    return Timing(phones_of(labels, options.language), duration=time, pitch=voiced)


def _numbers(text: str, where: str) -> tuple[float, list[tuple[float, float]]]:
    """Return a line's milliseconds and pitch points. Commas may part numbers or mark decimals."""
    text = re.sub(r"\(\s*([^\s,()]+)\s*,([^()]*)\)", r" \1 \2 ", text[:20000])
    parts = re.sub(r"[()]|,(?!\d)", " ", text).split()
    if len(parts) % 2 == 0:
        parts = parts[:1] + " ".join(parts[1:]).replace(",", " ").split()
    if len(parts) % 2 == 0:
        raise InputError(
            f"{where}: write a phone, its milliseconds, and pairs of percent and hertz."
        )
    length, *rest = (fields.parse_number(part, where) for part in parts)
    return length, parse_pitch_points(rest, where)


def parse_pitch_points(numbers: list[float], where: str) -> list[tuple[float, float]]:
    """Convert alternating percents and hertz to pairs of a share of the phone and its hertz."""
    points = list(zip(numbers[::2], numbers[1::2], strict=False))
    for percent, hertz in points:
        if not (0 <= percent <= 100 and 0 <= hertz <= HIGHEST_HZ):
            raise InputError(
                f"{where}: {percent:g}, {hertz:g} is no pitch point. Give a percent, then hertz."
            )
    return [(percent / 100, hertz) for percent, hertz in points]


def write(performance: Performance, path: Path) -> None:
    utterance, time = performance.utterance, 0
    lines: list[str] = []
    phones = (
        phone
        for timed in utterance.words
        for whole in timed.phones
        for phone in to_sampa_phones(whole, timed.word.delivery.base_language)
    )
    for phone in sort_without_overlaps(phones):
        # Ends are rounded, and not lengths, or the errors would add up.
        start, end = round(phone.start * 1000), round(phone.end * 1000)
        if start > time or not lines:
            lines.append(f"_ {start - time}")
        points = "".join(
            f" {percent} {hertz}" for percent, hertz in pitch_points_of(phone, utterance)
        )
        if end > start:
            lines.append(f"{phone.ipa} {end - start}{points}")
        time = end
    lines.append(f"_ {max(round(performance.duration * 1000) - time, 1)}")
    path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="")


def pitch_points_of(phone: Phone, utterance: Utterance) -> Iterator[tuple[int, int]]:
    for percent in PITCH_PERCENTS:
        at = round((phone.start + (phone.end - phone.start) * percent / 100) * RATE)
        if hertz := round(utterance.pitch[min(at, len(utterance.pitch) - 1)]):
            yield percent, hertz
