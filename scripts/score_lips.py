"""Score any tool's lip animation against real speakers, and print the scores as JSON.

    python scripts/score_lips.py RECORDINGS RESULTS [--fps 24]

For each NAME.wav in RECORDINGS, RESULTS has a Live Link Face NAME.csv, and may have a NAME.json
with the times of the phones. The lips are estimated from the ARKit weights, not measured on a mesh.
docs/benchmarks.md describes the scores and the recordings' files.
"""

import argparse
import csv
import json
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Sample = tuple[str, float]  # A score's name, and one of the values that it is the mean of.

SHUT_MM = 1.0
OPEN_MM = 5.0
REST_MM = 2.5
LONG_VOWEL_S = 0.08
REST_MARGIN_S = 0.25
ONSET_LIMITS_MS = (20, 40)
ONSET_ROUNDING_MS = 0.1  # So that an error of exactly the limit counts as within it.

# What a weight of 1 adds to the gap between the inner lips, and to the mouth's width, on
# ICT-FaceKit's neutral head. A shape with a left and a right adds this for each side.
GAP_AND_WIDTH_MM = {
    "cheekPuff": (-0.4, -5.6),
    "jawForward": (1.3, 0.9),
    "jawOpen": (32.8, -5.7),
    "mouthClose": (-38.9, 2.8),
    "mouthDimple": (-0.4, 0.8),
    "mouthFrown": (-0.1, 1.9),
    "mouthFunnel": (13.7, -6.8),
    "mouthLowerDown": (3.4, 0.0),
    "mouthPress": (-1.3, -0.1),
    "mouthPucker": (-0.5, -9.3),
    "mouthRollLower": (-3.7, 0.7),
    "mouthRollUpper": (1.8, 3.2),
    "mouthShrugLower": (-6.9, 1.4),
    "mouthShrugUpper": (5.3, -0.1),
    "mouthSmile": (0.0, 7.1),
    "mouthStretch": (-0.2, 6.6),
    "mouthUpperUp": (3.5, 0.2),
    "noseSneer": (3.1, -1.0),
}

# TIMIT's labels. It gives a stop two: the closure, as "pcl", and then the burst, as "p".
LIP_CLOSURES = ("bcl", "pcl", "m", "em")
OPEN_VOWELS = ("aa", "ae", "ah", "ao", "aw", "ay", "eh")
SILENCES = ("", "epi", "h#", "pau", "q", "sil", "sp")
# TIMIT and IPA divide sounds differently, so phones are paired by broad class. Each class has its
# TIMIT labels, and the letters that its IPA symbols begin with. Any other phone counts as a vowel.
CONSONANT_CLASSES = {
    "labial stop": ("b bcl p pcl", "bp"),
    "coronal stop": ("ch d dcl dx jh t tcl", "dtɾʤʧ"),
    "velar stop": ("g gcl k kcl", "gkɡ"),
    "labial nasal": ("em m", "m"),
    "other nasal": ("en eng n ng nx", "nŋ"),
    "labial fricative": ("f v", "fv"),
    "sibilant": ("s sh z zh", "szʃʒ"),
    "other fricative": ("dh hh hv th", "hðθ"),
    "lateral": ("el l", "lɫ"),
    "rhotic": ("r", "rɹ"),
    "labial glide": ("w", "w"),
    "palatal glide": ("y", "j"),
}


class Label(NamedTuple):
    """A phone or a word of a recording, with its times in seconds."""

    start: float
    end: float
    text: str


class Onset(NamedTuple):
    phone_class: str
    time: float


class Lips(NamedTuple):
    """For each frame, the gap between the lips, and how much wider the mouth is than at rest."""

    gap_mm: Floats
    width_mm: Floats


def score(recordings: Path, results: Path, fps: float = 24) -> dict[str, float]:
    """Return each score that the recordings have labels or tracked lips for.

    A recording with no result raises FileNotFoundError, since leaving it out could flatter a tool.
    """
    samples = defaultdict(list)
    for recording in sorted(recordings.glob("*.wav")):
        for name, value in _samples_of(recording, results, fps):
            samples[name].append(value)
    return {name: round(float(np.mean(values)), 3) for name, values in samples.items()}


def estimate_lips(path: Path) -> Lips:
    """Estimate the lips on each row of a Live Link Face CSV, as a weighted sum of its shapes."""
    columns = _read_columns(path)
    gap, width = np.zeros((2, len(columns["jawopen"])))
    for shape, (gap_mm, width_mm) in GAP_AND_WIDTH_MM.items():
        for side in "", "left", "right":
            if (name := shape.lower() + side) in columns:
                weights = np.array(columns[name], float)
                gap += gap_mm * weights
                width += width_mm * weights
    return Lips(np.maximum(gap, 0), width)  # Real lips press together instead of crossing.


