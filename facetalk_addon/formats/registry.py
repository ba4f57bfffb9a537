"""The formats, and how to tell them by content. The panel asks too, so this is light to import."""

import re
import unicodedata
from dataclasses import dataclass

SOUND_SUFFIXES = (
    ".wav",
    ".flac",
    ".aif",
    ".aiff",
    ".ogg",
    ".opus",
    ".mp3",
    ".m4a",
)  # Lossless first.
HEAD = 1 << 16  # Letters. The start of a file tells its format.
_NUMBER = r"[-+]?\d*[.,]?\d+"
_XML = r"\A\s*(?:<[?!](?:(?!<\w).)*)?"


@dataclass(frozen=True)
class Kind:
    """`module` is the one in this package that reads it."""

    name: str
    module: str
    suffixes: str
    pattern: str
    has_words: bool = False


_MOUTH_CUE = r'^[ \t,;"]*\d+(?:[.,]\d+(?:e[-+]?\d+)?|(?=[\t,;"]))[ \t,;"]+[A-HX][ \t,;"]*+$\s*+'
# A silence; or phones with pitch points; or only short symbols, each with its length.
_PHO = (
    r"^[ \t]*_[ \t]+\d[\d., \t()]*+(?:;[^\n]*)?$"
    rf"|(?:^[ \t]*[^\s;]{{1,3}}[ \t]+{_NUMBER}(?:[ \t(]+{_NUMBER}[ \t,]+{_NUMBER}\)?)++\s*\n){{2}}"
    r"|\A(?:\s*;[^\n]*+)*+(?:\s*+[^\s;]{1,2}[ \t]+\d\d[\d., \t()]*+$){4}"
)
_CUE = r"\A\s*WEBVTT|\d:\d\d[\d:.,]{0,16}[ \t]{0,9}[-–—]{1,3} ?>[ \t]*\d+:\d"
_DURATIONS = rf"{_XML}<(?:\w+:)?maryxml\b.*?<(?:\w+:)?ph\s[^<>]*\bd\s*="
_SHAPE = r"\b(?:Jaw[_ ]?Open|Eye[_ ]?Blink|Blend[_ ]?Shape[_ ]?Count)"
_CLOCK = r"(?:^|[,;\t|])[^\w\n]{0,3}Time[_ ]?code[^\w\n]{0,3}(?:[,;\t|]|$)"
TAKE_HEADER = rf"^(?=[^\n]{{0,3000}}?{_SHAPE})[^\n]{{0,3000}}?{_CLOCK}"
# Each is loose enough that a damaged file is refused and not read aloud, yet matches no prose.
KINDS = (
    Kind("Praat TextGrid", "textgrid", ".textgrid", r"\A.{0,200}?\booTextFile", has_words=True),
    Kind("Papagayo", "papagayo", ".pgo", r"\A\s*lipsync\s+version\b", has_words=True),
    Kind("Moho switch", "moho", ".dat", r"\A\W*MohoSwitch\d"),
    Kind("Rhubarb", "rhubarb", "", rf"{_XML}<rhubarbResult|\A\s*\{{.*?\WmouthCues\W\s*:"),
    Kind("FaceTalk result", "result", ".json", r"\A\s*\{\s*[^\w\s]\w+\W\s*:", has_words=True),
    Kind("MaryXML", "maryxml", "", _DURATIONS, has_words=True),
    Kind("subtitles", "subtitles", ".srt .vtt", _CUE, has_words=True),
    Kind("Live Link Face", "live_link", ".csv", TAKE_HEADER),
    Kind("MPEG-4 FAP", "fap", ".fap", r"^[ \t]*(?:[01][ \t,;]++){60}"),
    Kind("Rhubarb", "rhubarb", ".tsv", rf"(?:{_MOUTH_CUE}){{2}}"),
    Kind("MBROLA", "pho", ".pho", _PHO),
)
# What is written with no Blender: by extension, the module that does it, and its name.
WRITERS = {
    ".wav": ("audio.wav", "Sound"),
    ".json": ("documents.result_json", "FaceTalk Result"),
    ".csv": ("capture.live_link", "Live Link Face"),
    ".fap": ("capture.fap", "MPEG-4 FAP"),
    ".textgrid": ("timing.textgrid", "Praat TextGrid"),
    ".pho": ("timing.pho", "MBROLA"),
    ".xml": ("timing.maryxml", "MaryXML"),
    ".srt": ("timing.subtitles", "Subtitles"),
    ".dat": ("timing.moho", "Moho Switch"),
    ".tsv": ("timing.rhubarb", "Rhubarb Cues"),
}


def kind_of(text: str) -> Kind | None:
    """None for what is only to be spoken: plain text, SSML, and MaryXML with no durations."""
    head = unicodedata.normalize("NFKC", text[:HEAD].lstrip("\ufeff")).replace("\r", "\n")
    return next((kind for kind in KINDS if re.search(f"(?ims){kind.pattern}", head)), None)
