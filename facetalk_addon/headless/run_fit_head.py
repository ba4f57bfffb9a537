"""`facetalk fit-head`: make a head from one or two photos."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..formats.staged_files import is_same_file, stage_files

if TYPE_CHECKING:
    from ..formats.images.fit_photo_files import PhotoFitResult

FORMATS = (".blend", ".glb", ".fbx", ".png", ".json")


def run(options: argparse.Namespace) -> None:
    from ..formats.documents.landmarks_json import write_landmarks
    from ..formats.images.fit_photo_files import fit_photo_files
    from ..runtime.terminal_progress import TerminalProgress

    _check_outputs(options)
    with stage_files(options.output) as drafts:
        inputs = options.front, options.profile, options.landmarks, options.method
        made = fit_photo_files(*inputs, progress=TerminalProgress())
        for draft in (draft for draft in drafts if draft.suffix == ".json"):
            write_landmarks(made.landmarks, draft)
        if others := [draft for draft in drafts if draft.suffix != ".json"]:
            _write_scene(made, others, options.engine)
    count = len(made.landmarks.front) + len(made.landmarks.profile)
    print(f"Fit error: {made.error:.2f} pixels, the root mean square at {count} landmarks")
    print(f"Wrote {', '.join(map(str, options.output))}", file=sys.stderr)


def _check_outputs(options: argparse.Namespace) -> None:
    photos = [photo for photo in (options.front, options.profile) if photo]
    for path in options.output:
        if path.suffix.lower() not in FORMATS:
            raise InputError(f"Cannot write '{path}'. End its name with {', '.join(FORMATS)}.")
        if any(is_same_file(path, photo) for photo in photos):
            raise InputError(f"'{path}' is also an input. Give the output another name.")


def _write_scene(made: "PhotoFitResult", drafts: Sequence[Path], engine: str | None) -> None:
    from .quiet_blender import load_blender

    with load_blender():
        from ..blender.files import cli_scene, export_character
        from ..blender.photos import portrait_sheet
        from ..blender.render import engines

        scene, rig = portrait_sheet.open_scene(made)
        for draft in (draft for draft in drafts if draft.suffix == ".blend"):
            cli_scene.save(draft)
        for draft in (draft for draft in drafts if draft.suffix in export_character.FORMATS):
            scene.frame_end = scene.frame_start  # There is no animation to bake.
            export_character.write(scene, [rig], draft)
        for draft in (draft for draft in drafts if draft.suffix == ".png"):
            engines.set_up(scene, engines.choose(engine))
            portrait_sheet.write_views(scene, rig, draft)