def _samples_of(recording: Path, results: Path, fps: float) -> Iterator[Sample]:
    """Yield what one recording adds to each score."""
    lips = estimate_lips(results / f"{recording.stem}.csv")
    if (labelled := recording.with_suffix(".tsv")).exists():
        phones = _read_labels(labelled)
        yield from _gap_samples(lips.gap_mm, phones, fps)
        if (timing := results / f"{recording.stem}.json").exists():
            yield from _onset_samples(_labelled_onsets(phones), _read_onsets(timing))
    if (tracked := recording.with_suffix(".csv")).exists():
        words = _read_labels(recording.with_suffix(".words.tsv"))
        yield from _correlation_samples(lips, _read_columns(tracked), words, fps)


def _gap_samples(gap_mm: Floats, phones: Sequence[Label], fps: float) -> Iterator[Sample]:
    """Yield whether each lip closure shuts, each long open vowel opens, and silent frames rest."""
    for phone in phones:
        shown = gap_mm[round(phone.start * fps) : round(phone.end * fps) + 1]
        if phone.text in LIP_CLOSURES:
            yield "closed", any(shown <= SHUT_MM)
        if phone.text in OPEN_VOWELS and phone.end - phone.start >= LONG_VOWEL_S:
            yield "open", any(shown >= OPEN_MM)
    start, end = _speech_span(phones)
    for frame, gap in enumerate(gap_mm):
        if not start - REST_MARGIN_S <= frame / fps <= end + REST_MARGIN_S:
            yield "rest", gap <= REST_MM


def _onset_samples(labelled: Sequence[Onset], found: Sequence[Onset]) -> Iterator[Sample]:
    """Pair the two lists' phones by class, and yield whether each pair is within each limit."""
    matcher = SequenceMatcher(
        a=[onset.phone_class for onset in labelled],
        b=[onset.phone_class for onset in found],
        autojunk=False,
    )
    for match in matcher.get_matching_blocks():
        for step in range(match.size):
            error_ms = 1000 * abs(labelled[match.a + step].time - found[match.b + step].time)
            for limit_ms in ONSET_LIMITS_MS:
                yield f"onset_{limit_ms}ms", error_ms <= limit_ms + ONSET_ROUNDING_MS


def _correlation_samples(
    lips: Lips, tracked: dict[str, list[str]], words: Sequence[Label], fps: float
) -> Iterator[Sample]:
    """Yield the correlation of the gap, and of the width, with the speaker's while they speak."""
    video_times = np.array(tracked["time_s"], float)
    start, end = _speech_span(words)
    is_speech = (start <= video_times) & (video_times <= end)
    for name, curve in ("gap", lips.gap_mm), ("width", lips.width_mm):
        if name in tracked:
            real = np.array(tracked[name], float)[is_speech]
            animated = np.interp(video_times[is_speech], np.arange(len(curve)) / fps, curve)
            is_still = np.ptp(real) == 0 or np.ptp(animated) == 0
            yield f"{name}_r", 0.0 if is_still else np.corrcoef(real, animated)[0, 1]


def _speech_span(labels: Sequence[Label]) -> tuple[float, float]:
    """Return when the first sound starts and the last one ends."""
    sounds = [label for label in labels if label.text not in SILENCES]
    return sounds[0].start, sounds[-1].end


def _labelled_onsets(phones: Sequence[Label]) -> list[Onset]:
    """Return where each TIMIT phone starts, counting a closure and its burst as one phone."""
    onsets = []
    closure_class = None
    for phone in phones:
        phone_class = _timit_class(phone.text)
        if phone.text not in SILENCES and phone_class != closure_class:
            onsets.append(Onset(phone_class, phone.start))
        closure_class = phone_class if phone.text.endswith("cl") else None
    return onsets


def _timit_class(label: str) -> str:
    names = (name for name, (labels, _) in CONSONANT_CLASSES.items() if label in labels.split())
    return next(names, "vowel")


def _ipa_class(symbol: str) -> str:
    unstressed = symbol.lstrip("ˈˌ")
    for name, (_, letters) in CONSONANT_CLASSES.items():
        if unstressed.startswith(tuple(letters)):
            return name
    return "vowel"


def _read_onsets(path: Path) -> list[Onset]:
    """Read where each phone starts from a JSON file such as FaceTalk writes."""
    phones = json.loads(path.read_bytes())["phones"]
    return [Onset(_ipa_class(phone["ipa"]), phone["start"]) for phone in phones]


def _read_labels(path: Path) -> list[Label]:
    """Read lines that each hold a start, an end and a label, with tabs between."""
    fields = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return [Label(float(start), float(end), text.lower()) for start, end, text in fields]


def _read_columns(path: Path) -> dict[str, list[str]]:
    """Read a CSV's columns, by their headings in lower case."""
    columns = defaultdict(list)
    for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
        for heading, cell in row.items():
            columns[heading.lower()].append(cell)
    return dict(columns)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("recordings", type=Path)
    parser.add_argument("results", type=Path)
    parser.add_argument("--fps", type=float, default=24, help="of the results; default: 24")
    options = parser.parse_args()
    try:
        scores = score(options.recordings, options.results, options.fps)
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing. Add it, or take its recording out of the folder.")
    if not scores:
        sys.exit(f"{options.recordings} has no NAME.wav with a NAME.tsv or NAME.csv beside it.")
    print(json.dumps(scores))


if __name__ == "__main__":
    main()
