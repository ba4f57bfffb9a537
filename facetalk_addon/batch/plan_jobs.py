"""Before a batch starts, read its jobs, refuse what is wrong, and find what is left to do."""

import json
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from ..errors import FaceTalkError, InputError, warn
from ..formats.documents.job_sheet import read_jobs
from ..formats.staged_files import is_same_file
from ..headless import run_animate
from ..settings import check_fps, check_limits, style_of
from ..speech.espeak.languages import language_tag
from ..speech.voices.catalog import language_of
from . import worker_tasks
from .columns import Columns, jobs_of
from .jobs.file_names import check_names
from .jobs.fingerprints import JobInputs
from .jobs.from_folder import rows_in
from .jobs.job import Job, PendingJob, Pool
from .jobs.ledger import Ledger


def load_jobs(options: Namespace, columns: Columns) -> list[Job]:
    """Return the jobs of the sheet or folder that the options name."""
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
    has_lines = any(row.cells.keys() & {"text", "script", "audio"} for row in rows)
    if not (has_lines or options.script or options.audio):
        raise InputError(f"'{source}' has nothing to say. Add a column text, script or audio.")
    return jobs_of(rows, columns, options, source if is_folder else source.parent)


def check_defaults(options: Namespace, columns: Columns) -> None:
    """Refuse a flag's value that would make every job fail in the same way."""
    settings = run_animate.settings_of(options)
    if options.fps is not None:
        check_fps(options.fps)
    check_limits(settings)
    style_of(settings)
    language_of(settings.voice)
    if settings.language:
        language_tag(settings.language)
    for name in columns:
        if isinstance(path := getattr(options, name, None), Path) and not path.is_file():
            raise InputError(f"'{path}' does not exist. Check its name and folder.")


def plan_job(job: Job, formats: Sequence[str], inputs: JobInputs, ledger: Ledger) -> PendingJob:
    """Return the job with those of its files that are missing or out of date as its outputs."""
    fingerprint, names = inputs.fingerprint(job), job.file_names(formats)
    lacking = [name for name in names if not ledger.is_result(ledger.folder / name, fingerprint)]
    return PendingJob(job.name, job.options, lacking, inputs.files(job), fingerprint)


def linked_files(character: str, pool: Pool, *, is_remote: bool) -> list[str]:
    """Return the files that a character refers to. If it is unreadable, its jobs will say so."""
    path, linked = Path(character), {}
    with suppress(FaceTalkError, OSError, ValueError, TypeError, AttributeError, RecursionError):
        if path.suffix.lower() == ".gltf":
            return _gltf_linked_files(path)
        if path.suffix.lower() in (".blend", ".fbx"):
            linked = pool.call(worker_tasks.list_linked_files, path)
    if is_remote and (absolute := [file for file, is_absolute in linked.items() if is_absolute]):
        message = (
            f"'{path.name}' has absolute paths, as '{absolute[0]}', which the workers may lack. "
            "In Blender, use File > External Data > Make Paths Relative."
        )
        warn([message])
    return list(linked)


def _gltf_linked_files(path: Path) -> list[str]:
    found = json.loads(path.read_bytes())
    uris = [each.get("uri") for kind in ("buffers", "images") for each in found.get(kind, ())]
    return [str(path.parent / unquote(uri)) for uri in uris if uri and not uri.startswith("data:")]
