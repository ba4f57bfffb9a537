"""Waveform, words, pitch and the acting's curves, on one time axis."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ...arrays import Floats
from ...motion.performance import Performance
from ...speech.utterance import RATE

Fonts = Callable[[str, int], ImageFont.FreeTypeFont | ImageFont.ImageFont]
PAPER, INK, FAINT = "#1c1e22", "#e6e6e6", "#3a3e46"
COLOURS = ("#ffb454", "#59c2ff", "#aad94c")
SCALE = 2  # Drawn large and shrunk, since Pillow does not smooth its lines.
ROW_PX, LEFT_PX, AXIS_PX = 74 * SCALE, 120 * SCALE, 24 * SCALE
ROWS = (
    ("Head °", {"pitch": "head_pitch", "yaw": "head_yaw", "roll": "head_roll"}),
    ("Gaze °", {"pitch": "gaze_pitch", "yaw": "gaze_yaw"}),
    (
        "Brows",
        {"arch": "frontalis_outer_left", "inner": "frontalis_inner", "frown": "corrugator_left"},
    ),
    ("Blink", {"left": "blink_left", "right": "blink_right"}),
)


def draw(
    performance: Performance, moments: Sequence[float], width: int, fonts: Fonts
) -> Image.Image:
    """Plot a performance's sound, words, pitch and curves, with a line at each of the moments."""
    rows = 3 + len(ROWS)
    image = Image.new("RGB", (width * SCALE, rows * ROW_PX + AXIS_PX), PAPER)
    axes = _Axes(ImageDraw.Draw(image), fonts, image.width - LEFT_PX - 20, performance.duration)
    for time in moments:
        axes.pen.line((axes.x(time), 0, axes.x(time), rows * ROW_PX), FAINT, SCALE)
    _draw_waveform(axes, performance)
    _draw_words(axes, performance)
    pitch = np.where(performance.utterance.pitch > 0, performance.utterance.pitch, np.nan)
    axes.curves(2, "Pitch Hz", {"voice": pitch})
    for peak in (gesture for gesture in performance.gestures if gesture.kind == "pitch_peak"):
        axes.pen.regular_polygon((axes.x(peak.start), 2 * ROW_PX + 8, 10), 3, 180, INK)
    for row, (title, names) in enumerate(ROWS, 3):
        curves = {label: performance.channels[name] for label, name in names.items()}
        axes.curves(row, title, curves)
    step = next((s for s in (0.5, 1, 2, 5, 10, 30, 60) if performance.duration / s <= 16), 300)
    for time in np.arange(0, performance.duration, step):
        axes.text(axes.x(float(time)), rows * ROW_PX + 8, f"{time:g} s")
    return image.reduce(SCALE)


@dataclass(frozen=True)
class _Axes:
    pen: ImageDraw.ImageDraw
    fonts: Fonts
    width: int
    duration: float

    def x(self, time: float) -> float:
        return LEFT_PX + self.width * time / self.duration

    def text(self, x: float, y: float, text: str, colour: str = INK) -> float:
        """Draw some text, and return the x at which it ends."""
        font = self.fonts(text, 12 * SCALE)
        self.pen.text((x, y), text, colour, font)
        return x + font.getlength(text)

    def curves(self, row: int, title: str, curves: dict[str, Floats]) -> None:
        top = row * ROW_PX
        self.pen.line((0, top, LEFT_PX + self.width, top), FAINT)
        self.text(12, top + 6, title)
        values = np.concatenate(list(curves.values()))
        values = values[np.isfinite(values)]
        low = values.min() if len(values) else 0
        high = max(values.max(initial=0), low + 1)
        self.text(LEFT_PX - 70, top + 6, f"{high:.0f}")
        self.text(LEFT_PX - 70, top + ROW_PX - 34, f"{low:.0f}")
        for index, (label, curve) in enumerate(curves.items()):
            self.text(12, top + 36 + 26 * index, label, COLOURS[index])
            y = top + 16 + (ROW_PX - 28) * (high - curve) / (high - low)
            points = np.c_[LEFT_PX + self.width * np.arange(len(y)) / RATE / self.duration, y]
            for run in np.split(points, np.flatnonzero(np.isnan(y))):
                if len(run) > 2:
                    self.pen.line(run[1:].ravel().tolist(), COLOURS[index], 3)


def _draw_waveform(axes: _Axes, performance: Performance) -> None:
    audio = performance.utterance.audio
    columns = round(axes.x(audio.duration)) - LEFT_PX
    starts = np.linspace(0, len(audio.samples), columns, endpoint=False).astype(int)
    levels = np.maximum.reduceat(np.abs(audio.samples / 32768), starts)
    axes.text(12, 6, "Sound")
    for x, level in enumerate(0.46 * ROW_PX * levels / max(levels.max(), 1e-3), LEFT_PX):
        axes.pen.line((x, ROW_PX / 2 - level, x, ROW_PX / 2 + level), "#8a93a3")


def _draw_words(axes: _Axes, performance: Performance) -> None:
    """Draw each word at its time, on the first of four lines that has room for it."""
    axes.text(12, ROW_PX + 6, "Words")
    ends = [0.0] * 4
    for word in performance.utterance.words:
        x = axes.x(word.start)
        axes.pen.line((x, ROW_PX, max(x, axes.x(word.end) - 3), ROW_PX), COLOURS[0], 5)
        line = next((index for index, end in enumerate(ends) if end < x), None)
        if line is not None:
            ends[line] = axes.text(x, ROW_PX + 8 + 32 * line, word.word.text) + 8
