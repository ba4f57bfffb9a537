"""The sidebar, with a folder for each feature. This module registers all of it with Blender."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import bpy

from ..runtime import model_store
from .autorig import ops as autorig_ops
from .autorig import panel as autorig_panel
from .autorig import place_landmarks
from .common import modal
from .common.operators import end_preview
from .dialogue import ops as dialogue_ops
from .files import drop_recording
from .files import ops as files_ops
from .lines import correct_word, idle
from .lines import ops as lines_ops
from .lines import panel as lines_panel
from .main import ops as main_ops
from .main import panel as main_panel
from .mapping import ops as mapping_ops
from .mapping import panel as mapping_panel
from .mapping import props as mapping_props
from .mapping import use_drawings
from .marks import ops as marks_ops
from .marks import panel as marks_panel
from .photos import ops as photos_ops
from .photos import panel as photos_panel
from .photos import props as photos_props
from .skin import ops as skin_ops
from .skin import panel as skin_panel
from .skin import props as skin_props
from .speak import cast, edit_text
from .speak import ops as speak_ops
from .speak import panel as speak_panel
from .speak import props as speak_props
from .styles import ops as styles_ops
from .styles import panel as styles_panel
from .voices import ops as voices_ops

# A property group comes after those that it holds. Panels are shown in this order.
CLASSES = (
    cast.FaceTalkRole,
    speak_props.FaceTalkSettings,
    speak_ops.FACETALK_OT_speak,
    speak_ops.FACETALK_OT_new_take,
    edit_text.FACETALK_OT_edit_script,
    edit_text.FACETALK_OT_correct_heard,
    main_ops.FACETALK_OT_add_head,
    main_ops.FACETALK_OT_use_selected,
    main_panel.FACETALK_PT_main,
    main_panel.FACETALK_PT_character,
    dialogue_ops.FACETALK_OT_cast_role,
    files_ops.FACETALK_OT_import_script,
    files_ops.FACETALK_OT_export_line,
    files_ops.FACETALK_OT_export_character,
    drop_recording.FACETALK_OT_drop_recording,
    drop_recording.FACETALK_FH_recording,
    marks_ops.FACETALK_OT_insert_mark,
    marks_panel.FACETALK_PT_marks,
    voices_ops.FACETALK_OT_download_voice,
    voices_ops.FACETALK_MT_downloads,
    speak_panel.FACETALK_PT_voice,
    styles_ops.FACETALK_OT_use_style,
    styles_ops.FACETALK_OT_save_style,
    styles_ops.FACETALK_OT_delete_style,
    styles_panel.FACETALK_PT_acting,
    styles_panel.FACETALK_MT_styles,
    lines_ops.FACETALK_OT_new_line,
    lines_ops.FACETALK_OT_edit_line,
    lines_ops.FACETALK_OT_remove_line,
    lines_ops.FACETALK_OT_move_line,
    lines_ops.FACETALK_OT_lock_part,
    lines_ops.FACETALK_OT_discard_edits,
    lines_ops.FACETALK_OT_redo_line,
    correct_word.FACETALK_OT_correct_word,
    idle.FACETALK_OT_idle,
    lines_panel.FACETALK_PT_lines,
    mapping_props.FaceTalkLinkRow,
    mapping_props.FaceTalkRig,
    mapping_ops.FACETALK_OT_preview_link,
    mapping_ops.FACETALK_OT_set_link,
    mapping_ops.FACETALK_OT_remove_link,
    mapping_ops.FACETALK_OT_recognize,
    mapping_ops.FACETALK_OT_load_mapping,
    mapping_ops.FACETALK_OT_save_mapping,
    use_drawings.FACETALK_OT_use_drawings,
    mapping_panel.FACETALK_UL_links,
    mapping_panel.FACETALK_PT_rig,
    skin_props.FaceTalkMuscle,
    skin_ops.FACETALK_OT_set_skin,
    skin_ops.FACETALK_OT_show_muscles,
    skin_ops.FACETALK_OT_apply_muscles,
    skin_ops.FACETALK_OT_reset_muscles,
    skin_panel.FACETALK_PT_skin,
    skin_panel.FACETALK_PT_anatomy,
    skin_panel.FACETALK_PT_muscles,
    autorig_ops.FACETALK_OT_rig_head,
    autorig_ops.FACETALK_OT_add_shapes,
    autorig_ops.FACETALK_OT_find_landmarks,
    autorig_ops.FACETALK_OT_clear_landmarks,
    autorig_ops.FACETALK_OT_save_landmarks,
    autorig_ops.FACETALK_OT_load_landmarks,
    place_landmarks.FACETALK_OT_place_landmarks,
    autorig_panel.FACETALK_PT_rigging,
    photos_props.FaceTalkPhotos,
    photos_ops.FACETALK_OT_fit_head,
    photos_ops.FACETALK_OT_correct_photo_points,
    photos_ops.FACETALK_OT_save_photo_points,
    photos_ops.FACETALK_OT_load_photo_points,
    photos_panel.FACETALK_PT_photos,
)
_commands: list[Any] = []


def _properties() -> list[tuple[type, str, Any]]:
    """Return each property that is added to one of Blender's types, with that type and its name."""
    scene, manager = bpy.types.Scene, bpy.types.WindowManager
    pointer: Any = bpy.props.PointerProperty  # The stubs say that it returns None.
    return [
        (scene, "facetalk", pointer(type=speak_props.FaceTalkSettings)),
        (scene, "facetalk_muscle", pointer(type=skin_props.FaceTalkMuscle)),
        (scene, "facetalk_photos", pointer(type=photos_props.FaceTalkPhotos)),
        (manager, "facetalk_rig", pointer(type=mapping_props.FaceTalkRig)),
        (manager, "facetalk_symmetry", place_landmarks.symmetry_property()),
    ]


def _callbacks() -> list[tuple[Any, Callable[..., None]]]:
    """Return each function that Blender calls, with the handler list or menu that holds it."""
    handlers = bpy.app.handlers
    return [
        (handlers.save_pre, end_preview),
        (handlers.load_pre, end_preview),
        (handlers.undo_pre, end_preview),
        (handlers.redo_pre, end_preview),
        (handlers.load_post, mapping_props.forget_view),
        (handlers.depsgraph_update_post, place_landmarks.keep_symmetry),
        (bpy.types.TOPBAR_MT_file_import, files_ops.draw_import_entries),
        (bpy.types.TOPBAR_MT_file_export, files_ops.draw_export_entries),
    ]


def register() -> None:
    for kind in CLASSES:
        bpy.utils.register_class(kind)
    for owner, name, definition in _properties():
        setattr(owner, name, definition)
    for holder, callback in _callbacks():
        holder.append(callback)
    with contextlib.suppress(ValueError):  # Installed with pip, it has no folder of its own.
        own = bpy.utils.extension_path_user(__package__.rpartition(".")[0])
        model_store.set_extension_folder(Path(own, "voices"))
    _commands.append(bpy.utils.register_cli_command("facetalk", _run_command))  # type: ignore[func-returns-value]


def unregister() -> None:
    modal.stop_task()
    mapping_props.shut_down()
    model_store.set_extension_folder(None)
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())
    for holder, callback in _callbacks():
        holder.remove(callback)
    for owner, name, _ in _properties():
        delattr(owner, name)
    for kind in reversed(CLASSES):
        bpy.utils.unregister_class(kind)


def _run_command(arguments: Sequence[str]) -> int:
    """Run `blender --command facetalk`, and return its exit status."""
    from ..cli import main

    return main(arguments, may_go_online=bpy.app.online_access)
