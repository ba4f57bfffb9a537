"""MPEG-4 facial animation parameters, as a .fap stream."""

from pathlib import Path

from ...motion.performance import Performance
from ..registry import ReadOptions
from . import fap_text


def read(text: str, options: ReadOptions) -> Performance:
    stream = fap_text.parse_stream(text)
    from ...rigs.mpeg4.from_faps import to_performance  # With SciPy, which is slow to load.

    return to_performance(stream, options.fps)


def write(performance: Performance, path: Path) -> None:
    from ...rigs.mpeg4.to_faps import to_stream

    fap_text.save_stream(to_stream(performance), path)
