"""The sidebar, with a folder for each feature. This module registers all of it with Blender."""

import contextlib
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import bpy

from ..runtime import model_store
from .autorig.place_landmarks import keep_symmetry, symmetry_property
from .common import modal
from .common.operators import end_preview
from .files.ops import draw_export_entries, draw_import_entries
from .mapping.props import FaceTalkRig, clear_mapping_view, stop_mapping_timers
from .photos.props import FaceTalkPhotos
from .skin.props import FaceTalkMuscle
from .speak.props import FaceTalkSettings

# The modules whose classes are registered. A property group comes after those that it holds, and
# panels are shown in this order.
MODULES = """
    main.ops main.panel
    marks.ops marks.panel
    speak.cast speak.props speak.ops speak.edit_text speak.panel
    voices.ops
    dialogue.ops
    styles.ops styles.panel
    lines.ops lines.correct_word lines.idle lines.panel
    files.ops files.drop_recording
    mapping.props mapping.ops mapping.use_drawings mapping.panel
    skin.props skin.ops skin.panel
    autorig.ops autorig.place_landmarks autorig.panel
    photos.props photos.ops photos.panel
""".split()
# Base classes have other names, and are not registered.
CLASSES = [
    kind
    for module in (import_module(f".{name}", __name__) for name in MODULES)
    for name, kind in vars(module).items()
    if name.startswith(("FACETALK_", "FaceTalk")) and kind.__module__ == module.__name__
]
_commands: list[Any] = []


def _properties() -> list[tuple[type, str, Any]]:
    """Return each property that is added to one of Blender's types, with that type and its name."""
    scene, manager = bpy.types.Scene, bpy.types.WindowManager
    pointer: Any = bpy.props.PointerProperty  # The stubs say that it returns None.
    return [
        (scene, "facetalk", pointer(type=FaceTalkSettings)),
        (scene, "facetalk_muscle", pointer(type=FaceTalkMuscle)),
        (scene, "facetalk_photos", pointer(type=FaceTalkPhotos)),
        (manager, "facetalk_rig", pointer(type=FaceTalkRig)),
        (manager, "facetalk_symmetry", symmetry_property()),
    ]


def _callbacks() -> list[tuple[Any, Callable[..., None]]]:
    """Return each function that Blender calls, with the handler list or menu that holds it."""
    handlers = bpy.app.handlers
    return [
        (handlers.save_pre, end_preview),
        (handlers.load_pre, end_preview),
        (handlers.undo_pre, end_preview),
        (handlers.redo_pre, end_preview),
        (handlers.load_post, clear_mapping_view),
        (handlers.depsgraph_update_post, keep_symmetry),
        (bpy.types.TOPBAR_MT_file_import, draw_import_entries),
        (bpy.types.TOPBAR_MT_file_export, draw_export_entries),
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
    stop_mapping_timers()
    end_preview()
    clear_mapping_view()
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
