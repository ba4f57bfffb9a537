"""The engine of Piper's neural voices. Each voice is a model of its own, for one language."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from ....errors import InputError
from ....runtime.progress import Progress
from ..voice_engine import Download, MenuItem, VoiceEngine
from . import voice_files
from .voice_files import PiperVoice, describe

if TYPE_CHECKING:
    from ...runs import Run, SpokenRun

_NAME_HELP = "If empty, the newest for the language. Add #2 for a third speaker"
FROM_FILE = MenuItem("piper_file", "Neural, from File", "A Piper voice's .onnx file", 9)


class PiperEngine(VoiceEngine[PiperVoice]):
    name = "piper"
    menu = (
        MenuItem(
            name, "Neural", "A Piper voice that you have downloaded", 8, "neural_voice", _NAME_HELP
        ),
        FROM_FILE,
    )
    offers = (
        describe("en_US-ljspeech-medium", 64, "public domain"),
        describe("en_US-john-medium", 64),
        describe("en_GB-cori-high", 114, "public domain"),
        describe("de_DE-thorsten-medium", 63, "CC0"),
        describe("el_GR-rapunzelina-low", 63, "CC0"),
        describe("es_ES-davefx-medium", 63, "CC0"),
        describe("fr_FR-siwis-medium", 63, "CC BY 4.0"),
        describe("nl_BE-nathalie-medium", 63, "CC0"),
        describe("pl_PL-gosia-medium", 63, "CC0"),
        describe("pt_BR-faber-medium", 63, "CC0"),
        describe("ru_RU-denis-medium", 63, "CC0"),
        describe("zh_CN-huayan-medium", 63, "unknown"),
    )

    def voices(self) -> list[PiperVoice]:
        voices = []
        for model in voice_files.installed_models().values():
            with suppress(InputError):  # A broken one says what is wrong when asked for by name.
                voices.append(voice_files.read_voice(model))
        return voices

    def say(self, voice: PiperVoice, runs: Sequence["Run"]) -> Iterable["SpokenRun"]:
        from .say_sentences import say_sentences

        return say_sentences(voice, runs)

    def find(self, name: str) -> PiperVoice:
        return voice_files.find_voice(name)

    def claims(self, voice: str) -> bool:
        if voice.lower().endswith(".onnx"):
            return not voice.lower().startswith("piper:")
        return ":" not in voice and voice in voice_files.installed_models()

    def downloaded(self) -> list[Download]:
        models = voice_files.installed_models().items()
        return [describe(name, files=voice_files.files_of(model)) for name, model in models]

    def list_online(self) -> list[Download]:
        from .piper_download import list_published, read_index

        return list_published(read_index(), self.offers)

    def download(self, name: str, progress: Progress) -> str:
        from .piper_download import download_piper_voice

        return download_piper_voice(name, self.offers, progress)
