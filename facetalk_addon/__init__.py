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
    from .blender.directing import converse, remove_line, speak
    from .blender.exporting import export_character
    from .blender.flipbooks import use_drawings
    from .blender.head import add_head
    from .blender.idling import idle
    from .blender.mappings import mapping_of, save_mapping, set_mapping
    from .blender.mpeg4 import feature_points
    from .blender.portrait import Portrait, fit_head
    from .blender.recalling import performance_of
    from .blender.record import Line, lines
    from .blender.revising import discard_edits, lock_parts, move_line, redo_line
    from .blender.rigging.adding import add_shapes
    from .blender.rigging.choosing import find_landmarks
    from .blender.rigging.heads import rig_head
    from .blender.skin.modes import Skin, muscles_of, set_muscle, set_skin, skin_of
    from .face.anatomy import Muscle
    from .formats.export import export
    from .formats.landmarks import Landmarks, read_landmarks, write_landmarks
    from .formats.scripts import read_script
    from .motion.model import Performance
    from .motion.style import Style
    from .pipeline import perform
    from .rigs.mapping import Link, Mapping
    from .script.corrections import Correction
    from .settings import Role, Settings
    from .speech.piper.download import download_voice
    from .speech.voices import list_voices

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
