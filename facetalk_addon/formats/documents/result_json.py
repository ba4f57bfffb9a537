"""The JSON result: timing, events and every channel."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...limits import check_time
from ...motion.agitation import mood_of
from ...motion.channels import GAZE, HEAD, PART_OF
from ...motion.performance import Channels, Gesture, Performance, event
from ...speech.imported.labels import Label, Timing
from ...speech.utterance import RATE, Phone, TimedWord
from ..registry import ReadOptions
from ..text import fields

FORMAT = 1
MOST_DEG = 360


@dataclass(frozen=True)
class Result:
    """A JSON result as read: its timing, and any channels, whose contacts suit `fps`."""

    timing: Timing
    channels: Channels
    rate: float
    fps: float | None
    events: tuple[Gesture, ...]
    heard: str | None


def write(performance: Performance, path: Path) -> None:
    utterance, agitation = performance.utterance, performance.agitation
    result = {
        "format": FORMAT,
        "duration": round(performance.duration, 4),
        "fps": performance.fps,
        "phones": [{"ipa": p.ipa, **_span(p.start, p.end)} for p in utterance.phones],
        "words": [_word(timed) for timed in utterance.words if timed.word.text],
        **({} if performance.heard is None else {"heard": performance.heard}),
        "voice": {"mood": mood_of(agitation), "agitation": round(agitation, 2) + 0},
        "rate": RATE,
        **_face(performance),
    }
    if performance.people:
        result["speakers"] = {name: _face(own) for name, own in performance.people.items()}
    path.write_text(json.dumps(result, ensure_ascii=False, allow_nan=False), encoding="utf-8")


def read(text: str, options: ReadOptions) -> Result:
    stored = fields.json_object(text)
    if fields.parse_number(stored.get("format", FORMAT), "'format'") > FORMAT:
        raise InputError("The result is from a newer FaceTalk. Update the add-on.")
    rate = fields.parse_number(stored.get("rate", RATE), "'rate'")
    if not 1 <= rate <= 10 * RATE:
        raise InputError(f"The result's rate is {rate:g}. Give 1 to {10 * RATE} samples a second.")
    listed = stored.get("channels") or {}
    if not isinstance(listed, dict):
        raise InputError("In the JSON, 'channels' should be an object of lists. Export it again.")
    channels = {name: _samples(name, values) for name, values in listed.items()}
    length = check_time((max(map(len, channels.values()), default=1) - 1) / rate, "'channels'")
    duration = fields.parse_seconds(stored.get("duration", length), "'duration'")
    phones = [Phone(x.text, x.start, x.end) for x in _labels(stored, "phones", "ipa") if x.text]
    if not (phones or channels or stored.get("words")):
        raise InputError("The result has no phones and no channels. Export it again.")
    kinds = zip(_labels(stored, "events", "kind"), stored.get("events") or (), strict=True)
    return Result(
        Timing(phones, _labels(stored, "words", "text"), duration),
        channels,
        rate,
        fields.parse_number(stored["fps"], "'fps'") if "fps" in stored else None,
        tuple(
            event(x.text, x.start, x.end, _encodable_text(own.get("name", ""))) for x, own in kinds
        ),
        _encodable_text(stored["heard"]) if stored.get("heard") else None,
    )


def _encodable_text(value: object) -> str:
    """Return a value as text, less any lone surrogates, which JSON allows and UTF-8 does not."""
    return str(value).encode(errors="ignore").decode()


def _labels(stored: dict[str, Any], name: str, key: str) -> list[Label]:
    return [
        Label(
            _encodable_text(each.get(key, "")),
            fields.parse_seconds(each.get("start"), where),
            fields.parse_seconds(each.get("end"), where),
        )
        for where, each in fields.json_records(stored, name)
    ]


def _samples(name: str, values: Any) -> Floats:
    if name not in (*PART_OF, *HEAD, *GAZE):
        raise InputError(f"The result's channel '{name[:30]}' is not known. Remove or rename it.")
    try:
        samples = np.array(values, float)
    except (TypeError, ValueError, OverflowError):
        samples = np.zeros(0)
    if samples.ndim != 1 or not len(samples) or not (np.abs(samples) <= MOST_DEG).all():
        raise InputError(f"The channel '{name}' should be a list of small numbers. Correct it.")
    return samples.clip(0, 1) if name in PART_OF else samples


def _face(performance: Performance) -> dict[str, object]:
    return {
        "events": [_event(gesture) for gesture in performance.gestures],
        # Adding zero turns -0.0 into 0.0.
        "channels": {n: (np.round(x, 4) + 0).tolist() for n, x in performance.channels.items()},
    }


def _word(timed: TimedWord) -> dict[str, object]:
    speaker = {"speaker": name} if (name := timed.word.delivery.speaker) else {}
    return {"text": timed.word.text, **_span(timed.start, timed.end), **speaker}


def _span(start: float, end: float) -> dict[str, float]:
    return {"start": round(float(start), 4), "end": round(float(end), 4)}


def _event(gesture: Gesture) -> dict[str, object]:
    name = {"name": gesture.name} if gesture.name else {}
    return {"kind": gesture.kind, **_span(gesture.start, gesture.end), **name}
