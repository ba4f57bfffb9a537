"""Render docs/skin_*.jpg: the three skins side by side, the simulated ones with no shape keys."""

import os
import tempfile
from pathlib import Path

import bpy
from environment import ROOT
from mathutils import Vector
from PIL import Image, ImageDraw

import facetalk_addon as facetalk
from facetalk_addon.blender.data.typed import camera_data
from facetalk_addon.blender.files import cli_scene
from facetalk_addon.blender.render import engines, render_media
from facetalk_addon.blender.skin.skin_store import MODES
from facetalk_addon.motion.acting.emotion.expressions import EXPRESSIONS
from facetalk_addon.motion.channels import CONTRACTIONS

LINE = "Father, move these shiny thin things."
SOUNDS = ("ɑ", "m", "u", "v", "i", "ʃ", "θ")
LABELS = ("ah", "m", "oo", "v", "ee", "sh", "th")
PIXELS, HOLD = 280, 6
FACE, MOUTH = ((0, -0.13, 0.298), 0.19), ((0, -0.135, 0.253), 0.095)  # Centre and height.


def key_expressions(rig: bpy.types.Object) -> dict[str, int]:
    """Key each expression in turn, and return the frame that shows each."""
    frames = {name: HOLD * (number + 1) for number, name in enumerate(EXPRESSIONS)}
    for name, frame in frames.items():
        for channel in CONTRACTIONS:
            rig[channel.name] = float(EXPRESSIONS[name].get(channel.name, 0))
            for at in (frame - HOLD + 2, frame):
                rig.keyframe_insert(f'["{channel.name}"]', frame=at)
    return frames


def key_sounds(rig: bpy.types.Object) -> dict[str, int]:
    """Key the line, and return the frame that shows each of the sounds."""
    settings = facetalk.Settings(voice="espeak:male", style="lips", rate=0.8)
    line = facetalk.speak(rig, LINE, settings)
    phones = facetalk.perform(LINE, settings).utterance.phones
    firsts = (next(p for p in phones if p.ipa.startswith(sound)) for sound in SOUNDS)
    middles = (line.start_frame + int(cli_scene.USUAL_FPS * (p.start + p.end) / 2) for p in firsts)
    return dict(zip(LABELS, middles, strict=True))


def render_sheet(name: str, folder: Path) -> Image.Image:
    """Render the "expressions" or the "speech" sheet, with a row for each skin mode."""
    scene, rig = cli_scene.open_scene(None, None)
    frames = key_expressions(rig) if name == "expressions" else key_sounds(rig)
    (centre, height), away = FACE if name == "expressions" else MOUTH, Vector((0.2, -0.9, 0.03))
    assert scene.camera
    scene.camera.location = Vector(centre) + away
    scene.camera.rotation_euler = away.to_track_quat("Z", "Y").to_euler()
    camera = camera_data(scene.camera)
    camera.lens = camera.sensor_height * away.length / height
    scene.frame_end = max(frames.values())
    engines.set_up(scene, "cycles")
    cli_scene.resize(scene, (PIXELS, PIXELS))
    picture = Image.new("RGB", (PIXELS * len(frames), PIXELS * len(MODES)))
    for row, mode in enumerate(MODES):
        for part in rig.children if mode == "live" else ():
            part.shape_key_clear()
        facetalk.set_skin(rig, mode)
        for column, (label, frame) in enumerate(frames.items()):
            still = Image.open(
                render_media.render_still(scene, frame, folder / "still.png")
            ).convert("RGB")
            text = f"{mode}: {label}"
            ImageDraw.Draw(still).text((6, 4), text, font_size=16, stroke_width=2, stroke_fill=0)
            picture.paste(still, (column * PIXELS, row * PIXELS))
    return picture


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        for each in ("expressions", "speech"):
            render_sheet(each, Path(temporary)).save(ROOT / "docs" / f"skin_{each}.jpg", quality=85)
    os._exit(0)  # The bpy module can crash while Python shuts it down.
