"""`facetalk fit-head`: make a head from one or two photos."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..formats.staged_files import is_same_file, stage_files
from .output_files import HEAD_FORMATS, check_output, ending_in, print_written
from .quiet_blender import load_blender

if TYPE_CHECKING:
    from ..formats.images.fit_photo_files import PhotoFitResult


def run(options: Namespace) -> None:
    from ..formats.documents.landmarks_json import write_landmarks
    from ..formats.images.fit_photo_files import fit_photo_files
    from ..runtime.terminal_progress import TerminalProgress

    photos, progress = (options.front, options.profile), TerminalProgress()
    for path in options.output:
        check_output(path, HEAD_FORMATS, is_input=any(is_same_file(path, p) for p in photos if p))
    with stage_files(options.output) as drafts:
        fit = fit_photo_files(*photos, options.landmarks, options.method, progress=progress)
        for draft in ending_in(drafts, ".json"):
            write_landmarks(fit.landmarks, draft)
        if any(draft.suffix != ".json" for draft in drafts):
            _write_scene(fit, drafts, options.engine)
    count = len(fit.landmarks.front) + len(fit.landmarks.profile)
    print(f"Fit error: {fit.error:.2f} pixels, the root mean square at {count} landmarks")
    print_written(options.output)


def _write_scene(fit: "PhotoFitResult", drafts: Sequence[Path], engine: str | None) -> None:
    with load_blender():
        from ..blender.files import cli_scene, export_character
        from ..blender.photos import portrait_sheet
        from ..blender.render import engines

        scene, rig = portrait_sheet.open_scene(fit)
        for draft in ending_in(drafts, ".blend"):
            cli_scene.save(draft)
        for draft in ending_in(drafts, *export_character.FORMATS):
            scene.frame_end = scene.frame_start  # There is no animation to bake.
            export_character.write(scene, [rig], draft)
        for draft in ending_in(drafts, ".png"):
            engines.set_up(scene, engines.choose(engine))
            portrait_sheet.write_views(scene, rig, draft)
