"""Where downloaded voices are kept, and what a voice's files say about it."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ....errors import InputError
from ....runtime import model_store


@dataclass(frozen=True)
class PiperVoice:
    model: Path
    language: str  # A tag such as en-us.
    config: dict[str, Any] = field(compare=False, repr=False)
    speaker: int = 0

    @property
    def name(self) -> str:
        return self.model.stem


def installed_models() -> dict[str, Path]:
    """Each model by its name, the newest first. A hidden folder is a download under way."""
    found = [
        file
        for folder in model_store.folders()
        for pattern in ("*.onnx", "[!.]*/*.onnx")
        for file in folder.glob(pattern)
        if _config_of(file).is_file()
    ]
    oldest_first = {
        file.stem: file for file in sorted(found, key=lambda file: file.stat().st_mtime)
    }
    return dict(sorted(oldest_first.items(), key=lambda pair: -pair[1].stat().st_mtime))


def language_of(name: str) -> str:
    """By Piper's way of naming: en_US-john-medium."""
    return name.partition("-")[0].lower().replace("_", "-")


def find_voice(name: str) -> PiperVoice:
    """An installed voice or a model's path; then, where it has several speakers, # and one."""
    base, _, speaker = name.rpartition("#") if not name.lower().endswith(".onnx") else ("", "", "")
    base, speaker = (base, speaker) if base else (name, "")
    if base.lower().endswith((".onnx", ".onnx.json")):
        return read_voice(Path(base.removesuffix(".json")).expanduser(), speaker)
    if Path(base).name != base:
        raise InputError(f"'{base}' is not a Piper voice. Give its .onnx file.")
    for known, model in installed_models().items():
        if known.lower() == base.lower():
            return read_voice(model, speaker)
    raise InputError(
        f"Unknown voice 'piper:{base}': it is not installed. "
        f"Download it, as with `facetalk voices --download piper:{base}`, or give its .onnx file."
    )


def read_voice(model: Path, speaker: str = "") -> PiperVoice:
    for file in model, _config_of(model):
        if not file.is_file():
            raise InputError(
                f"'{file}' does not exist. A Piper voice is an .onnx and its .onnx.json."
            )
    try:
        config = json.loads(_config_of(model).read_bytes())
        int(config["audio"]["sample_rate"])
        _ = [list(config["phoneme_id_map"][symbol]) for symbol in "^_$"]
        speakers = {str(n): n for n in range(int(config.get("num_speakers", 1)))}
        speakers |= {name: int(n) for name, n in (config.get("speaker_id_map") or {}).items()}
        language = (config.get("language") or {}).get("code") or config["espeak"]["voice"]
        voice = PiperVoice(model, language_of(language.replace("-", "_")), config)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"'{_config_of(model)}' is not a Piper voice's settings. Download the voice again."
        ) from None
    if config.get("phoneme_type", "espeak") != "espeak":
        raise InputError(
            f"The voice {voice.name} reads {config['phoneme_type']}, not eSpeak's phonemes, which "
            "FaceTalk cannot time. Choose another."
        )
    if speaker and speaker not in speakers:
        some = ", ".join(list(config.get("speaker_id_map") or speakers)[:8])
        raise InputError(f"The voice {voice.name} has no speaker '{speaker}'. Try {some}.")
    return PiperVoice(model, voice.language, config, speakers.get(speaker, 0))


def _config_of(model: Path) -> Path:
    return model.with_name(model.name + ".json")
