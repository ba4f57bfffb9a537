"""The styles as presets, with the user's own beside them."""

from pathlib import Path
from urllib.parse import unquote

import bpy
from bpy.props import StringProperty

from ...errors import InputError
from ...style import STYLE_KEYS, STYLES, Style
from ..common.operators import run_and_report

_last_chosen: dict[str, Style] = {}


def style_name(style: Style) -> str:
    """For the menu's label, which is drawn too often to read files for."""
    known = {name.title(): each for name, each in STYLES.items()} | _last_chosen
    return next((name for name, each in known.items() if each == style), "Custom")


def _user_folder() -> Path:
    try:
        return Path(bpy.utils.extension_path_user(__package__.rsplit(".", 2)[0], create=True))
    except ValueError:
        raise InputError("Styles are saved with the extension. Install FaceTalk's zip.") from None


def _style_path(name: str) -> Path:
    """Whatever the name holds, it stays one file's name."""
    safe = "".join(
        c if c.isalnum() or c in " -" or not c.isascii() else f"%{ord(c):02X}" for c in name
    )
    return _user_folder() / f"style_{safe}.json"


def saved_style_names() -> list[str]:
    try:
        return sorted(
            unquote(f.stem.removeprefix("style_")) for f in _user_folder().glob("style_*.json")
        )
    except InputError:
        return []


class FACETALK_OT_use_style(bpy.types.Operator):
    """Set the amounts to this style's"""

    bl_idname = "facetalk.use_style"
    bl_label = "Use Style"
    bl_options = {"UNDO", "INTERNAL"}

    name: StringProperty(name="Name")

    def execute(self, context: bpy.types.Context) -> set[str]:
        def work() -> None:
            from ...formats.documents.style_json import read_style

            style = STYLES.get(self.name.lower()) or read_style(_style_path(self.name))
            for name, value in STYLE_KEYS.to_plain(style).items():
                setattr(context.scene.facetalk, name, value)
            _last_chosen[self.name] = style

        return run_and_report(self, work)


class FACETALK_OT_save_style(bpy.types.Operator):
    """Save these amounts as a style of your own, for every file"""

    bl_idname = "facetalk.save_style"
    bl_label = "Save Style"
    bl_property = "name"

    name: StringProperty(name="Name", default="My Style", maxlen=48)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: bpy.types.Context) -> set[str]:
        def work() -> str:
            name, style = self.name.strip(), context.scene.facetalk.style()
            if not name or name.lower() in STYLES or _style_path(name).exists():
                raise InputError(f"The name '{name}' is taken or empty. Choose another.")
            from ...formats.documents.style_json import write_style

            write_style(style, _style_path(name))
            _last_chosen[name] = style
            return f"Saved {_style_path(name)}"

        return run_and_report(self, work)


class FACETALK_OT_delete_style(bpy.types.Operator):
    """Delete this style of your own"""

    bl_idname = "facetalk.delete_style"
    bl_label = "Delete Style"
    bl_options = {"INTERNAL"}

    name: StringProperty(name="Name")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_confirm(self, event)

    def execute(self, _: bpy.types.Context) -> set[str]:
        _last_chosen.pop(self.name, None)
        return run_and_report(self, lambda: _style_path(self.name).unlink(missing_ok=True))


class FACETALK_MT_styles(bpy.types.Menu):
    """A preset for the amounts below"""

    bl_label = "Style"

    def draw(self, _: bpy.types.Context) -> None:
        own = saved_style_names()
        for name in (*map(str.title, STYLES), *own):
            self.layout.operator("facetalk.use_style", text=name, translate=False).name = name
        if own:
            self.layout.separator()
        for name in own:
            self.layout.operator(
                "facetalk.delete_style", text=f"Delete {name}", icon="X"
            ).name = name


CLASSES = (
    FACETALK_OT_use_style,
    FACETALK_OT_save_style,
    FACETALK_OT_delete_style,
    FACETALK_MT_styles,
)
