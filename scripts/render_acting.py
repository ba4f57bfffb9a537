"""Render docs/acting.gif and docs/expressions.jpg."""

import os
import tempfile
from pathlib import Path

import bpy
from environment import ROOT
from PIL import Image, ImageDraw

import facetalk_addon as facetalk
from facetalk_addon.blender.data.typed import camera_data, current_scene
from facetalk_addon.blender.files import cli_scene
from facetalk_addon.blender.render import engines, render_media
from facetalk_addon.script.marks import EMOTIONS

ACTED = (
    "Well... did you eat my cake? [angry] That was *mine*! "
    "[surprised] Oh, I ate it? [happy] Never mind. [wink]"
)
SAID, SOUND = "So we get there after all.", "ɛ"
VOICE, FPS, PIXELS, CLOSER = "espeak:male", 20, 300, 1.25


def new_scene(zoom: float) -> bpy.types.Object:
    """Open a scene with a new head, set up for Cycles, and return the head."""
    scene, rig = cli_scene.open_scene(None, FPS)
    engines.set_up(scene, "cycles")
    cli_scene.resize(scene, (PIXELS, PIXELS))
    camera_data(scene.camera).lens *= zoom
    return rig


def render_frame(frame: int, folder: Path) -> Image.Image:
    return Image.open(
        render_media.render_still(current_scene(), frame, folder / "still.png")
    ).convert("RGB")


def render_expressions(folder: Path) -> None:
    sheet = Image.new("RGB", (PIXELS * len(EMOTIONS), PIXELS))
    for column, mood in enumerate(EMOTIONS):
        text, settings = f"[{mood}] {SAID}", facetalk.Settings(voice=VOICE)
        line = facetalk.speak(new_scene(CLOSER), text, settings)
        phones = facetalk.perform(text, settings).utterance.phones
        phone = next(each for each in phones if each.ipa.startswith(SOUND))
        still = render_frame(line.start_frame + int(FPS * (phone.start + phone.end) / 2), folder)
        ImageDraw.Draw(still).text((8, PIXELS - 28), mood, font_size=20)
        sheet.paste(still, (column * PIXELS, 0))
    sheet.save(ROOT / "docs" / "expressions.jpg", quality=85)


def render_gif(folder: Path) -> None:
    line = facetalk.speak(new_scene(1), ACTED, facetalk.Settings(voice=VOICE, style="lively"))
    frames = [render_frame(frame, folder) for frame in line.frames]
    # With one palette for all, what stands still neither flickers nor is stored again.
    palette = frames[len(frames) // 2].quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    path = ROOT / "docs" / "acting.gif"
    first.save(path, save_all=True, append_images=rest, duration=1000 // FPS, loop=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        render_expressions(Path(temporary))
        render_gif(Path(temporary))
    os._exit(0)  # The bpy module can crash while Python shuts it down.
