"""The sidebar's panels, their properties and their operators."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy

from ..runtime import model_store
from .autorig import ops as rigging_operators
from .autorig import place_landmarks
from .common import modal
from .dialogue import ops
from .files import ops as exchange
from .lines import choose_line, correct_word
from .lines import ops as revising
from .mapping import drawing_ops
from .mapping import ops as rig_operators
from .mapping import props as rig_view
from .marks import ops as marks
from .photos import ops as photo_operators
from .skin import ops as skin_operators
from .skin.props import FaceTalkMuscle
from .speak import drop_recording, edit_text, panel, props
from .speak import ops as speaking
from .styles import ops as styles
from .voices import ops as voices

_CLASSES = (
    ops.FaceTalkRole,
    props.FaceTalkSettings,
    *ops.CLASSES,
    *choose_line.CLASSES,
    *speaking.CLASSES,
    *drop_recording.CLASSES,
    *edit_text.CLASSES,
    *revising.CLASSES,
    *correct_word.CLASSES,
    *exchange.CLASSES,
    *rig_view.CLASSES,
    *rig_operators.CLASSES,
    *drawing_ops.CLASSES,
    FaceTalkMuscle,
    *skin_operators.CLASSES,
    *rigging_operators.CLASSES,
    *place_landmarks.CLASSES,
    *photo_operators.CLASSES,
    *marks.CLASSES,
    *styles.CLASSES,
    *voices.CLASSES,
    *panel.CLASSES,
)
_commands: list[Any] = []


def register() -> None:
    for kind in _CLASSES:
        bpy.utils.register_class(kind)
    bpy.types.Scene.facetalk = bpy.props.PointerProperty(type=props.FaceTalkSettings)
    bpy.types.Scene.facetalk_muscle = bpy.props.PointerProperty(type=FaceTalkMuscle)
    rig_view.register()
    place_landmarks.register()
    exchange.register()
    with contextlib.suppress(ValueError):  # Installed with pip, it has no folder of its own.
        own = bpy.utils.extension_path_user(__package__.rpartition(".")[0])
        model_store.set_extension_folder(Path(own, "voices"))
    _commands.append(bpy.utils.register_cli_command("facetalk", _command))


def unregister() -> None:
    modal.stop_task()
    model_store.set_extension_folder(None)
    while _commands:
        bpy.utils.unregister_cli_command(_commands.pop())
    exchange.unregister()
    place_landmarks.unregister()
    rig_view.unregister()
    del bpy.types.Scene.facetalk, bpy.types.Scene.facetalk_muscle
    for kind in reversed(_CLASSES):
        bpy.utils.unregister_class(kind)


def _command(arguments: Sequence[str]) -> int:
    from ..cli import main

    return main(arguments, may_go_online=bpy.app.online_access)
