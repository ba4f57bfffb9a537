"""Other tools' files, on characters that FaceTalk did not make."""

import bpy
import pytest

from facetalk_addon import speak
from facetalk_addon.blender import compat
from facetalk_addon.blender.files import import_character
from tests.blender import puppets
from tests.blender.character.test_real_characters import View
from tests.faps import stream
from tests.support import ROOT, facetalk

TAKE = """Timecode,BlendShapeCount,EyeBlinkLeft,EyeBlinkRight,JawOpen,CheekPuff
00:00:00:00.000,61,0,0,0,0
00:00:01:00.000,61,0,0,0.6,0
00:00:02:00.000,61,1,1,0,0
00:00:03:00.000,61,0,0,0,0.8
"""
STREAM = stream({3: 0, 19: 0, 20: 0}, {3: 700}, {3: 0, 19: 1024, 20: 1024}, fps=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["arkit_oculus_avatar.glb", "vroid_avatar.glb", "bones_only.fbx"])
def test_a_take_and_a_stream_play_on_any_character(name):
    rig = puppets.opened(name)
    bpy.context.scene.render.fps = 24
    view = View(rig)
    for text in TAKE, STREAM:
        speak(rig, text)
        assert view.opening_mm(25) >= 4
        assert view.opening_mm(49) <= 0.5
        assert view.lid_drop_mm(49) > view.lid_drop_mm(25) + 2


def test_a_take_drives_shapes_that_speech_never_does(scene):
    face = puppets.mesh(keys=["jawOpen", "mouthClose", "mouthFunnel", "cheekPuff"])
    speak(face, TAKE)
    scene.frame_set(73)
    assert face.data.shape_keys.key_blocks["cheekPuff"].value == pytest.approx(0.8, abs=0.02)


def test_rhubarbs_cues_are_drawn_just_as_they_are_given():
    character = import_character.open_character(ROOT / "sample_scenes" / "grease_pencil.blend")
    layers = character.data.layers[1:]
    cues = "XBGHEFCADX"
    speak(character, "".join(f"{n / 8:.3f}\t{shape}\n" for n, shape in enumerate(cues)))
    shown = []
    for frame in range(1, 3 * len(cues) + 1):
        bpy.context.scene.frame_set(frame)
        shown += [compat.layer_name(layer)[-1] for layer in layers if not layer.hide]
    assert "".join(shown) == "".join(3 * shape for shape in cues)


def test_a_files_scripts_never_run_even_if_blender_allows_them(scene, tmp_path):
    witness, file = tmp_path / "ran", tmp_path / "a.blend"
    code = f"open({str(witness)!r}, 'w').write('1')"
    face = puppets.mesh()
    block = bpy.data.texts.new("start.py")
    block.write(code)
    block.use_module = True
    face.driver_add("location", 0).driver.expression = code
    bpy.ops.wm.save_as_mainfile(filepath=str(file))
    files = bpy.context.preferences.filepaths
    files.use_scripts_auto_execute = True
    try:
        bpy.ops.wm.open_mainfile(filepath=str(file), use_scripts=True)
        witness.unlink()  # So the scripts do work.
        speak(import_character.open_character(file), "Hi.")
        bpy.context.scene.frame_set(5)
    finally:
        files.use_scripts_auto_execute = False
    done = facetalk("animate", "Hi.", "--character", file, "-o", tmp_path / "b.glb")
    assert (done.returncode, witness.exists()) == (0, False)
