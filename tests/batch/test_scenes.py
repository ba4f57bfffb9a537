import bpy
import numpy as np
import pytest
from PIL import Image

from facetalk_addon import lines
from facetalk_addon.blender.render import chunks
from tests.batch.helpers import sheet
from tests.support import ROOT, facetalk, ffmpeg, needs_sound, python

RENDER = """
import sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
scene = bpy.context.scene
scene.render.engine, scene.display.render_aa = "BLENDER_WORKBENCH", "OFF"
scene.render.resolution_percentage, scene.frame_step = 5, 12
bpy.ops.render.render(animation=True)
assert "facetalk_addon" not in sys.modules
"""


def test_a_later_job_has_a_clean_copy_of_the_character(tmp_path):
    jobs = sheet(tmp_path / "jobs.csv", ["name", "text"], ["a", "Hello."], ["b", "Bye."])
    assert (
        facetalk("batch", jobs, "-o", tmp_path, "--formats", "blend", "--jobs", 1).returncode == 0
    )
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "b.blend"))
    assert [line.text for line in lines(bpy.data.objects["Head"])] == ["Bye."]
    assert all(image.packed_file for image in bpy.data.images if image.source == "FILE")


@pytest.mark.slow
@needs_sound
def test_joining_leaves_the_pictures_colours_and_order_as_they_are(tmp_path, scene):
    scene.render.resolution_x = scene.render.resolution_y = 32
    scene.view_settings.exposure = 2
    chunks.save(tmp_path / "scene.blend")
    colours = {9: (200, 120, 90), 10: (20, 40, 60), 11: (128, 128, 128)}
    for frame, colour in colours.items():
        Image.new("RGB", (32, 32), colour).save(tmp_path / f"{frame}.png")
    chunks.join(tmp_path / "scene.blend", range(9, 12), tmp_path, tmp_path / "a.mp4")
    ffmpeg("-i", tmp_path / "a.mp4", tmp_path / "out%d.png")
    seen = [Image.open(file).getpixel((16, 16)) for file in sorted(tmp_path.glob("out*.png"))]
    assert np.abs(np.subtract(seen, list(colours.values()))).max() < 6


def test_a_scene_with_a_simulation_is_not_split(scene, rig):
    assert chunks.can_split(scene)
    rig.children[0].modifiers.new("Cloth", "CLOTH")
    assert not chunks.can_split(scene)


@pytest.mark.thorough
def test_the_example_makes_a_scene_that_renders_without_the_add_on(tmp_path):
    example = (ROOT / "scripts/in_blender.py").read_text(encoding="utf-8")
    python(example, "--", "Ah, Bob.", tmp_path / "hello.blend", cwd=ROOT)
    python(RENDER, tmp_path / "hello.blend", cwd=tmp_path)
    first, second, *_ = (np.asarray(Image.open(f), float) for f in sorted(tmp_path.glob("*.png")))
    assert first.std() > 10
    assert np.abs(first - second).max() > 20
