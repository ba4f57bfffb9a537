"""A contact sheet: moments of a performance, above a plot of why the face moved."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ...motion.performance import Performance
from ...speech.phonetics import ipa
from . import plot
from .plot import INK, PAPER, Fonts

COLUMNS, MOST_MOMENTS = 4, 12
CAPTION_PX, GAP_PX, NARROWEST_PX = 30, 6, 900
_WORTH_SEEING = ("emotion", "wink", "question", "word_search", "emphasis")


def pick_frames(performance: Performance) -> list[int]:
    """Choose the frames to show, from zero: the line's gestures first, then accents and vowels."""
    utterance = performance.utterance
    shown = [g for g in performance.gestures if g.kind in _WORTH_SEEING]
    wanted_times = [(g.peak + g.release) / 2 for g in shown]
    wanted_times += [(accent.start + accent.end) / 2 for accent in utterance.accents]
    phones = sorted(utterance.phones, key=lambda phone: not ipa.is_vowel(phone.ipa))
    wanted_times += [phone.start + 0.4 * (phone.end - phone.start) for phone in phones]
    frames = [round(time * performance.fps) for time in wanted_times]
    frames += range(performance.frame_count)
    channels = performance.on_frames()
    blinking = np.minimum(channels["blink_left"], channels["blink_right"]) > 0.4
    chosen: list[int] = []
    spacing = performance.frame_count / MOST_MOMENTS
    some = len(wanted_times) or None
    for share, pool in (1, some), (0.6, some), (0.3, some), (0.5, None):
        apart = max(share * spacing, 1)
        for frame in (frame for frame in frames[:pool] if not blinking[frame]):
            if len(chosen) < MOST_MOMENTS and all(abs(frame - other) >= apart for other in chosen):
                chosen.append(frame)
    return sorted(chosen)


def write_contact_sheet(
    performance: Performance,
    stills: Sequence[tuple[int, Path]],
    font_for: Callable[[str], Path | None],
    path: Path,
) -> None:
    """Write (frame, picture) stills above a plot, as a PNG. `font_for` finds a font for a text."""
    fonts = _cached_fonts(font_for)
    pictures = [Image.open(file).convert("RGB") for _, file in stills]
    cell_x, cell_y = pictures[0].width + GAP_PX, pictures[0].height + CAPTION_PX + GAP_PX
    width = max(COLUMNS * cell_x + GAP_PX, NARROWEST_PX)
    top = -(-len(pictures) // COLUMNS) * cell_y + GAP_PX
    times = [frame / performance.fps for frame, _ in stills]
    curves = plot.draw(performance, times, width, fonts)
    sheet = Image.new("RGB", (width, top + curves.height), PAPER)
    pen = ImageDraw.Draw(sheet)
    for index, (time, picture) in enumerate(zip(times, pictures, strict=True)):
        x, y = GAP_PX + index % COLUMNS * cell_x, GAP_PX + index // COLUMNS * cell_y
        sheet.paste(picture, (x, y))
        for text in _caption(performance, time):
            font = fonts(text, min(16, max(9, cell_x // 14)))
            pen.text((x + 4, y + picture.height + 21), text, INK, font, anchor="ls")
            x += round(font.getlength(text)) + 10
    sheet.paste(curves, (0, top))
    sheet.save(path, "PNG")


def _caption(performance: Performance, time: float) -> list[str]:
    for word in performance.utterance.words:
        for phone in word.phones:
            if phone.start <= time < phone.end:
                return [f"{time:.2f} s", word.word.text[:24], f"/{phone.ipa}/"]
    return [f"{time:.2f} s", "" if performance.is_captured else "(silence)"]


def _cached_fonts(font_for: Callable[[str], Path | None]) -> Fonts:
    @cache
    def load(file: Path | None, size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
        return ImageFont.truetype(file, size) if file else ImageFont.load_default(size)

    return lambda text, size: load(font_for(text), size)
