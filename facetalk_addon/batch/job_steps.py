"""Turn a job into its files, in steps that a pool can run side by side."""

import math
import shutil
import threading
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from pathlib import Path

from ..errors import FaceTalkError
from .jobs.job import File, Outcome, PendingJob, Pool, draft_name
from .jobs.ledger import Ledger
from .pools.scheduler import Step
from .worker_tasks import JobResult, join_frames, render_frames, run_job


@dataclass(frozen=True)
class JobRunner:
    """Sends jobs to a pool, and saves their results in the ledger's folder."""

    pool: Pool
    local_pool: Pool  # This machine, which joins a split video's frames.
    ledger: Ledger
    split: int  # The most frames in one chunk of a video, or 0 for no limit.
    video_progress: dict[str, float] = field(default_factory=dict)  # From 0 to 1, by job.

    def run(self, job: PendingJob) -> Outcome | list[Step]:
        """Return the job's outcome or, if its video is split, the steps that are left."""
        arguments = job.options, File(str(self.ledger.folder)), job.outputs, self.split
        try:
            result = self.pool.call(run_job, *arguments, files=job.inputs)
            if result.frames:
                return SplitVideo(self, job, result).steps()
            self.ledger.publish(result.files, job.fingerprint, result.notes)
        except (FaceTalkError, OSError) as error:
            return Outcome(job.name, str(error))
        return Outcome(job.name, warnings=result.warnings)


class SplitVideo:
    """A video rendered in chunks. Its frames gather in a hidden folder until the last is done."""

    def __init__(self, runner: JobRunner, job: PendingJob, result: JobResult) -> None:
        self._runner, self._job, self._result = runner, job, result
        self._name = next(name for name in result.files if name.lower().endswith(".mp4"))
        self._folder = runner.ledger.folder / draft_name()
        self._scene = File(f"{self._folder}.part")
        self._left, self._error, self._lock = len(result.frames), "", threading.Lock()
        self._folder.mkdir()
        Path(self._scene.path).write_bytes(result.files.pop(self._name))

    def steps(self) -> list[Step]:
        """Return a step for each chunk. The chunks are of nearly equal length."""
        frames = self._result.frames
        count = math.ceil(len(frames) / self._runner.split)
        cuts = [len(frames) * number // count for number in range(count + 1)]
        return [partial(self._run_chunk, frames[start:stop]) for start, stop in pairwise(cuts)]

    def _run_chunk(self, frames: range) -> list[Step]:
        """Render a chunk, unless another has failed. The last one returns the step that joins."""
        try:
            if not self._error:
                self._render(frames)
        except (FaceTalkError, OSError) as error:
            self._error = f"Frames {frames[0]} to {frames[-1]}: {error}"
        with self._lock:
            self._left -= len(frames)
            self._runner.video_progress[self._job.name] = 1 - self._left / len(self._result.frames)
            return [] if self._left else [self._join]

    def _render(self, frames: range) -> None:
        files = [self._scene.path, *(f for f in self._job.inputs if not f.endswith(".onnx"))]
        pictures = self._runner.pool.call(render_frames, self._scene, frames, files=files)
        if len(pictures) != len(frames):
            raise FaceTalkError("Blender left some out. Check the worker's disk space.")
        for frame, picture in zip(frames, pictures, strict=True):
            (self._folder / f"{frame}.png").write_bytes(picture)

    def _join(self) -> Outcome:
        """Join the frames and save all the job's files. Clean up even if a chunk has failed."""
        runner, result = self._runner, self._result
        try:
            if not self._error:
                arguments = self._scene, result.frames, self._folder
                result.files[self._name] = runner.local_pool.call(join_frames, *arguments)
                runner.ledger.publish(result.files, self._job.fingerprint, result.notes)
        except (FaceTalkError, OSError) as error:
            self._error = str(error)
        shutil.rmtree(self._folder, ignore_errors=True)
        Path(self._scene.path).unlink(missing_ok=True)
        del runner.video_progress[self._job.name]
        return Outcome(self._job.name, self._error, result.warnings)
