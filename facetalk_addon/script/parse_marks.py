"""The spelling of emotions and other marks, and what to say when one is nearly right."""

import difflib
import re
from collections.abc import Iterable

from .script import EMOTIONS, GESTURES, LONGEST_SILENCE_S, Blend, Mark

USUAL_PAUSE_S = 0.5
LONGEST_BARE_S = 60  # A larger number with no unit is more likely milliseconds.
EMOTION_NAMES = {name: name for name in EMOTIONS} | {
    "joy": "happy",
    "happiness": "happy",
    "sadness": "sad",
    "anger": "angry",
    "fear": "afraid",
    "scared": "afraid",
    "disgust": "disgusted",
    "surprise": "surprised",
    "neutral": "",
}
_FACES = {
    "happy": ":-) :) <3 :-D :D =) 🙂 😀 😃 😄 😁 😊 ☺ 😂 🤣 😆 😍 🥰",
    "sad": ":-( :( :'-( :'( 🙁 ☹ 😢 😭 😞 😔 😥",
    "kidding": ";-) ;) :-P :P 😉 😜 😏",
    "angry": ">:-< >:< >:-( >:( 😠 😡 🤬 😤",
    "surprised": ":-o :o :-O :O 😮 😯 😲 😳 🤯",
    "disgusted": ":-| :| 🤢 🤮 😖",
    "afraid": "D-: D: 😨 😱 😰 😧",
}
EMOTICONS = {face: emotion for emotion, faces in _FACES.items() for face in faces.split()}
HOLDS = {
    ":)": "happy",
    ":|": "sad",
    ":O": "surprised",
    ":(": "angry",
    ":;": "disgusted",
    ";;": "disgusted",
    ":o": "afraid",
}
_NUMBER = r"\d*[.,]?\d+"
_BRACKETED = (*EMOTION_NAMES, *GESTURES, "pause")


class MarkError(ValueError):
    """A mark is nearly right. Whoever catches this knows where it stands."""


def closest_match(name: str, valid: Iterable[str], cutoff: float = 0.0) -> str | None:
    return next(iter(difflib.get_close_matches(name.lower(), list(valid), 1, cutoff)), None)


def is_meant_as_mark(inside: str) -> bool:
    """True for 'hapy' and 'sad 0.5', but not for 'sic' or 'sad to say'."""
    parts = [part.split() for part in inside.lower().split("+")]
    if any(
        not part or (part[1:2] and part[1].isalpha() and len("".join(part[1:])) > 2)
        for part in parts
    ):
        return False
    names = [re.sub(r"[\W\d]", "", part[0]) for part in parts]
    return any(len(name) > 2 and closest_match(name, _BRACKETED, 0.74) for name in names)


def mark_named_in(inside: str) -> str | None:
    """The mark that a direction such as 'very happy' mentions."""
    return next((word for word in re.findall(r"\w+", inside.lower()) if word in _BRACKETED), None)


def parse_bracket(inside: str) -> Mark:
    """The mark for the text between square brackets."""
    inside = inside.strip().lower()
    if inside.startswith("/"):
        raise MarkError(f"[{inside}] is not a mark. To end a mood, write [neutral].")
    if inside in GESTURES:
        return Mark(inside)
    if pause := re.fullmatch(rf"pause(?:[\s:=]*({_NUMBER}\s*(?:m?s)?))?", inside):
        return Mark("pause", seconds=parse_seconds(pause[1]) if pause[1] else USUAL_PAUSE_S)
    meant = closest_match(re.split(r"[\s\d+]", inside)[0], _BRACKETED)
    if meant == "pause":
        raise MarkError(f"[{inside}] is not a mark. Did you mean [pause 0.8], in seconds?")
    if meant in GESTURES:
        raise MarkError(f"[{inside}] is not a mark. Did you mean [{meant}]?")
    return Mark("mood", parse_blend(inside, "[{}]"))


def parse_blend(text: str, form: str = "'{}'") -> Blend:
    """'happy 0.5+surprised' as emotions with strengths. `form` shows how it was written."""
    found = {}
    for part in text.lower().split("+"):
        name, strength = re.findall(r"(?s)\A\s*([^\s\d:=]*)[\s:=]*(.*)", part)[0]
        if name not in EMOTION_NAMES:
            meant = text.lower().replace(name, closest_match(name, EMOTION_NAMES) or "", 1)
            raise MarkError(f"{form.format(text)} is not known. Did you mean {form.format(meant)}?")
        strength = strength.strip() or "1"
        if not re.fullmatch(_NUMBER, strength) or _number(strength) > 1:
            example = form.format(f"{name} 0.5")
            raise MarkError(f"{form.format(text)} needs a strength from 0 to 1, as in {example}.")
        found[EMOTION_NAMES[name]] = _number(strength)
    return {name: strength for name, strength in found.items() if name and strength}


def parse_seconds(text: str) -> float:
    """A length of silence, such as '0.8', '2s' or '500ms'."""
    match = re.fullmatch(rf"\s*({_NUMBER})\s*(m?s)?\s*", text.lower())
    if match is None:
        raise MarkError(f"'{text}' is not a length of time. Write it like 0.8s or 800ms.")
    length = _number(match[1]) / (1000 if match[2] == "ms" else 1)
    if match[2] is None and length > LONGEST_BARE_S:
        raise MarkError(f"Is {match[1]} seconds meant? Write {match[1]}s or {match[1]}ms.")
    if length > LONGEST_SILENCE_S:
        raise MarkError(
            f"A silence of {length:g} s is too long. The most is {LONGEST_SILENCE_S:g} s."
        )
    return length


def _number(text: str) -> float:
    return float(text.replace(",", "."))
