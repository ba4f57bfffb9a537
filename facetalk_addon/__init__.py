"""FaceTalk makes a character speak and act a line. The names in `__all__` are the public API.

They load on first use: enabling the add-on is not felt, and only some of them need Blender.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import FaceTalkError, FaceTalkWarning, InputError

if TYPE_CHECKING:
    from .blender.head import add_head
    from .blender.lines import remove_line, speak
    from .blender.record import Line, lines
    from .formats.export import export
    from .motion.model import Performance
    from .motion.style import Style
    from .pipeline import Settings, perform
    from .speech.piper.download import download_voice
    from .speech.voices import list_voices

__all__ = [
    "FaceTalkError",
    "FaceTalkWarning",
    "InputError",
    "Line",
    "Performance",
    "Settings",
    "Style",
    "add_head",
    "download_voice",
    "export",
    "lines",
    "list_voices",
    "perform",
    "remove_line",
    "speak",
]
_HOMES = {
    "blender.head": ("add_head",),
    "blender.lines": ("remove_line", "speak"),
    "blender.record": ("Line", "lines"),
    "formats.export": ("export",),
    "motion.model": ("Performance",),
    "motion.style": ("Style",),
    "pipeline": ("Settings", "perform"),
    "speech.piper.download": ("download_voice",),
    "speech.voices": ("list_voices",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def register() -> None:
    from . import ui

    ui.register()


def unregister() -> None:
    from . import ui

    ui.unregister()
