"""The Mapping and Lines panels' operators."""

import bpy
import pytest

import facetalk_addon
from facetalk_addon import Correction, lines, mapping_of
from facetalk_addon.blender import compat
from facetalk_addon.ui.common.operators import end_preview
from facetalk_addon.ui.mapping import props
from tests.blender import puppets
from tests.blender.puppets import all_keys, gap_mm, moments

ops = bpy.ops.facetalk


@pytest.fixture
def panel(scene):
    facetalk_addon.register()
    scene.facetalk.text = puppets.TEXT
    yield scene.facetalk
    facetalk_addon.unregister()


def line_id():
    return lines(bpy.data.objects["Rig"])[0].id


def test_undo_brings_back_the_exact_curves(panel):
    _, face = puppets.puppet()
    ops.speak()
    curve = compat.active_channelbag(face.data.shape_keys).fcurves[0]
    curve.keyframe_points[3].co_ui.y = 0.9
    curve.keyframe_points.insert(20.5, 0.7)
    curve.keyframe_points.remove(curve.keyframe_points[9])
    panel.text = puppets.TEXT.replace("Father", "Grandfather")
    steps = (
        lambda: ops.speak("EXEC_DEFAULT", True),
        lambda: ops.redo_line("EXEC_DEFAULT", True, line=line_id(), parts={"head"}),
        lambda: ops.move_line("EXEC_DEFAULT", True, line=line_id(), start_frame=50),
        lambda: ops.discard_edits("EXEC_DEFAULT", True, line=line_id()),
        lambda: ops.remove_line("EXEC_DEFAULT", True, line=line_id()),
    )
    bpy.ops.ed.undo_push()
    history = []
    for step in steps:
        history.append((all_keys(), lines(bpy.data.objects["Rig"])))
        assert step() == {"FINISHED"}
        assert all_keys() != history[-1][0]
    for earlier in reversed(history):
        bpy.ops.ed.undo()
        assert (all_keys(), lines(bpy.data.objects["Rig"])) == earlier


def test_our_head_speaks_though_a_prop_has_bones(panel):
    puppets.armature()
    head = facetalk_addon.add_head()
    bpy.context.view_layer.objects.active = None
    ops.speak()
    assert len(lines(head)) == 1


def test_each_line_brings_its_own_settings_back(panel):
    rig, _ = puppets.puppet()
    panel.voice, panel.rate, panel.head, panel.nla = "espeak:f2", 1.5, 0.25, True
    ops.speak()
    first = panel.settings()
    ops.new_line()
    assert panel.start_frame == lines(rig)[0].end_frame + 1
    panel.voice, panel.rate, panel.head, panel.nla = "best", 1, 2, False
    ops.speak()
    ops.edit_line(line=line_id())
    assert (panel.settings(), panel.nla, len(lines(rig))) == (first, True, 2)


def test_a_correction_and_a_lock_outlast_speaking_again(panel):
    rig, _ = puppets.puppet()
    ops.speak()
    ops.correct_word(line=line_id(), word="2", say="noon", start=-3)
    ops.lock_part(line=line_id(), part="brows")
    panel.text = f"Well, {panel.text}"
    ops.speak()
    (line,) = lines(rig)
    assert line.settings.corrections == (Correction("moon", "noon", -0.125),)
    assert line.locked == ("brows",)


def test_a_link_is_added_previewed_turned_down_and_removed(panel, tmp_path):
    face = puppets.mesh(keys=["Klappe"], opens=["Klappe"])
    with pytest.raises(RuntimeError, match="no shape 'Klap'"):
        ops.set_link(source="jawOpen", target="Klap")
    ops.set_link(source="jawOpen", target="Klappe")
    assert props.refresh_view(bpy.context).missing[0] == "blinks"
    key = face.data.shape_keys.key_blocks["Klappe"]
    ops.preview_link(number=0)
    assert key.value == 1
    bpy.context.window_manager.facetalk_rig.rows[0].gain = 0.5
    assert (key.value, mapping_of(face).links[0].gain) == (0.5, 0.5)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert key.value == 0
    ops.preview_link(number=0)
    ops.speak()
    assert (gap_mm(face, 1), gap_mm(face, moments()["ah"])) == pytest.approx((0, 6.5), abs=1)
    ops.save_mapping(filepath=str(tmp_path / "m.json"))
    ops.remove_link()
    assert "looked for" in props.refresh_view(bpy.context).problem
    ops.load_mapping(filepath=str(tmp_path / "m.json"))
    assert len(mapping_of(face).links) == 1


def test_every_link_of_a_rig_previews_and_goes_back(panel):
    rig, face = puppets.puppet(seed=1)
    rest, graph = puppets.points(face, 1), bpy.context.evaluated_depsgraph_get
    for number in range(len(mapping_of(rig).links)):
        ops.preview_link(number=number)
        moved = [v.co[:] for v in face.evaluated_get(graph()).data.vertices]
        assert abs(moved - rest).max() > 1e-4
    end_preview()
    assert (puppets.points(face, 1) == rest).all()
