"""Choose a voice from the index of Piper's repository, and download it."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....errors import FaceTalkError, InputError, did_you_mean
from ....runtime.model_download import MissingFileError, download_model, fetch, has_checksum
from ....runtime.progress import Progress
from ...phonetics.language_tags import closeness, normalize_tag
from ..voice_engine import Download
from . import voice_files

REPOSITORY = "rhasspy/piper-voices"
CARD = "MODEL_CARD"
QUALITIES = ("medium", "high", "low", "x_low")  # The first is quick, and nearly as good as any.
_NAME = re.compile(r"([a-z]{2,3})(_[A-Z]{2})-(\w+)-(\w+)")

Index = dict[str, dict[str, Any]]  # For each voice, its files' sizes and checksums by their paths.


def read_index() -> Index:
    try:
        index = json.loads(b"".join(fetch(REPOSITORY, "voices.json")))
        return {
            name: entry["files"]
            for name, entry in index.items()
            if _NAME.fullmatch(name)
            and {f"{name}.onnx", f"{name}.onnx.json"} <= {Path(p).name for p in entry["files"]}
        }
    except (ValueError, KeyError, TypeError, AttributeError):
        raise FaceTalkError("The list of voices came garbled. Check your connection.") from None


def list_published(index: Index, offers: Sequence[Download]) -> list[Download]:
    """Return the index's voices. It has no licences, so only those of the `offers` are given."""
    licences = {offer.name: offer.licence for offer in offers}
    sizes = {name: sum(f.get("size_bytes", 0) for f in index[name].values()) for name in index}
    return [
        voice_files.describe(name, round(sizes[name] / 1e6), licences.get(name, ""))
        for name in sorted(index)
    ]


def download_piper_voice(name: str, offers: Sequence[Download], progress: Progress) -> str:
    """Install the voice with this name or language, unless it is there and whole. Return its id."""
    progress(0, "Looking it up")
    index = read_index()
    voice = _choose(name, list_published(index, offers), offers)
    paths = {Path(path).name: path for path in index[voice.name]}
    wanted = paths[f"{voice.name}.onnx.json"], paths[f"{voice.name}.onnx"]
    checksums = {path: index[voice.name][path].get("md5_digest") or "" for path in wanted}
    model = voice_files.installed_models().get(voice.name)
    if model and all(_is_whole(model.with_name(Path(p).name), checksums[p]) for p in wanted):
        with suppress(OSError):
            model.touch()  # The newest is the default.
        return voice.id
    card = b""
    with suppress(MissingFileError, KeyError):
        card = b"".join(fetch(REPOSITORY, paths[CARD]))
    if stated := re.search(r"(?im)^\W*licen[sc]e: *(.+)", card.decode(errors="replace")):
        voice = replace(voice, licence=stated[1].strip())
    stage, size = f"{voice.name} ({voice})", 1e6 * max(voice.megabytes, 1)

    def prepare(draft: Path) -> None:
        if card:
            (draft / CARD).write_bytes(card)
        voice_files.read_voice(draft / f"{voice.name}.onnx")

    download_model(
        voice.name, REPOSITORY, checksums, lambda n: progress(min(n / size, 1), stage), prepare
    )
    progress(1, stage)
    return voice.id


def _is_whole(path: Path, checksum: str) -> bool:
    with path.open("rb") as file:
        return has_checksum(file, checksum)


def _choose(name: str, published: list[Download], offers: Sequence[Download]) -> Download:
    """Return the voice with this name or, given a language, the best one for that."""
    by_name = {voice.name.lower(): voice for voice in published}
    if name.lower() in by_name:
        return by_name[name.lower()]
    ranks, tag = {offer.id: n for n, offer in enumerate(reversed(offers))}, normalize_tag(name)

    def merit(voice: Download) -> tuple[int, ...]:
        quality = (voice.name.endswith(f"-{each}") for each in QUALITIES)
        return closeness(voice.language, tag), ranks.get(voice.id, -1), *quality

    best = max(published, key=merit, default=None)
    if best and merit(best)[0] and re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,3})?", tag):
        return best
    hint = did_you_mean(name.lower(), {key: voice.name for key, voice in by_name.items()})
    raise InputError(f"Piper has no voice '{name}'.{hint} `facetalk voices --online` lists them.")
