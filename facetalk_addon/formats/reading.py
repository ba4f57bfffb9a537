"""Read a text in another tool's format, as the value that it matches."""

from ..motion.performance import Performance
from ..speech.imported.labels import Subtitles, Timing
from .capture import live_link
from .documents import result_json
from .documents.result_json import Result
from .registry import kind_of
from .text.decode_text import normalize_text
from .timing import moho, papagayo, pho, rhubarb, subtitles, textgrid

Source = Subtitles | Timing | Result | Performance


def read(text: str, fps: float, language: str | None, speaker: str | None) -> Source | None:
    """None for a text that is only to be spoken."""
    kind = kind_of(text)
    if kind is None:
        return None
    text = normalize_text(text)
    match kind.module:
        case "textgrid":
            return textgrid.read(text, language, speaker)
        case "papagayo":
            return papagayo.read(text, speaker)
        case "subtitles":
            return subtitles.read(text, speaker)
        case "pho":
            return pho.read(text, language)
        case "moho":
            return moho.read(text, fps)
        case "rhubarb":
            return rhubarb.read(text)
        case "result":
            return result_json.read(text)
        case "live_link":
            return live_link.read(text, fps)
        case "maryxml":
            from .timing import maryxml  # With lxml.

            return maryxml.read(text, language)
        case _:
            from .capture import fap

            return fap.read(text, fps)
