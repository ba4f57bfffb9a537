"""Before a batch starts: its jobs, all that can be refused, and what is left to do."""

import argparse
import json
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from ..errors import FaceTalkError, FaceTalkWarning, InputError
from ..formats.documents.job_sheet import read_jobs
from ..formats.staged_files import is_same_file
from ..headless import run_animate
from ..settings import check_fps, check_limits, style_of
from ..speech.espeak.languages import language_tag
from ..speech.voices.catalog import language_of
from . import worker_tasks
from .columns import Columns, jobs_of
from .job_steps import PendingJob
from .jobs.file_names import check_names
from .jobs.fingerprints import JobInputs
from .jobs.from_folder import rows_in
from .jobs.job import Job, Pool
from .jobs.ledger import Ledger


def load_jobs(options: argparse.Namespace, columns: Columns) -> list[Job]:
    source, is_folder = options.source, options.source.is_dir()
    if is_folder:
        results = Ledger(source) if is_same_file(source, options.folder) else None
        rows = rows_in(source, lambda path: bool(results and results.is_result(path)))
    else:
        rows = read_jobs(source, columns, options.language, options.encoding)
    if not rows:
        remedy = "Put .wav or .txt files in it" if is_folder else "Add a row for each"
        raise InputError(f"'{source}' has no jobs. {remedy}.")
    check_names(rows, are_files=is_folder)
    if not any(row.cells.keys() & {"text", "script", "audio"} for row in rows) and not (
        options.script or options.audio
    ):
        raise InputError(f"'{source}' has nothing to say. Add a column text, script or audio.")
    return jobs_of(rows, columns, options, source if is_folder else source.parent)


def check_defaults(options: argparse.Namespace, columns: Columns) -> None:
    """Or every job would fail in the same way."""
    settings, fps = run_animate.settings_of(options), 24 if options.fps is None else options.fps
    check_fps(fps)
    check_limits(settings)
    style_of(settings)
    language_of(settings.voice)
    if settings.language:
        language_tag(settings.language)
    for name in columns:
        if isinstance(path := getattr(options, name, None), Path) and not path.is_file():
            raise InputError(f"'{path}' does not exist. Check its name and folder.")


def output_names(job: Job, formats: Sequence[str]) -> list[str]:
    return [job.name + suffix for suffix in formats]


def plan_job(job: Job, formats: Sequence[str], inputs: JobInputs, ledger: Ledger) -> PendingJob:
    fingerprint, names = inputs.fingerprint(job), output_names(job, formats)
    lacking = [name for name in names if not ledger.is_result(ledger.folder / name, fingerprint)]
    return PendingJob(job, lacking, inputs.files(job), fingerprint)


def linked_files(character: str, home: Pool, *, travels: bool) -> list[str]:
    """Of a file that cannot be read, none: its jobs will say what is wrong."""
    path, parts = Path(character), {}
    with suppress(FaceTalkError, OSError, ValueError, TypeError, AttributeError, RecursionError):
        if path.suffix.lower() == ".gltf":
            return _gltf_linked_files(path)
        if path.suffix.lower() in (".blend", ".fbx"):
            parts = home.call(worker_tasks.list_linked_files, path)
    if travels and (fixed := [part for part, is_fixed in parts.items() if is_fixed]):
        message = (
            f"'{path.name}' has absolute paths, as '{fixed[0]}', which the workers may lack. "
            "In Blender, use File > External Data > Make Paths Relative."
        )
        warnings.warn(message, FaceTalkWarning, stacklevel=1)
    return list(parts)


def _gltf_linked_files(path: Path) -> list[str]:
    found = json.loads(path.read_bytes())
    uris = [each.get("uri") for kind in ("buffers", "images") for each in found.get(kind, ())]
    return [str(path.parent / unquote(uri)) for uri in uris if uri and not uri.startswith("data:")]
