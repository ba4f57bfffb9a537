"""What a batch's workers do. Results are returned, since the output folder may be far away."""

import tempfile
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import collect_warnings
from ..headless import run_animate
from ..headless.quiet_blender import load_blender
from .jobs.job import draft_name


@dataclass
class JobResult:
    """The contents of a job's files, by name, and what to tell the user."""

    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # For the report. They include the warnings.
    frames: range = range(0)  # Still to render, from a .blend that stands in the video's place.


def run_job(options: dict[str, Any], folder: Path, names: Sequence[str], split: int) -> JobResult:
    """Make the named files. A video of over `split` frames, unless that is 0, is not rendered."""
    result, given = JobResult(), Namespace(**options, output=[folder / name for name in names])

    def defer_if_long(frames: range, draft: Path) -> bool:
        from ..blender.render import chunks

        if 0 < split < len(frames):
            with _temporary_files(folder, ["scene.blend"]) as (scene,):
                chunks.save(scene)
                draft.write_bytes(scene.read_bytes())
            result.frames = frames
        return bool(result.frames)

    run_animate.check_outputs(given)
    if run_animate.needs_scene(given):
        with load_blender():
            from ..blender.files import character_cache

            character_cache.enable()
    with collect_warnings() as result.warnings, _temporary_files(folder, names) as drafts:
        notes = run_animate.write_outputs(given, drafts, defer_if_long)
        result.files = {name: draft.read_bytes() for name, draft in zip(names, drafts, strict=True)}
    result.notes = [*(f"Warning: {warning}" for warning in result.warnings), *notes]
    return result


def render_frames(scene: Path, frames: range) -> list[bytes]:
    """Return a PNG of each of these frames of a saved scene."""
    with load_blender():
        from ..blender.render import chunks

        return chunks.render_frames(scene, frames)


def join_frames(scene: Path, frames: range, folder: Path) -> bytes:
    """Return an MP4 of the folder's pictures with the saved scene's sound."""
    with load_blender(), _temporary_files(folder, ["video.mp4"]) as (video,):
        from ..blender.render import chunks

        chunks.join(scene, frames, folder, video)
        return video.read_bytes()


def list_linked_files(character: Path) -> dict[str, bool]:
    """Return each file that a .blend or .fbx refers to, and whether its path is absolute."""
    with load_blender():
        from ..blender.files import import_character

        return import_character.referenced_files(character)


@contextmanager
def _temporary_files(folder: Path, names: Sequence[str]) -> Iterator[list[Path]]:
    """Yield a temporary path for each name. A .blend has relative paths, so it goes in `folder`."""
    stem, suffixes = draft_name(), [Path(name).suffix.lower() for name in names]
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as elsewhere:
        try:
            yield [Path(folder if end == ".blend" else elsewhere, stem + end) for end in suffixes]
        finally:
            (folder / f"{stem}.blend").unlink(missing_ok=True)
