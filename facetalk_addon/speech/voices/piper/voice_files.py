"""Find Piper's voices in the model store, and read their settings."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ....errors import InputError
from ....runtime import model_store
from ...phonetics.language_tags import normalize_tag
from ..voice_engine import Download, Voice


@dataclass(frozen=True)
class PiperVoice(Voice):
    model: Path
    config: dict[str, Any] = field(compare=False, repr=False)
    speaker: int = 0


def installed_models() -> dict[str, Path]:
    """Return each model by its name, the newest first. Hidden folders are unfinished downloads."""
    found = [
        file
        for folder in model_store.folders()
        for pattern in ("*.onnx", "[!.]*/*.onnx")
        for file in folder.glob(pattern)
        if files_of(file)[1].is_file()
    ]
    newest = {file.stem: file for file in sorted(found, key=lambda file: file.stat().st_mtime)}
    return dict(sorted(newest.items(), key=lambda pair: -pair[1].stat().st_mtime))


def describe(
    name: str, megabytes: int = 0, licence: str = "", files: tuple[Path, ...] = ()
) -> Download:
    """Return the download for a name such as en_US-john-medium, which gives its language."""
    language = normalize_tag(name.partition("-")[0])
    return Download(f"piper:{name}", language, megabytes, licence, files)


def find_voice(name: str) -> PiperVoice:
    """Return a voice by its name or its model's path. A speaker may follow, after #."""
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
    """Read a model's settings, and refuse a voice that is incomplete or cannot be timed."""
    if lost := next((file for file in files_of(model) if not file.is_file()), None):
        raise InputError(f"'{lost}' does not exist. A Piper voice is an .onnx and its .onnx.json.")
    name, settings = model.stem, files_of(model)[1]
    try:
        config = json.loads(settings.read_bytes())
        int(config["audio"]["sample_rate"])
        _ = [list(config["phoneme_id_map"][symbol]) for symbol in "^_$"]
        speakers = {str(n): n for n in range(int(config.get("num_speakers", 1)))}
        speakers |= {name: int(n) for name, n in (config.get("speaker_id_map") or {}).items()}
        language = (config.get("language") or {}).get("code") or config["espeak"]["voice"]
        language = normalize_tag(language)
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        message = f"'{settings}' is not a Piper voice's settings. Download the voice again."
        raise InputError(message) from None
    if config.get("phoneme_type", "espeak") != "espeak":
        raise InputError(
            f"The voice {name} reads {config['phoneme_type']}, not eSpeak's phonemes, which "
            "FaceTalk cannot time. Choose another."
        )
    if speaker and speaker not in speakers:
        some = ", ".join(list(config.get("speaker_id_map") or speakers)[:8])
        raise InputError(f"The voice {name} has no speaker '{speaker}'. Try {some}.")
    return PiperVoice(f"piper:{name}", language, name, model, config, speakers.get(speaker, 0))


def files_of(model: Path) -> tuple[Path, Path]:
    """Return a voice's two files: its model and its settings."""
    return model, model.with_name(model.name + ".json")
