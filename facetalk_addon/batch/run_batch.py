"""Run a batch from start to end, and report on it."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from ..errors import FaceTalkError, InputError
from ..runtime.terminal_progress import BatchProgressBar
from .columns import Columns
from .job_steps import JobRunner
from .jobs.fingerprints import JobInputs, check_no_overwrite
from .jobs.folder_lock import lock_folder
from .jobs.job import Job, PendingJob, Pool
from .jobs.ledger import REPORT, Ledger
from .jobs.report import format_report
from .plan_jobs import check_defaults, linked_files, load_jobs, plan_job
from .pools.dask_pool import DaskPool, SchedulerLostError
from .pools.local import LocalPool
from .pools.scheduler import run_steps

_RESUME = "What is finished stays. Run the same command to go on."
# By name, each job that is not skipped: None until it has run, and then its error or "".
Errors = dict[str, str | None]


def run_batch(options: Namespace, columns: Columns) -> None:
    """Run the jobs whose files are missing or out of date. If any fails, raise at the end."""
    tls, cores = _tls_files(options), _core_count(options)
    check_defaults(options, columns)
    jobs, folder = load_jobs(options, columns), options.folder.absolute()
    with ExitStack() as stack, closing(LocalPool(cores)) as local:
        inputs = JobInputs(partial(linked_files, pool=local, is_remote=bool(options.scheduler)))
        read = [str(options.source), *(path for job in jobs for path in inputs.files(job))]
        written = [name for job in jobs for name in job.file_names(options.formats)]
        check_no_overwrite(read, [options.folder / name for name in (*written, REPORT)])
        pool: Pool = local
        if options.scheduler:
            pool = stack.enter_context(closing(DaskPool(options.scheduler, tls)))
        stack.enter_context(lock_folder(folder))
        ledger = Ledger(folder)
        plans = (plan_job(job, options.formats, inputs, ledger) for job in jobs if not job.error)
        pending = [job for job in plans if job.outputs]
        errors: Errors = {job.name: None for job in pending}
        for job in (job for job in jobs if job.error):
            errors[job.name] = job.error
            print(f"{job.name} failed: {job.error}", file=sys.stderr)
        ledger.save()
        try:
            _run_jobs(pending, JobRunner(pool, local, ledger, options.split), errors)
        finally:
            ledger.save()
            ledger.write(REPORT, format_report(_report_rows(jobs, options.formats, ledger, errors)))
    failed, skipped = sum(map(bool, errors.values())), len(jobs) - len(errors)
    summary = f"{len(errors) - failed} done, {skipped} skipped as unchanged, {failed} failed."
    if failed:
        raise FaceTalkError(f"{summary} The causes are in '{options.folder / REPORT}'.")
    print(f"{summary} The report is '{options.folder / REPORT}'.", file=sys.stderr)


def _tls_files(options: Namespace) -> list[Path]:
    """Return the authority's certificate, this machine's and its key; or nothing, with no TLS."""
    files = [options.tls_ca_file, options.tls_cert, options.tls_key or options.tls_cert]
    if any(files) and not (all(files) and options.scheduler):
        raise InputError("TLS needs --scheduler, --tls-ca-file and --tls-cert. Give them all.")
    return files if any(files) else []


def _core_count(options: Namespace) -> int:
    if options.jobs == 0:
        raise InputError("--jobs is 0. Give 1 or more, or leave it out to use every core.")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return options.jobs or cores or 1


def _run_jobs(jobs: Sequence[PendingJob], runner: JobRunner, errors: Errors) -> None:
    """Run the jobs under a progress bar, and put each one's error in `errors` as it ends."""
    done = 0
    try:
        with closing(BatchProgressBar(len(jobs))) as bar:
            for outcome in run_steps((partial(runner.run, job) for job in jobs), runner.pool):
                if outcome:
                    done, errors[outcome.name] = done + 1, outcome.error
                    for warning in outcome.warnings:
                        bar.tell(f"{outcome.name}: warning: {warning}")
                    if outcome.error:
                        bar.tell(f"{outcome.name} failed: {outcome.error}")
                state = "" if runner.pool.size() else "waiting for workers"
                bar.show(done, sum(runner.video_progress.copy().values()), state)
    except KeyboardInterrupt:
        raise FaceTalkError(f"The batch was stopped. {_RESUME}") from None
    except SchedulerLostError:
        raise FaceTalkError(f"The scheduler has gone. {_RESUME}") from None


def _report_rows(
    jobs: Sequence[Job], formats: Sequence[str], ledger: Ledger, errors: Errors
) -> Iterator[tuple[str, ...]]:
    for job in jobs:
        names, error = job.file_names(formats), errors.get(job.name, "")
        if error == "":
            yield job.name, "done", ", ".join(names), " ".join(ledger.notes(names))
        else:
            yield job.name, "failed" if error else "not run", "", error or ""
