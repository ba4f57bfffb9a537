"""The sidebar's panels, their properties and their operators."""

from collections.abc import Sequence
from typing import Any

import bpy

from . import marks, operators, panels, properties, speaking, styles

_CLASSES = (
    properties.FaceTalkSettings,
    *operators.CLASSES,
    *speaking.CLASSES,
    *marks.CLASSES,
    *styles.CLASSES,
    *panels.CLASSES,
)
_commands: list[Any] = []


def register() -> None:
    for kind in _CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.Scene.facetalk = bpy.props.PointerProperty(type=properties.FaceTalkSettings)
    _commands.append(bpy.utils.register_cli_command("facetalk", _command))


def unregister() -> None:
    speaking.stop()
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())
    del bpy.types.Scene.facetalk
    for kind in reversed(_CLASSES):
        bpy.utils.unregister_class(kind)


def _command(arguments: Sequence[str]) -> int:
    from ..cli import main

    return main(arguments)
