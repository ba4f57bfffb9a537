"""Named mouths, as Papagayo, Moho and Rhubarb list them. Each stands for a typical phone."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...errors import InputError
from ...motion.performance import Performance
from ...rigs.conventions.standards.mouth_charts import CHARTS
from ...rigs.drawn_mouths import choose_mouths, nearest_drawn
from ...speech.imported.alphabets import is_arpabet, phones_of
from ...speech.imported.labels import Label, Timing, sort_without_overlaps
from ...speech.utterance import Phone

_PHONES = {
    "rhubarb": {"A": "m", "B": "s", "C": "ɛ", "D": "ɑ", "E": "ɔ", "F": "u", "G": "f", "H": "l"},
    "blair": {"AI": "a", "E": "e", "O": "o", "U": "u", "etc": "s", "L": "l", "WQ": "w", "MBP": "m",
              "FV": "f"},
}  # fmt: skip
LONGEST_HISS_S = 0.13  # The same drawing, held for longer, is an "ee".
CHANGES_PER_S = 12  # At most, as when animating on twos.
_RESTS = ("rest", "x")
_SHUT = ("a", "mbp")

MouthCue = tuple[str, str, float]  # Its place in the file, the mouth's name, and when it begins.


def hold_cues(keys: Sequence[MouthCue], end: float) -> list[Label]:
    """Make each cue last until the next. Of two at once, a shut mouth or else the later wins."""
    names: dict[float, str] = {}
    for _, name, time in keys:
        if names.get(time, "").lower() not in _SHUT or name.lower() in _RESTS:
            names[time] = name
    return sort_without_overlaps(Label(name, time, max(end, time)) for time, name in names.items())


def to_timing(
    keys: Sequence[MouthCue], labels: Sequence[Label], duration: float, usual: str
) -> Timing:
    """Convert mouth cues to timed phones. Papagayo-NG's cues may be ARPAbet phones instead.

    Where the names fit both charts, as E does, the format's `usual` chart is taken.
    """
    names = {name.lower() for _, name, _ in keys}.difference(_RESTS)
    spellings = {chart: {name.lower(): name for name in _PHONES[chart]} for chart in CHARTS}
    chart = max(CHARTS, key=lambda chart: (len(names & spellings[chart].keys()), chart == usual))
    said = [label for label in sort_without_overlaps(labels) if label.text.lower() not in _RESTS]
    if strange := names - spellings[chart].keys():
        if is_arpabet([label.text for label in said]):
            return Timing(phones_of(said), duration=duration)
        where, name = next((where, name) for where, name, _ in keys if name.lower() in strange)
        known = ", ".join(CHARTS[chart].visemes)
        raise InputError(f"{where}: '{name[:20]}' is no known mouth. Use {known}.")
    if not keys:
        raise InputError("The file lists no mouths. Export it again.")
    shapes = [spellings[chart][label.text.lower()] for label in said]
    phones = list(map(_phone, (_PHONES[chart][shape] for shape in shapes), said))
    mouths = {0.0: _rest(chart)} | {label.end: _rest(chart) for label in said}
    mouths |= {label.start: f"{chart}_{shape}" for shape, label in zip(shapes, said, strict=True)}
    return Timing(phones, duration=duration, mouths=sorted(mouths.items()))


def _rest(chart: str) -> str:
    return next(f"{chart}_{name}" for name, visemes in CHARTS[chart].visemes.items() if not visemes)


def _phone(ipa: str, label: Label) -> Phone:
    is_held = ipa == "s" and label.end - label.start > LONGEST_HISS_S
    return Phone("ɪ" if is_held else ipa, label.start, label.end)


def mouth_changes(performance: Performance, chart: str) -> Iterator[tuple[float, str]]:
    """Yield the time and name of each change of mouth. Cues from a file keep their times."""
    drawn = [f"{chart}_{name}" for name in CHARTS[chart].visemes]
    if performance.cues:
        timed = [(time, nearest_drawn(name, drawn)) for time, name in performance.cues]
    else:
        shown = choose_mouths(performance, drawn, max(round(performance.fps / CHANGES_PER_S), 1))
        timed = [(frame / performance.fps, name) for frame, name in enumerate(shown)]
    for name, run in groupby(timed, lambda pair: pair[1]):
        yield next(run)[0], name.partition("_")[2]
