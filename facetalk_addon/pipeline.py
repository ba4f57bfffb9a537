"""The whole flow: text to Script to Utterance to Performance."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass

from .errors import InputError
from .motion.model import Performance
from .motion.perform import perform as act
from .motion.style import STYLES, Style
from .script.parse import parse
from .speech import timeline, voices
from .speech.synthesis import synthesize

LIMITS = {"fps": (1, 1000), "rate": (0.5, 2.5), "pitch": (-9, 9)}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """How a line is said and acted. `rate` is a factor, and `pitch` is in semitones."""

    language: str | None = None
    voice: str | None = None
    rate: float = 1.0
    pitch: float = 0.0
    style: str | Style = "natural"
    seed: int = 0
    join_lines: bool = False


def perform(
    text: str,
    settings: Settings | None = None,
    *,
    fps: float = 24,
    progress: Callable[[float, str], object] = lambda share, stage: None,
) -> Performance:
    """Say and act plain text, SSML or MaryXML. This needs no Blender."""
    settings = settings or Settings()
    check_limits(fps=fps, rate=settings.rate, pitch=settings.pitch)
    style = style_named(settings.style) if isinstance(settings.style, str) else settings.style
    of_voice, _ = voices.split_voice(settings.voice)
    language = voices.language_tag(settings.language) if settings.language else of_voice

    script = parse(text, language=language, voice=settings.voice, join_lines=settings.join_lines)
    progress(0.15, "Speaking")
    audio, phones = synthesize(
        script, rate=settings.rate, pitch=settings.pitch, emotion=style.emotion
    )
    progress(0.5, "Listening")
    utterance = timeline.utterance(script, audio, phones)
    progress(0.75, "Acting")
    return act(utterance, style, settings.seed, fps)


def style_named(name: str) -> Style:
    if name.lower() not in STYLES:
        near = difflib.get_close_matches(name.lower(), STYLES, 1)
        remedy = f"Did you mean '{near[0]}'?" if near else f"Choose from {', '.join(STYLES)}."
        raise InputError(f"Unknown style '{name}'. {remedy}")
    return STYLES[name.lower()]


def check_limits(**values: float) -> None:
    for name, value in values.items():
        low, high = LIMITS[name]
        if not low <= value <= high:
            raise InputError(f"The {name} is {value:g}. Give a number from {low:g} to {high:g}.")
