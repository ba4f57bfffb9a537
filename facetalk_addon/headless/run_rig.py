"""`facetalk rig`: make a mesh of a head able to talk."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from ..formats.staged_files import is_same_file, stage_files

FORMATS = (".blend", ".glb", ".fbx", ".png", ".json")


def run(options: argparse.Namespace) -> None:
    from .quiet_blender import load_blender

    for path in options.output:
        if path.suffix.lower() not in FORMATS:
            raise InputError(f"Cannot write '{path}'. End its name with {', '.join(FORMATS)}.")
        if is_same_file(path, options.head):
            raise InputError(f"'{path}' is also an input. Give the output another name.")
    with stage_files(options.output) as drafts, load_blender():
        report = _write(options, drafts)
    print(f"{report}Wrote {', '.join(map(str, options.output))}", file=sys.stderr)


def _write(options: argparse.Namespace, drafts: Sequence[Path]) -> str:
    from ..blender.autorig import add_shapes, choose_meshes, rig_head, rig_sheet
    from ..blender.files import cli_scene, export_character, import_character
    from ..formats.documents.landmarks_json import read_landmarks, write_landmarks

    given = read_landmarks(options.landmarks) if options.landmarks else None
    import_character.load(options.head)
    rig = choose_meshes.choose_head(options.object, options.head.name)
    landmarks = given
    for draft in (draft for draft in drafts if draft.suffix == ".json"):
        landmarks = landmarks or choose_meshes.find_landmarks(rig)
        write_landmarks(landmarks, draft)
    if all(draft.suffix == ".json" for draft in drafts):
        return f"These are the landmarks of '{rig.name}'.\n"
    if options.add or (add_shapes.is_rigged(rig) and not options.muscles):
        added = ", ".join(add_shapes.add_shapes(rig, options.add, landmarks=landmarks))
        report = (
            f"Added {added}\n" if added else "It lacks no shapes. --muscles would rig it anew.\n"
        )
    else:
        report, rig = f"Rigged '{rig.name}'.\n", rig_head.rig_head(rig, landmarks=landmarks)
    scene = cli_scene.present(rig, is_new=import_character.is_imported(options.head))
    for draft in (draft for draft in drafts if draft.suffix == ".blend"):
        cli_scene.save(draft)
    for draft in (draft for draft in drafts if draft.suffix in export_character.FORMATS):
        export_character.write(scene, [rig], draft)
    for draft in (draft for draft in drafts if draft.suffix == ".png"):
        rig_sheet.write(scene, rig, draft, options.engine)
    return report
