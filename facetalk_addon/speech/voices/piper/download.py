"""Fetch a voice from rhasspy/piper-voices on Hugging Face: whole and checked, or not at all."""

import difflib
import hashlib
import http.client
import json
import os
import re
import shutil
import tempfile
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any

from ....errors import FaceTalkError, InputError
from ....runtime import model_store
from ....runtime.progress import Progress, no_progress
from ...phonetics.language_tags import closeness
from . import voice_files
from .offers import OFFERS, Offer

TIMEOUT_S = 30
CARD = "MODEL_CARD"
QUALITIES = ("medium", "high", "low", "x_low")  # The first is quick, and nearly as good as any.
_NAME = re.compile(r"([a-z]{2,3})(_[A-Z]{2})-(\w+)-(\w+)")


class _MissingError(FaceTalkError):
    pass


def available() -> list[Offer]:
    """Every published voice. Only a model card has the licence, so most are left blank."""
    return _offers(_index())


def download_voice(name: str, *, progress: Progress = no_progress) -> str:
    """Install a Piper voice, given its name or its language. Returns its id."""
    name = re.sub("(?i)^piper:", "", name.strip())
    progress(0, "Looking it up")
    index = _index()
    offer = _chosen(name, _offers(index))
    checks = {Path(path).name: (path, file) for path, file in index[offer.name]["files"].items()}
    if (model := voice_files.installed_models().get(offer.name)) and _is_whole(model, checks):
        with suppress(OSError):
            model.touch()  # The newest is the default.
        return f"piper:{offer.name}"
    card = b""
    with suppress(_MissingError, KeyError):
        card = b"".join(_fetched(checks[CARD][0]))
    stated = re.search(r"(?im)^\W*licen[sc]e: *(.+)", card.decode(errors="replace"))
    offer = Offer(offer.name, offer.megabytes, stated[1].strip() if stated else offer.licence)
    try:
        folder = model_store.folders()[0]
        folder.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            files: dict[str, IO[bytes]] = {}
            for file in f"{offer.name}.onnx.json", f"{offer.name}.onnx":
                # A file with no name vanishes even if this process is killed.
                files[file] = stack.enter_context(tempfile.TemporaryFile(dir=folder))
                for done in _saved(*checks[file], files[file]):
                    progress(
                        min(done / 1e6 / max(offer.megabytes, 1), 1), f"{offer.name} ({offer})"
                    )
            _install(folder / offer.name, files, card)
    except OSError as error:
        remedy = f"Free some space, or name another folder in {model_store.VARIABLE}."
        raise FaceTalkError(
            f"Cannot save the voice in '{folder}': {error.strerror}. {remedy}"
        ) from None
    progress(1, f"{offer.name} ({offer})")
    return f"piper:{offer.name}"


def _is_whole(model: Path, checks: dict[str, Any]) -> bool:
    return all(
        hashlib.md5(file.read_bytes(), usedforsecurity=False).hexdigest()
        == checks[file.name][1].get("md5_digest")
        for file in (model, model.with_name(f"{model.name}.json"))
    )


def _index() -> dict[str, Any]:
    try:
        index = json.loads(b"".join(_fetched("voices.json")))
        return {
            name: entry
            for name, entry in index.items()
            if _NAME.fullmatch(name)
            and {f"{name}.onnx", f"{name}.onnx.json"}
            <= {Path(path).name for path in entry["files"]}
        }
    except (ValueError, KeyError, TypeError, AttributeError):
        raise FaceTalkError("The list of voices came garbled. Check your connection.") from None


def _offers(index: dict[str, Any]) -> list[Offer]:
    licences = {offer.name: offer.licence for offer in OFFERS}
    sizes = {n: sum(f.get("size_bytes", 0) for f in e["files"].values()) for n, e in index.items()}
    return [Offer(name, round(sizes[name] / 1e6), licences.get(name, "")) for name in sorted(index)]


def _chosen(name: str, offers: list[Offer]) -> Offer:
    by_name = {offer.name.lower(): offer for offer in offers}
    if name.lower() in by_name:
        return by_name[name.lower()]
    suggested = [offer.name for offer in OFFERS][::-1]
    tag = name.lower().replace("_", "-")

    def merit(offer: Offer) -> tuple[int, ...]:
        rank = suggested.index(offer.name) if offer.name in suggested else -1
        return (
            closeness(offer.language, tag),
            rank,
            *(offer.name.endswith(f"-{q}") for q in QUALITIES),
        )

    best = max(offers, key=merit, default=None)
    if best and merit(best)[0] and re.fullmatch(r"[a-z]{2,3}(-[a-z0-9]{2,3})?", tag):
        return best
    near = difflib.get_close_matches(name.lower(), by_name, 1)
    hint = f"Did you mean '{by_name[near[0]].name}'? " if near else ""
    raise InputError(f"Piper has no voice '{name}'. {hint}`facetalk voices --online` lists them.")


def _saved(path: str, check: dict[str, Any], file: IO[bytes]) -> Iterator[int]:
    digest = hashlib.md5(usedforsecurity=False)
    for piece in _fetched(path):
        file.write(piece)
        digest.update(piece)
        yield file.tell()
    if digest.hexdigest() != check.get("md5_digest"):
        raise FaceTalkError(
            "The download was cut short or damaged, so none of it was kept. Try again."
        )


def _fetched(path: str) -> Iterator[bytes]:
    host = os.environ.get("HF_ENDPOINT", "https://huggingface.co").rstrip("/")
    url = f"{host}/rhasspy/piper-voices/resolve/main/{urllib.parse.quote(path)}"
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_S) as reply:
            while piece := reply.read(1 << 20):
                yield piece
    except urllib.error.HTTPError as error:
        kind = _MissingError if error.code in (401, 403, 404) else FaceTalkError
        raise kind(
            f"The server refused {Path(path).name} ({error.code}). Try again later."
        ) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        raise FaceTalkError(f"The download failed ({reason}). Check your connection.") from None


def _install(home: Path, files: dict[str, IO[bytes]], card: bytes) -> None:
    with tempfile.TemporaryDirectory(prefix=".", dir=home.parent) as hidden:
        draft = Path(hidden, home.name)
        draft.mkdir()
        for name, file in files.items():
            file.seek(0)
            with (draft / name).open("wb") as copy:
                shutil.copyfileobj(file, copy)
        if card:
            (draft / CARD).write_bytes(card)
        voice_files.read_voice(draft / f"{home.name}.onnx")
        home.mkdir(exist_ok=True)
        for made in sorted(draft.iterdir()):  # The settings come last, and make it a voice.
            made.replace(home / made.name)
