"""A job's way from its options to its files, as steps that a pool can run side by side."""

import math
import shutil
import threading
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

from ..errors import FaceTalkError
from . import worker_tasks
from .jobs.job import DRAFT_PREFIX, File, Job, Outcome, Pool
from .jobs.ledger import Ledger
from .pools.scheduler import Step


@dataclass(frozen=True)
class PendingJob:
    """`names` are those of the job's results that are not yet there."""

    job: Job
    names: Sequence[str]
    inputs: Sequence[str]
    fingerprint: str


class JobRunner:
    """`shares` tells how far each split video is. `home` is this machine, which joins them."""

    def __init__(self, pool: Pool, home: Pool, ledger: Ledger, split: int) -> None:
        self.pool, self.home, self.ledger, self.split = pool, home, ledger, split
        self.shares: dict[str, float] = {}

    def make(self, order: PendingJob) -> Outcome | list[Step]:
        arguments = order.job.options, File(str(self.ledger.folder)), order.names, self.split
        try:
            made = self.pool.call(worker_tasks.run_job, *arguments, files=order.inputs)
            if made.frames:
                return SplitVideo(self, order, made).steps()
            self.ledger.publish(made.files, order.fingerprint, made.notes)
        except (FaceTalkError, OSError) as error:
            return Outcome(order.job.name, str(error))
        return Outcome(order.job.name, warnings=made.warnings)


class SplitVideo:
    """A split video. Its pictures gather in a hidden folder, and the last piece joins them."""

    def __init__(self, maker: JobRunner, order: PendingJob, made: worker_tasks.JobResult) -> None:
        self._maker, self._order, self._made = maker, order, made
        self._name = next(name for name in made.files if name.lower().endswith(".mp4"))
        self._folder = maker.ledger.folder / f"{DRAFT_PREFIX}{uuid.uuid4().hex[:8]}"
        self._scene = File(f"{self._folder}.part")
        self._left, self._error, self._lock = len(made.frames), "", threading.Lock()
        self._folder.mkdir()
        Path(self._scene.path).write_bytes(made.files.pop(self._name))

    def steps(self) -> list[Step]:
        frames = self._made.frames
        count = math.ceil(len(frames) / self._maker.split)
        cuts = [len(frames) * number // count for number in range(count + 1)]
        return [partial(self._piece, frames[start:stop]) for start, stop in pairwise(cuts)]

    def _piece(self, frames: range) -> Outcome | list[Step]:
        try:
            if not self._error:
                self._render(frames)
        except (FaceTalkError, OSError) as error:
            self._error = f"Frames {frames[0]} to {frames[-1]}: {error}"
        with self._lock:
            self._left -= len(frames)
            self._maker.shares[self._order.job.name] = 1 - self._left / len(self._made.frames)
            return [] if self._left else [self._finish]

    def _render(self, frames: range) -> None:
        files = [self._scene.path, *self._order.inputs]
        files = [file for file in files if not file.endswith(".onnx")]
        pictures = self._maker.pool.call(
            worker_tasks.render_frames, self._scene, frames, files=files
        )
        if len(pictures) != len(frames):
            raise FaceTalkError("Blender left some out. Check the worker's disk space.")
        for frame, picture in zip(frames, pictures, strict=True):
            (self._folder / f"{frame}.png").write_bytes(picture)

    def _finish(self) -> Outcome:
        maker, made = self._maker, self._made
        try:
            if not self._error:
                video = maker.home.call(
                    worker_tasks.join_frames, self._scene, made.frames, self._folder
                )
                files = made.files | {self._name: video}
                maker.ledger.publish(files, self._order.fingerprint, made.notes)
        except (FaceTalkError, OSError) as error:
            self._error = str(error)
        shutil.rmtree(self._folder, ignore_errors=True)
        Path(self._scene.path).unlink(missing_ok=True)
        del maker.shares[self._order.job.name]
        return Outcome(self._order.job.name, self._error, made.warnings)
