"""Render a contact sheet that shows whether a new rig speaks and smiles."""

from pathlib import Path

import bpy

from ...pipeline import perform
from ...runtime.progress import no_progress
from ...settings import Settings
from ..data.scene_time import frame_rate
from ..files import cli_scene
from ..lines import apply_line
from ..lines.request import LineRequest
from ..render import engines, render_media

_LINE, _STILL_PX = "Father moved these. [happy] Maybe we should, [surprised] oh!", (360, 360)


def write(scene: bpy.types.Scene, rig: bpy.types.Object, path: Path, engine: str | None) -> None:
    """Key a trial line and render its sheet. The line stays in the scene, so save that first."""
    settings = Settings(voice="espeak")
    performance = perform(_LINE, settings, fps=frame_rate(scene))
    line = apply_line.apply(scene, rig, LineRequest(_LINE, 1, settings=settings), performance)
    engines.set_up(scene, engines.choose(engine))
    cli_scene.resize(scene, _STILL_PX)
    render_media.render_contact_sheet(scene, line, performance, path, no_progress)
