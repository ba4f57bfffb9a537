import json
import struct

import bpy
import pytest

from facetalk_addon import lines
from facetalk_addon.blender.files import cli_scene, import_character
from tests.blender import puppets
from tests.blender.puppets import TEXT, gap_mm, moments
from tests.support import facetalk, shared


def test_a_mapping_is_inspected_corrected_and_used(scene, tmp_path):
    rig = puppets.armature()
    puppets.mesh(keys=["Klappe", "Blink"], rig=rig, opens=["Klappe"])
    rig.rotation_euler.z = 1
    blend, mapping, out = (tmp_path / name for name in ("a.blend", "m.json", "b.blend"))
    bpy.ops.wm.save_as_mainfile(filepath=str(blend))
    done = facetalk("inspect", blend, "-o", mapping)
    assert ["eyeBlink", "shape", "Blink", "x", "1", "on", "Face"] in map(
        str.split, done.stdout.splitlines()
    )
    assert "Missing: mouth, brows, smile, gaze\nShape keys left alone: Klappe" in done.stdout
    stored = json.loads(mapping.read_text())
    stored["links"].append({"source": "mouthOpen", "kind": "shape", "target": "Klappe"})
    mapping.write_text(json.dumps(stored))
    done = facetalk("animate", TEXT, "--character", blend, "--mapping", mapping, "--nla", "-o", out)
    assert done.returncode == 0, done.stderr
    rig = import_character.open_character(out)
    assert lines(rig)[0].nla and rig.animation_data.action is None
    assert gap_mm(bpy.data.objects["Face"], moments()["ah"]) > 8


def test_a_vrm_with_keys_of_any_name_becomes_a_glb_and_an_fbx(scene, tmp_path):
    puppets.mesh(keys=["k1", "k2", "k3"], rig=puppets.armature(), opens=["k1"])
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "a.glb"))
    data = (tmp_path / "a.glb").read_bytes()
    (size,) = struct.unpack("<I", data[12:16])
    groups = [
        {"presetName": name, "binds": [{"mesh": 0, "index": index, "weight": 100}]}
        for index, name in enumerate("aiu")
    ]
    vrm = {"humanoid": {"humanBones": []}, "blendShapeMaster": {"blendShapeGroups": groups}}
    text = json.dumps(json.loads(data[20 : 20 + size]) | {"extensions": {"VRM": vrm}}).encode()
    text += b" " * (-len(text) % 4)
    header = struct.pack("<4s3I4s", b"glTF", 2, len(data) - size + len(text), len(text), b"JSON")
    (tmp_path / "a.VRM").write_bytes(header + text + data[20 + size :])
    outputs = [tmp_path / "b.glb", tmp_path / "b.fbx"]
    options = ["--character", tmp_path / "a.VRM", "--fps", 24, "-o", outputs[0], "-o", outputs[1]]
    done = facetalk("animate", TEXT, *options)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    for path in outputs:
        import_character.open_character(path)
        opening = bpy.data.shape_keys[0].key_blocks["k1"]
        start = round(min(action.frame_range[0] for action in bpy.data.actions))
        values = []
        for name in "ah", "m":
            bpy.context.scene.frame_set(moments()[name] - 1 + start)
            values.append(opening.value)
        assert values == pytest.approx([0.9, 0], abs=0.15)


def test_an_imported_walk_keeps_its_speed_at_24_fps(scene, tmp_path):
    scene.render.fps = 48
    puppets.walk(puppets.puppet()[0])
    scene.frame_end = 37
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "a.fbx"), use_mesh_modifiers=False)
    scene, rig = cli_scene.open_scene(tmp_path / "a.fbx", None)
    assert (scene.render.fps, *rig.animation_data.action.frame_range) == (24, 1, 19)


@pytest.mark.slow
def test_what_cannot_speak_is_a_short_message(tmp_path):
    (tmp_path / "cut.glb").write_bytes(
        shared("data/characters/vroid_avatar.glb").read_bytes()[:999]
    )
    (tmp_path / "text.fbx").write_text("; FBX 6.1.0 project file")
    scan = shared("data/characters/scan_unrigged.glb")
    for arguments, message in (
        (["inspect", tmp_path / "cut.glb"], "cannot open"),
        (["inspect", tmp_path / "text.fbx"], "binary .fbx"),
        (["inspect", scan, "--object", "Bob"], "no object named 'Bob'"),
        (["animate", "Hi", "--character", scan, "-o", tmp_path / "a.glb"], "It looked for"),
        (
            ["animate", "Hi", "--character", tmp_path / "cut.glb", "-o", tmp_path / "cut.glb"],
            "an input",
        ),
    ):
        done = facetalk(*arguments)
        assert (done.returncode, len(done.stderr.splitlines())) == (2, 1), done.stderr
        assert message in done.stderr
    assert len(list(tmp_path.iterdir())) == 2
