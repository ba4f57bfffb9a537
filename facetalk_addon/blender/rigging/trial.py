"""A sheet that shows whether a new rig speaks and smiles."""

from pathlib import Path

import bpy

from ...pipeline import perform
from ...settings import Settings
from .. import engines, lines, render, stage
from ..request import Request
from ..scene_time import frame_rate

_LINE, _STILL_PX = "Father moved these. [happy] Maybe we should, [surprised] oh!", (360, 360)


def write(scene: bpy.types.Scene, rig: bpy.types.Object, path: Path, engine: str | None) -> None:
    """This leaves the line in the scene, so save that first."""
    settings = Settings(voice="espeak")
    performance = perform(_LINE, settings, fps=frame_rate(scene))
    line = lines.apply(scene, rig, Request(_LINE, 1, settings=settings), performance)
    engines.set_up(scene, engines.choose(engine))
    stage.resize(scene, _STILL_PX)
    render.contact_sheet(scene, line, performance, path, lambda *_: None)
