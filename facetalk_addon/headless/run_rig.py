"""`facetalk rig`: make a mesh of a head able to talk."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from ..formats.staged_files import is_same_file, stage_files
from .output_files import HEAD_FORMATS, check_output, ending_in, print_written
from .quiet_blender import load_blender


def run(options: Namespace) -> None:
    for path in options.output:
        check_output(path, HEAD_FORMATS, is_input=is_same_file(path, options.head))
    with stage_files(options.output) as drafts, load_blender():
        report = _rig_and_write(options, drafts)
    print_written(options.output, report)


def _rig_and_write(options: Namespace, drafts: Sequence[Path]) -> str:
    """Rig the head or add the shapes that it lacks, write the drafts, and return what was done."""
    from ..blender.autorig import add_shapes, choose_meshes, rig_head, rig_sheet
    from ..blender.files import cli_scene, export_character, import_character
    from ..formats.documents.landmarks_json import read_landmarks, write_landmarks

    landmarks = read_landmarks(options.landmarks) if options.landmarks else None
    import_character.load(options.head)
    rig = choose_meshes.choose_head(options.object, options.head.name)
    for draft in ending_in(drafts, ".json"):
        landmarks = landmarks or choose_meshes.find_landmarks(rig)
        write_landmarks(landmarks, draft)
    if all(draft.suffix == ".json" for draft in drafts):
        return f"These are the landmarks of '{rig.name}'."
    if options.add or (add_shapes.is_rigged(rig) and not options.muscles):
        added = ", ".join(add_shapes.add_shapes(rig, options.add, landmarks=landmarks))
        report = f"Added {added}" if added else "It lacks no shapes. --muscles would rig it anew."
    else:
        report, rig = f"Rigged '{rig.name}'.", rig_head.rig_head(rig, landmarks=landmarks)
    scene = cli_scene.present(rig, is_new=import_character.is_imported(options.head))
    for draft in ending_in(drafts, ".blend"):
        cli_scene.save(draft)
    for draft in ending_in(drafts, *export_character.FORMATS):
        export_character.write(scene, [rig], draft)
    for draft in ending_in(drafts, ".png"):
        rig_sheet.write(scene, rig, draft, options.engine)
    return report
