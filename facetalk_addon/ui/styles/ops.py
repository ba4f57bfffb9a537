"""Use a preset style, and save or delete the user's own styles."""

from pathlib import Path
from urllib.parse import unquote

import bpy
from bpy.props import StringProperty

from ...errors import InputError
from ...style import STYLE_KEYS, STYLES, Style
from ..common.operators import OperatorResult, ReportingOperator
from ..speak.props import scene_props

_recently_used: dict[str, Style] = {}  # The menu's label is drawn too often to read files for it.


def style_name(style: Style) -> str:
    """Return the name of the preset or recently used style that equals this one, or "Custom"."""
    known = {name.title(): each for name, each in STYLES.items()} | _recently_used
    return next((name for name, each in known.items() if each == style), "Custom")


def _user_folder() -> Path:
    try:
        return Path(bpy.utils.extension_path_user(__package__.rsplit(".", 2)[0], create=True))
    except ValueError:
        raise InputError("Styles are saved with the extension. Install FaceTalk's zip.") from None


def _style_path(name: str) -> Path:
    """Return a saved style's file. Punctuation is percent-encoded, so that any name is safe."""
    safe = (c if c.isalnum() or c in " -" or not c.isascii() else f"%{ord(c):02X}" for c in name)
    return _user_folder() / f"style_{''.join(safe)}.json"


def saved_style_names() -> list[str]:
    try:
        files = _user_folder().glob("style_*.json")
    except InputError:
        return []
    return sorted(unquote(file.stem.removeprefix("style_")) for file in files)


class FACETALK_OT_use_style(ReportingOperator):
    """Set the amounts to this style's"""

    bl_idname = "facetalk.use_style"
    bl_label = "Use Style"
    bl_options = {"UNDO", "INTERNAL"}

    name: StringProperty(name="Name")

    def run(self, context: bpy.types.Context) -> None:
        from ...formats.documents.style_json import read_style

        style = STYLES.get(self.name.lower()) or read_style(_style_path(self.name))
        for name, value in STYLE_KEYS.to_plain(style).items():
            setattr(scene_props(context.scene), name, value)
        _recently_used[self.name] = style


class FACETALK_OT_save_style(ReportingOperator):
    """Save these amounts as a style of your own, for every file"""

    bl_idname = "facetalk.save_style"
    bl_label = "Save Style"
    bl_property = "name"

    name: StringProperty(name="Name", default="My Style", maxlen=48)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> OperatorResult:
        return context.window_manager.invoke_props_dialog(self)

    def run(self, context: bpy.types.Context) -> str:
        from ...formats.documents.style_json import write_style

        name, style = self.name.strip(), scene_props(context.scene).style()
        if not name or name.lower() in STYLES or _style_path(name).exists():
            raise InputError(f"The name '{name}' is taken or empty. Choose another.")
        write_style(style, _style_path(name))
        _recently_used[name] = style
        return f"Saved {_style_path(name)}"


class FACETALK_OT_delete_style(ReportingOperator):
    """Delete this style of your own"""

    bl_idname = "facetalk.delete_style"
    bl_label = "Delete Style"
    bl_options = {"INTERNAL"}

    name: StringProperty(name="Name")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> OperatorResult:
        return context.window_manager.invoke_confirm(self, event)

    def run(self, _: bpy.types.Context) -> None:
        _recently_used.pop(self.name, None)
        _style_path(self.name).unlink(missing_ok=True)
