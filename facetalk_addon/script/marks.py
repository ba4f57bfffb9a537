"""The table of marks: how each is written, whether it takes time or makes sound, and its button.

A new mark needs a row here, and its acting: a pose in `motion/acting/emotion/expressions.py` for a
mood, or else a function in `motion/acting/marked_gestures.py` and a name in MarkKind.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

MarkKind = Literal[
    "mood", "emoticon", "hold", "pause", "bookmark", "address", "wink", "nod", "shake", "blink"
]


class Button(NamedTuple):
    """A button in the Marks panel, which writes `text` into the script."""

    group: str
    label: str
    text: str
    tooltip: str


@dataclass(frozen=True)
class MarkSpec:
    """One row of the table. Rows of the same kind differ only in spellings, button and emotion."""

    kind: MarkKind | None  # None for a sign that only changes words or phrases.
    spellings: str = ""  # As written in plain text, with spaces between them.
    button: Button | None = None
    emotion: str = ""  # The expression that it shows, which then needs no function to act it.
    argument: Literal["blend", "seconds", "milliseconds"] | None = None  # What may follow it.
    seconds: float = 0.0  # How long it holds up the speech, unless its argument says otherwise.
    sound: str = ""  # The IPA of a sound that the voice makes just after it.
    is_acted: bool = True  # Whether the face shows it.

    @property
    def takes_time(self) -> bool:
        return self.seconds > 0

    @property
    def fills_time(self) -> bool:
        """Whether the face acts it during its own silence, which is then not a mere pause."""
        return self.takes_time and self.is_acted

    @property
    def is_passing_look(self) -> bool:
        """Whether it shows an emotion that fades again, unlike a mood."""
        return bool(self.emotion) and self.kind != "mood"


def _mood(name: str, synonyms: str = "") -> MarkSpec:
    tooltip = f"Be {name} from the last sentence on; after a space, from here"
    button = Button("Mood", name.title(), f"[{name}]", tooltip)
    emotion = "" if name == "neutral" else name
    return MarkSpec("mood", f"[{name}] {synonyms}", button, emotion, "blend")


def _emoticon(emotion: str, faces: str) -> MarkSpec:
    tooltip = f"Look {emotion} here, fading to the ends of the phrase"
    button = Button("Passing Look", emotion.title(), faces.split()[0], tooltip)
    return MarkSpec("emoticon", faces, button, emotion)


def _gesture(kind: MarkKind) -> MarkSpec:
    button = Button("Gesture", kind.title(), f"[{kind}]", f"{kind.title()} here")
    return MarkSpec(kind, f"[{kind}]", button)


def _hold(emotion: str, spellings: str, button: Button | None = None) -> MarkSpec:
    return MarkSpec("hold", spellings, button, emotion, "milliseconds", seconds=1.0)


STRESS = Button("Timing", "Stress", "*", "Stress the word before")
_PAUSE = Button("Timing", "Pause", "[pause 0.8]", "Be silent for some seconds")
_HOLD = Button("Timing", "Hold Smile", r"\:)1000", "Smile in silence for some milliseconds")
MARKS = (
    _mood("happy", "[joy] [happiness]"),
    _mood("sad", "[sadness]"),
    _mood("angry", "[anger]"),
    _mood("afraid", "[fear] [scared]"),
    _mood("disgusted", "[disgust]"),
    _mood("surprised", "[surprise]"),
    _mood("kidding"),  # New moods go below: Fill with Idling numbers its choices in this order.
    _mood("neutral"),
    _emoticon("happy", ":-) :) <3 :-D :D =) 🙂 😀 😃 😄 😁 😊 ☺ 😂 🤣 😆 😍 🥰"),
    _emoticon("sad", ":-( :( :'-( :'( 🙁 ☹ 😢 😭 😞 😔 😥"),
    _emoticon("angry", ">:-< >:< >:-( >:( 😠 😡 🤬 😤"),
    _emoticon("afraid", "D-: D: 😨 😱 😰 😧"),
    _emoticon("disgusted", ":-| :| 🤢 🤮 😖"),
    _emoticon("surprised", ":-o :o :-O :O 😮 😯 😲 😳 🤯"),
    _emoticon("kidding", ";-) ;) :-P :P 😉 😜 😏"),
    _gesture("wink"),
    _gesture("nod"),
    _gesture("shake"),
    _gesture("blink"),
    MarkSpec(None, button=STRESS),
    MarkSpec(None, button=Button("Timing", "Hesitate", "...", "Search for a word")),
    MarkSpec("pause", "[pause]", _PAUSE, argument="seconds", seconds=0.5, is_acted=False),
    _hold("happy", r"\:)", _HOLD),
    _hold("sad", r"\:|"),
    _hold("surprised", r"\:O"),
    _hold("angry", r"\:("),
    _hold("disgusted", r"\:; \;;"),
    _hold("afraid", r"\:o"),
    MarkSpec("bookmark", is_acted=False),  # SSML's <mark name="…"/>.
    MarkSpec("address", is_acted=False),  # Who is spoken to, as in "ANNA (to Bob):".
)
SPEC_OF_KIND = {spec.kind: spec for spec in MARKS}
SPELLINGS = {spelling: spec for spec in MARKS for spelling in spec.spellings.split()}
EMOTIONS = tuple(spec.emotion for spec in MARKS if spec.kind == "mood" and spec.emotion)
