"""A batch from start to end."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial

from ..errors import FaceTalkError
from ..runtime.terminal_progress import BatchProgressBar
from . import plan_jobs
from .columns import Columns
from .job_steps import JobRunner, PendingJob
from .jobs.fingerprints import JobInputs, check_no_overwrite
from .jobs.folder_lock import lock_folder
from .jobs.job import Job, Outcome, Pool
from .jobs.ledger import REPORT, Ledger
from .jobs.report import format_report
from .pools import scheduler
from .pools.dask_pool import DaskPool, SchedulerLostError
from .pools.local import LocalPool

_RESUME = "What is finished stays. Run the same command to go on."


def run_batch(options: argparse.Namespace, columns: Columns, cores: int) -> None:
    plan_jobs.check_defaults(options, columns)
    jobs, folder = plan_jobs.load_jobs(options, columns), options.folder.absolute()
    with ExitStack() as stack, closing(LocalPool(cores)) as home:
        inputs = JobInputs(
            partial(plan_jobs.linked_files, home=home, travels=bool(options.scheduler))
        )
        _check_outputs(options, jobs, inputs)
        pool: Pool = home
        if options.scheduler:
            pool = stack.enter_context(closing(DaskPool(options.scheduler, options.tls)))
        stack.enter_context(lock_folder(folder))
        ledger = Ledger(folder)
        sound = (job for job in jobs if not job.fault)
        orders = [plan_jobs.plan_job(job, options.formats, inputs, ledger) for job in sound]
        pending = [order for order in orders if order.names]
        errors: dict[str, str | None] = {order.job.name: None for order in pending}
        for job in (job for job in jobs if job.fault):
            errors[job.name] = job.fault
            print(f"{job.name} failed: {job.fault}", file=sys.stderr)
        ledger.save()
        try:
            _run_jobs(pending, JobRunner(pool, home, ledger, options.split), errors)
        finally:
            ledger.save()
            ledger.write(REPORT, format_report(_report_rows(jobs, options.formats, ledger, errors)))
    _print_summary(len(jobs), errors, f"'{options.folder / REPORT}'")


def _check_outputs(options: argparse.Namespace, jobs: Sequence[Job], inputs: JobInputs) -> None:
    read = [str(options.source), *(path for job in jobs for path in inputs.files(job))]
    names = [name for job in jobs for name in plan_jobs.output_names(job, options.formats)]
    check_no_overwrite(read, [options.folder / name for name in (*names, REPORT)])


def _run_jobs(
    orders: Sequence[PendingJob], maker: JobRunner, errors: dict[str, str | None]
) -> None:
    """A job's error is None until it has run, and empty if all went well."""
    done = 0
    try:
        with closing(BatchProgressBar(len(orders))) as bar:
            for outcome in scheduler.run_steps(
                (partial(maker.make, order) for order in orders), maker.pool
            ):
                if outcome:
                    done, errors[outcome.name] = done + 1, outcome.error
                    _print_outcome(outcome, bar)
                state = "" if maker.pool.size() else "waiting for workers"
                bar.show(done, sum(maker.shares.copy().values()), state)
    except KeyboardInterrupt:
        raise FaceTalkError(f"The batch was stopped. {_RESUME}") from None
    except SchedulerLostError:
        raise FaceTalkError(f"The scheduler has gone. {_RESUME}") from None


def _print_outcome(outcome: Outcome, bar: BatchProgressBar) -> None:
    for warning in outcome.warnings:
        bar.tell(f"{outcome.name}: warning: {warning}")
    if outcome.error:
        bar.tell(f"{outcome.name} failed: {outcome.error}")


def _report_rows(
    jobs: Sequence[Job], formats: Sequence[str], ledger: Ledger, errors: dict[str, str | None]
) -> Iterator[tuple[str, ...]]:
    for job in jobs:
        names, error = plan_jobs.output_names(job, formats), errors.get(job.name, "")
        if error == "":
            yield job.name, "done", ", ".join(names), " ".join(ledger.notes(names))
        else:
            yield job.name, "failed" if error else "not run", "", error or ""


def _print_summary(count: int, errors: dict[str, str | None], where: str) -> None:
    failed, skipped = sum(map(bool, errors.values())), count - len(errors)
    summary = f"{len(errors) - failed} done, {skipped} skipped as unchanged, {failed} failed."
    if failed:
        raise FaceTalkError(f"{summary} The causes are in {where}.")
    print(f"{summary} The report is {where}.", file=sys.stderr)
