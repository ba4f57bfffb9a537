"""What a batch's workers do. Results are returned, since the output folder may be far away."""

import argparse
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import collect_warnings
from ..headless import run_animate
from ..headless.quiet_blender import load_blender
from ..runtime.progress import Progress
from .jobs.job import DRAFT_PREFIX


@dataclass
class JobResult:
    """If `frames` has any, the video's place in `files` holds a scene that renders them."""

    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    told: list[str] = field(default_factory=list)
    frames: range = range(0)

    @property
    def notes(self) -> list[str]:
        return [*(f"Warning: {warning}" for warning in self.warnings), *self.told]


def run_job(options: dict[str, Any], folder: Path, names: Sequence[str], split: int) -> JobResult:
    """A video of more than `split` frames is only made ready, unless that is 0."""
    made, given = (
        JobResult(),
        argparse.Namespace(**options, output=[folder / name for name in names]),
    )
    run_animate.check_outputs(given)
    if given.character or any(name.lower().endswith(run_animate.SCENE_FORMATS) for name in names):
        _cache_characters()
    with collect_warnings() as made.warnings, _temporary_files(folder, names) as drafts:
        made.told = run_animate.write_outputs(
            given, drafts, partial(_render_or_split, made, folder, split)
        )
        made.files = {name: draft.read_bytes() for name, draft in zip(names, drafts, strict=True)}
    return made


def render_frames(scene: Path, frames: range) -> list[bytes]:
    with load_blender():
        from ..blender.render import chunks

        return chunks.render_frames(scene, frames)


def join_frames(scene: Path, frames: range, folder: Path) -> bytes:
    with load_blender(), _temporary_files(folder, ["video.mp4"]) as (video,):
        from ..blender.render import chunks

        chunks.join(scene, frames, folder, video)
        return video.read_bytes()


def list_linked_files(character: Path) -> dict[str, bool]:
    with load_blender():
        from ..blender.files import import_character

        return import_character.referenced_files(character)


def _cache_characters() -> None:
    with load_blender():
        from ..blender.files import character_cache

        character_cache.enable()


def _render_or_split(
    made: JobResult,
    folder: Path,
    split: int,
    scene: Any,
    frames: range,
    path: Path,
    progress: Progress,
) -> None:
    from ..blender.render import chunks, render_media

    if not (0 < split < len(frames) and chunks.can_split(scene)):
        return render_media.render_video(scene, frames, path, progress)
    with _temporary_files(folder, ["scene.blend"]) as (draft,):
        chunks.save(draft)
        path.write_bytes(draft.read_bytes())
    made.frames = frames
    return None


@contextmanager
def _temporary_files(folder: Path, names: Sequence[str]) -> Iterator[list[Path]]:
    """A .blend's paths are relative, so it is saved where it will be. Blender saves it whole."""
    stem, suffixes = (
        f"{DRAFT_PREFIX}{uuid.uuid4().hex[:8]}",
        [Path(name).suffix.lower() for name in names],
    )
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as apart:
        try:
            yield [Path(folder if end == ".blend" else apart, stem + end) for end in suffixes]
        finally:
            (folder / f"{stem}.blend").unlink(missing_ok=True)
