"""The built-in engine, eSpeak NG. It is instant, and each of its voices speaks every language."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from ..espeak import languages
from .voice_engine import MenuItem, Voice, VoiceEngine

if TYPE_CHECKING:
    from ..runs import Run, SpokenRun


class EspeakEngine(VoiceEngine[Voice]):
    name = "espeak"
    menu = (
        MenuItem("espeak:male", "Male", "The usual male voice", 0),
        MenuItem("espeak:m3", "Male, Lighter", "A lighter male voice", 1),
        MenuItem("espeak:m1", "Male, Older", "A rougher male voice", 2),
        MenuItem("espeak:female", "Female", "The usual female voice", 3),
        MenuItem("espeak:f2", "Female, Brighter", "A brighter female voice", 4),
        MenuItem("espeak:f1", "Female, Older", "A rougher female voice", 5),
        MenuItem("espeak:whisper", "Whisper", "A whisper", 6),
    )
    variants = tuple(f"espeak:{variant}" for variant in languages.VARIANTS)

    def voices(self) -> list[Voice]:
        return [Voice(f"espeak:{tag}", tag, n) for tag, n in languages.language_names().items()]

    def say(self, voice: Voice, runs: Sequence["Run"]) -> Iterable["SpokenRun"]:
        """Say the runs in the voices that their words name, which may differ from run to run."""
        from ..espeak import pronounce

        return pronounce.say(runs)

    def voice_for(self, voice: str | None, language: str) -> Voice:
        """Return the dialect and variant in which a voice id speaks a language."""
        name = languages.espeak_name(language, voice)
        return Voice(f"espeak:{name}", "", name)

    def cast_ids(self, voice: str | None, *, is_female: bool) -> list[str]:
        """Return the ids of the variants to deal out to a cast, in the dialect of `voice`."""
        dialect = languages.split_voice(voice)[0]
        variants = ("female", "f2", "f1") if is_female else ("male", "m3", "m1")
        return [f"espeak:{dialect}+{each}" if dialect else f"espeak:{each}" for each in variants]
