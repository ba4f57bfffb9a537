"""The table of formats that hold a line: how to recognize each, and which module handles it.

The panel reads it too, so it imports none of those modules until they are used.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from types import ModuleType
from typing import Literal

SOUND_SUFFIXES = (".wav", ".flac", ".aif", ".aiff", ".ogg", ".opus", ".mp3", ".m4a")  # Best first.
HEAD_LETTERS = 1 << 16  # Only this much of a text is searched for a signature.


@dataclass(frozen=True)
class ReadOptions:
    """What a reader may need that its file does not state."""

    fps: float = 24
    language: str | None = None
    speaker: str | None = None


@dataclass(frozen=True)
class Format:
    """A file format. Its module has `read(text, options)`, `write(performance, path)` or both."""

    name: str
    module_name: str
    reads: tuple[str, ...] = ()  # Extensions that only this format has.
    writes: str = ""  # The extension that it is written with.
    signature: str = ""  # A regular expression for its structure, which no prose may match.
    holds: tuple[Literal["words", "phones", "face"], ...] = ()

    @property
    def module(self) -> ModuleType:
        return import_module(f".{self.module_name}", __package__)

    @property
    def tag(self) -> str:
        """A first line that names the format of a text whose signature is missing."""
        return f"[format {self.name}]\n"


_XML = r"\A\s*(?:<[?!](?:(?!<\w).)*)?"
_NUMBER = r"[-+]?\d*[.,]?\d+"
_RESULT = r"""\A\s*\{\s*[^\w\s](?:\w+\W\s*:.*?\W)??(?:phones|channels|words|events)\W\s*:\s*[\[{]"""
_SHAPE = r"\b(?:Jaw[_ ]?Open|Eye[_ ]?Blink|Blend[_ ]?Shape[_ ]?Count)"
_CLOCK = r"(?:^|[,;\t|])[^\w\n]{0,3}Time[_ ]?code[^\w\n]{0,3}(?:[,;\t|]|$)"
TAKE_HEADER = rf"^(?=[^\n]{{0,3000}}?{_SHAPE})[^\n]{{0,3000}}?{_CLOCK}"
_TAKE = rf"{TAKE_HEADER}[^\n]*+\n(?:\W*+\d[^\s,;|]*+[,;\t|]\W*\d|.{{0,9999}}?\d:\d\d?:\d\d?[:;]\d)"
_FAP = r"\A[^\n]*+\n.*?^[ \t]*+(?:[01][ \t,;]++){60}"
_TEXTGRID = r"""\A.{0,200}?\booTextFile.{0,2000}?(?:xmin\s*=|<exists>|<absent>|Tier\W\s+["“„])"""
# A silence beside another phone; phones with pitch points; or four phones, and nothing before.
_PHONE, _SILENCE = (rf"^[ \t]*+{x}[ \t]+\d[\d., \t()]*+(?:;[^\n]*+)?$" for x in (r"\S{1,4}", "_"))
_PITCHED = rf"^[ \t]*+[^\s;]{{1,3}}[ \t]+{_NUMBER}(?:[ \t(]+{_NUMBER}[ \t,]+{_NUMBER}\)?)++\s*\n"
_COMMENTS = r"(?:\s*+^[ \t]*+[;#][^\n]*+)*+"
_SAMPA = r"\s*+(?-i:[a-zA-Z@{][:~IU@]?|tS|dZ|[^\s\w;]:?)[ \t]+\d\d[\d., \t()]*+$"
_PHO = (
    rf"{_SILENCE}{_COMMENTS}\s*{_PHONE}|{_PHONE}{_COMMENTS}\s*{_SILENCE}|(?:{_PITCHED}){{2}}"
    rf"|\A{_COMMENTS}(?-i:(?=.*?^[a-z@]))(?:{_SAMPA}){{4}}"
)
_MARYXML = rf"{_XML}<(?:\w+:)?maryxml\b.*?<(?:\w+:)?ph\s[^<>]*\bd\s*="
# A cue's times, with text below. Times that could be a timetable's need a header or a counter.
_TIMES = r"[ \t]*+-?\d++:\d[\d:.,]{0,16}[ \t]{0,9}[-–—]{1,3} ?>[ \t]*-?\d+:\d[^\n]*+\n\s*+\S"
_EXACT = r"(?=[ \t]*+-?(?:0++:|\d++:\d+(?:[:.,]\d[\d:.,]* *(?:--|–|—)|:\d+[.,:]\d)))"
_SUBTITLES = rf"(?:\A\s*WEBVTT.*?^|^[ \t]*+\d++[ \t]*+\n\s*^|^{_EXACT}){_TIMES}"
_MOHO = r"\A\W*+MohoSwitch\d[^\w\n]*+\n\W*+\d[\d.,]*\W+\w+\W*$"
_MOUTH = r'^[ \t,;"]*+\d+(?:[.,]\d+(?:e[-+]?\d+)?|(?=[\t,;"]))[ \t,;"]+[A-HX][ \t,;"]*+$\s*+'
_RHUBARB = rf"{_XML}<rhubarbResult|\A\s*\{{.*?\WmouthCues\W\s*:|(?:{_MOUTH}){{2}}(?:{_MOUTH}|\Z)"
_PAPAGAYO = r"\A\s*lipsync\s+version\b.{0,2000}?(?:\n\W*+\d[\d.,]*[^\w\n]*$){2}"

# fmt: off
FORMATS = (
    Format("Sound", "audio.wav", writes=".wav"),
    Format("FaceTalk Result", "documents.result_json", (".json",), ".json", _RESULT),
    Format("Live Link Face", "capture.live_link", (".csv",), ".csv", _TAKE, ("face",)),
    Format("MPEG-4 FAP", "capture.fap", (".fap",), ".fap", _FAP, ("face",)),
    Format("Praat TextGrid", "timing.textgrid", (".textgrid",), ".TextGrid", _TEXTGRID,
           ("phones", "words")),
    Format("MBROLA", "timing.pho", (".pho",), ".pho", _PHO, ("phones",)),
    Format("MaryXML", "timing.maryxml", (), ".xml", _MARYXML, ("phones", "words")),
    Format("Subtitles", "timing.subtitles", (".srt", ".vtt"), ".srt", _SUBTITLES, ("words",)),
    Format("Moho Switch", "timing.moho", (".dat",), ".dat", _MOHO, ("face",)),
    Format("Rhubarb Cues", "timing.rhubarb", (".tsv",), ".tsv", _RHUBARB, ("face",)),
    Format("Papagayo", "timing.papagayo", (".pgo",), "", _PAPAGAYO, ("face", "words")),
)
# fmt: on
WRITERS = {each.writes.lower(): each for each in FORMATS if each.writes}


@lru_cache(maxsize=4)  # The panel asks each time that it is drawn.
def format_of(text: str) -> Format | None:
    """Return the format that a text is in, or None if it is a script to be spoken.

    Where one format's text quotes another's, the signature that begins first wins.
    """
    readable = [each for each in FORMATS if each.signature]
    if tagged := next((each for each in readable if text.startswith(each.tag)), None):
        return tagged
    head = unicodedata.normalize("NFKC", text[:HEAD_LETTERS].lstrip("\ufeff")).replace("\r", "\n")
    starts = {
        each: match.start()
        for each in readable
        if (match := re.search(each.signature, head, re.IGNORECASE | re.MULTILINE | re.DOTALL))
    }
    return min(starts, key=starts.__getitem__, default=None)
