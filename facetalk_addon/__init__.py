"""FaceTalk makes a character speak and act a line. The names in `__all__` are the public API.

They load on first use: enabling the add-on is not felt, and only some of them need Blender.
"""

import gc
import re
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import FaceTalkError, FaceTalkWarning, InputError

if TYPE_CHECKING:
    from .blender.autorig.add_shapes import add_shapes
    from .blender.autorig.choose_meshes import find_landmarks
    from .blender.autorig.rig_head import rig_head
    from .blender.character.mapping_store import mapping_of, save_mapping, set_mapping
    from .blender.character.use_drawings import use_drawings
    from .blender.data.line_store import Line, lines
    from .blender.files.export_character import export_character
    from .blender.head.add_head import add_head
    from .blender.head.fap_zones import feature_points
    from .blender.lines.edit import discard_edits, lock_parts, move_line, redo_line
    from .blender.lines.fill_idle import idle
    from .blender.lines.speak import converse, remove_line, speak
    from .blender.lines.to_performance import performance_of
    from .blender.photos.add_portrait import Portrait, fit_head
    from .blender.skin.modes import Skin, muscles_of, set_muscle, set_skin, skin_of
    from .face.head.anatomy import Muscle
    from .formats.documents.landmarks_json import Landmarks, read_landmarks, write_landmarks
    from .formats.export import export
    from .formats.script_files import read_script
    from .motion.performance import Performance
    from .pipeline import perform
    from .rigs.mapping import Link, Mapping
    from .script.corrections import Correction
    from .settings import Role, Settings
    from .speech.voices.catalog import download_voice, list_voices
    from .style import Style

__all__ = [
    "Correction",
    "FaceTalkError",
    "FaceTalkWarning",
    "InputError",
    "Landmarks",
    "Line",
    "Link",
    "Mapping",
    "Muscle",
    "Performance",
    "Portrait",
    "Role",
    "Settings",
    "Skin",
    "Style",
    "add_head",
    "add_shapes",
    "converse",
    "discard_edits",
    "download_voice",
    "export",
    "export_character",
    "feature_points",
    "find_landmarks",
    "fit_head",
    "idle",
    "lines",
    "list_voices",
    "lock_parts",
    "mapping_of",
    "move_line",
    "muscles_of",
    "perform",
    "performance_of",
    "read_landmarks",
    "read_script",
    "redo_line",
    "remove_line",
    "rig_head",
    "save_mapping",
    "set_mapping",
    "set_muscle",
    "set_skin",
    "skin_of",
    "speak",
    "use_drawings",
    "write_landmarks",
]


def __getattr__(name: str) -> object:
    """Import a public name when it is first used, from the module that the imports above give."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    source = Path(__file__).read_text(encoding="utf-8")
    (module,) = re.findall(rf"from (\.\S+) import (?:\([^)]*|.*)\b{name}\b", source)
    globals()[name] = getattr(import_module(module, __name__), name)
    return globals()[name]


def register() -> None:
    # Defining this many classes sets off a full collection, which takes as long as they do.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        from . import ui

        ui.register()
    finally:
        if was_collecting:
            gc.enable()


def unregister() -> None:
    from . import ui

    ui.unregister()
