"""The JSON result: timing, events and every channel."""

import json
from pathlib import Path

import numpy as np

from ..motion.agitation import mood_of
from ..motion.model import Gesture, Performance
from ..speech.model import RATE

FORMAT = 1


def write(performance: Performance, path: Path) -> None:
    utterance, agitation = performance.utterance, performance.agitation
    result = {
        "format": FORMAT,
        "duration": round(performance.duration, 4),
        "fps": performance.fps,
        "phones": [{"ipa": p.ipa, **_span(p.start, p.end)} for p in utterance.phones],
        "words": [
            {"text": w.word.text, **_span(w.start, w.end)} for w in utterance.words if w.word.text
        ],
        **({} if performance.heard is None else {"heard": performance.heard}),
        "voice": {"mood": mood_of(agitation), "agitation": round(agitation, 2) + 0},
        "events": [_event(gesture) for gesture in performance.gestures],
        "rate": RATE,
        # Adding zero turns -0.0 into 0.0.
        "channels": {n: (np.round(x, 4) + 0).tolist() for n, x in performance.channels.items()},
    }
    path.write_text(json.dumps(result, ensure_ascii=False, allow_nan=False), encoding="utf-8")


def _span(start: float, end: float) -> dict[str, float]:
    return {"start": round(float(start), 4), "end": round(float(end), 4)}


def _event(gesture: Gesture) -> dict[str, object]:
    name = {"name": gesture.name} if gesture.name else {}
    return {"kind": gesture.kind, **_span(gesture.start, gesture.end), **name}
