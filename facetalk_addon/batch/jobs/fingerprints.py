"""All that a job's results depend on."""

import hashlib
import json
import os
import tomllib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from ...errors import InputError
from ...speech.voices import catalog
from ...speech.voices.voice_engine import Download
from .job import File, Job, files_in, map_files
from .ledger import digest


@cache
def version() -> str:
    """An extension has its manifest inside it, and a checkout beside it."""
    for folder in Path(__file__).parents[2:4]:
        with suppress(OSError, ValueError):
            manifest = tomllib.loads((folder / "blender_manifest.toml").read_text("utf-8"))
            if manifest.get("id") == "facetalk":
                return manifest["version"]
    return metadata.version("facetalk")


class JobInputs:
    """`parts_of` lists what a character's file refers to, such as textures."""

    def __init__(self, parts_of: Callable[[str], list[str]]) -> None:
        self._parts_of = cache(parts_of)
        self._digest = cache(lambda path: digest(Path(path)))
        self._voices = catalog.downloaded()

    def files(self, job: Job) -> list[str]:
        """With every neural voice, since a script may call for any."""
        is_spoken = job.options["voice"] or not job.options["audio"]
        return self._with_parts(job, self._voices if is_spoken else ())

    def fingerprint(self, job: Job) -> str:
        """By contents, so a project may be moved or copied."""
        options = map_files(job.options, lambda file: [Path(file.path).name, file.around])
        contents = [self._digest(path) for path in self._with_parts(job, self._voices_of(job))]
        whole = json.dumps([version(), options, contents], sort_keys=True)
        return hashlib.sha256(whole.encode()).hexdigest()

    def _voices_of(self, job: Job) -> list[Download]:
        """Return the downloaded voice that a job names, or all that might be chosen for it."""
        if not (named := str(job.options["voice"] or "").lower()):
            return [] if job.options["audio"] else self._voices
        return [v for v in self._voices if v.id.startswith(f"{named}:") or v.name.lower() in named]

    def _with_parts(self, job: Job, voices: Iterable[Download]) -> list[str]:
        files = [*files_in(job.options), *(str(f.absolute()) for v in voices for f in v.files)]
        files += [f"{path}.json" for path in files if path.lower().endswith(".onnx")]
        if isinstance(character := job.options["character"], File):
            files += self._parts_of(character.path)
        return list(dict.fromkeys(files))


def check_no_overwrite(inputs: Iterable[str], outputs: Sequence[Path]) -> None:
    """One job's result must not replace what any job reads."""
    taken = {mark for path in set(inputs) for mark in _identities(Path(path))}
    if clash := next((path for path in outputs if not taken.isdisjoint(_identities(path))), None):
        raise InputError(
            f"'{clash}' is also an input, and would be overwritten. Give -o another folder, or "
            f"leave {clash.suffix} out of --formats."
        )


def _identities(path: Path) -> list[object]:
    """A file may have several names: by links, or by capitals."""
    marks: list[object] = [os.path.normcase(os.path.realpath(path))]
    with suppress(OSError):
        if (status := path.stat()).st_ino:
            marks.append((status.st_dev, status.st_ino))
    return marks
