"""Hash all that a job's results depend on, and keep results from overwriting any of it."""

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
    """Return FaceTalk's version. An extension has its manifest inside it; a checkout, beside it."""
    for folder in Path(__file__).parents[2:4]:
        with suppress(OSError, ValueError):
            manifest = tomllib.loads((folder / "blender_manifest.toml").read_text("utf-8"))
            if manifest.get("id") == "facetalk":
                return manifest["version"]
    return metadata.version("facetalk")


class JobInputs:
    """Lists and hashes the files that jobs read. `linked_files` finds a character's textures."""

    def __init__(self, linked_files: Callable[[str], list[str]]) -> None:
        self._linked_files = cache(linked_files)
        self._digest = cache(lambda path: digest(Path(path)))
        self._voices = catalog.downloaded()

    def files(self, job: Job) -> list[str]:
        """Return the files that a job may read. A script may call for any downloaded voice."""
        is_spoken = job.options["voice"] or not job.options["audio"]
        return self._files_with(job, self._voices if is_spoken else ())

    def fingerprint(self, job: Job) -> str:
        """Return a hash of the job's options and of its files' contents, wherever those lie."""
        options = map_files(job.options, lambda file: [Path(file.path).name, file.around])
        contents = [self._digest(path) for path in self._files_with(job, self._voices_of(job))]
        whole = json.dumps([version(), options, contents], sort_keys=True)
        return hashlib.sha256(whole.encode()).hexdigest()

    def _voices_of(self, job: Job) -> list[Download]:
        """Return the downloaded voice that a job names, or all that might be chosen for it."""
        if not (named := str(job.options["voice"] or "").lower()):
            return [] if job.options["audio"] else self._voices
        return [v for v in self._voices if v.id.startswith(f"{named}:") or v.name.lower() in named]

    def _files_with(self, job: Job, voices: Iterable[Download]) -> list[str]:
        """Return the job's files and these voices', with the files that they refer to."""
        own = (str(file.absolute()) for voice in voices for file in voice.files)
        # The models' settings come after all the models: stored fingerprints have this order.
        files = [*files_in(job.options), *(f for f in own if not f.endswith(".onnx.json"))]
        files += [f"{path}.json" for path in files if path.lower().endswith(".onnx")]
        if isinstance(character := job.options["character"], File):
            files += self._linked_files(character.path)
        return list(dict.fromkeys(files))


def check_no_overwrite(inputs: Iterable[str], outputs: Sequence[Path]) -> None:
    """Refuse an output that would replace a file that any job reads."""
    taken = {each for path in set(inputs) for each in _identities(Path(path))}
    if clash := next((path for path in outputs if not taken.isdisjoint(_identities(path))), None):
        raise InputError(
            f"'{clash}' is also an input, and would be overwritten. Give -o another folder, or "
            f"leave {clash.suffix} out of --formats."
        )


def _identities(path: Path) -> list[object]:
    """Return a file's real path and its inode, since links and capitals give it other names."""
    identities: list[object] = [os.path.normcase(os.path.realpath(path))]
    with suppress(OSError):
        if (status := path.stat()).st_ino:
            identities.append((status.st_dev, status.st_ino))
    return identities
