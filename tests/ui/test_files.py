"""File > Import and Export."""

import json
import shutil

import bpy
import numpy as np
import pytest

import facetalk_addon
from facetalk_addon import FaceTalkWarning, lines, performance_of, redo_line
from facetalk_addon.blender import compat
from facetalk_addon.formats.registry import WRITERS
from tests.blender import measure
from tests.formats import samples
from tests.support import needs_sound, performed


def gap(scene, rig, frame):
    scene.frame_set(frame)
    return measure.lip_gaps(measure.vertices(rig, "skin")).max()


def test_the_menus_have_their_entries_only_while_the_add_on_is_enabled():
    menus = bpy.types.TOPBAR_MT_file_import, bpy.types.TOPBAR_MT_file_export

    def ours():
        drawn = [draw for menu in menus for draw in menu._dyn_ui_initialize()]
        return sum("facetalk" in draw.__module__ for draw in drawn)

    facetalk_addon.register()
    assert ours() == 2
    facetalk_addon.unregister()
    assert ours() == 0


def test_importing_adds_a_head_whose_line_outlives_the_file(scene, panel, tmp_path):
    file = tmp_path / "a.textgrid"
    file.write_bytes(samples.TEXTGRID.encode("utf-16"))
    assert bpy.ops.facetalk.import_script(filepath=str(file), start_frame=11) == {"FINISHED"}
    rig = panel.character
    assert max(gap(scene, rig, 18), gap(scene, rig, 27)) < 1 < 10 < gap(scene, rig, 22)
    assert compat.all_strips(scene) == []
    file.unlink()
    before = measure.keys(rig)
    (line,) = lines(rig)
    bpy.ops.facetalk.edit_line(line=line.id)
    assert panel.script() == samples.TEXTGRID
    redo_line(rig, line)
    assert measure.keys(rig) == before


def test_a_refused_file_leaves_the_scene_empty(scene, panel, tmp_path):
    (tmp_path / "a.dat").write_text("MohoSwitch1\n1 rest\n5 smile\n")
    with pytest.raises(RuntimeError, match="Line 3: 'smile' is no known mouth"):
        bpy.ops.facetalk.import_script(filepath=str(tmp_path / "a.dat"))
    assert not scene.objects


@needs_sound
def test_the_recording_beside_the_file_comes_along(scene, panel, tmp_path):
    facetalk_addon.export(performed("Mop."), tmp_path / "sound.wav")
    shutil.move(tmp_path / "sound.wav", tmp_path / "a.WAV")
    (tmp_path / "a.pgo").write_text(samples.PAPAGAYO)
    bpy.ops.facetalk.import_script(filepath=str(tmp_path / "a.pgo"))
    assert [strip.name for strip in compat.all_strips(scene)] == ["a"]


def test_every_format_is_exported_with_the_edits_to_muscles(scene, panel, tmp_path):
    assert not bpy.ops.facetalk.export_line.poll()
    bpy.ops.facetalk.add_head()
    panel.text, panel.start_frame = "Hello there.", 21
    bpy.ops.facetalk.speak()
    rig = panel.character
    measure.curves(rig)['["jaw_open"]', 0].keyframe_points.insert(33, 0.9)
    for suffix in WRITERS:
        bpy.ops.facetalk.export_line(filepath=str(tmp_path / f"a{suffix}"))
        assert (tmp_path / f"a{suffix}").stat().st_size > 30
    result = json.loads((tmp_path / "a.json").read_bytes())
    assert result["channels"]["jaw_open"][50] == pytest.approx(0.9, abs=0.01)
    assert np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)["JawOpen"][12] > 0.89
    measure.curves(rig)['pose.bones["head"].rotation_euler', 0].keyframe_points.insert(33, 0.5)
    with pytest.warns(FaceTalkWarning, match="edits to head are left out"):
        performance_of(rig, lines(rig)[0])
