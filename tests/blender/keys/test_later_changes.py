"""What the user does to a character after it has spoken is not undone, or taken for the line's."""

import bpy
import numpy as np
import pytest

from facetalk_addon import (
    FaceTalkWarning,
    discard_edits,
    export_character,
    lines,
    mapping_of,
    move_line,
    redo_line,
    remove_line,
    speak,
)
from facetalk_addon.blender import compat
from facetalk_addon.blender.files import import_character
from tests.blender import measure, puppets
from tests.blender.character.test_conventions import check_nod, check_speech
from tests.blender.puppets import TEXT, gap_mm, moments, poses, puppet, push_down, walk
from tests.support import ROOT, needs_sound

pytestmark = pytest.mark.filterwarnings("ignore:Kept")
TURN = ('pose.bones["Head"].rotation_euler', 1)


def jaw(face):
    return compat.active_channelbag(face.data.shape_keys).fcurves.find(
        'key_blocks["jawOpen"].value'
    )


def gaps(face, frames):
    return [gap_mm(face, frame) for frame in frames]


def test_a_walk_that_is_assigned_later_is_no_edit(scene):
    rig, _ = puppet()
    walk(rig)
    clip, own = rig.animation_data.action, measure.keys(rig)
    rig.animation_data.action = None
    line = speak(rig, TEXT)
    rig.animation_data.action = clip
    for slot in getattr(clip, "slots", ()):
        rig.animation_data.action_slot = slot
    move_line(rig, redo_line(rig, line), 11)
    assert rig.animation_data.nla_tracks
    remove_line(rig, line, discard_edits=True)
    assert measure.keys(rig) == own


@pytest.mark.parametrize("grows", [False, True])
def test_a_line_that_runs_into_the_users_keys_adds_to_them(scene, grows):
    rig, _ = puppet(mode="XYZ")
    line = speak(rig, "Hello there.")
    turn = measure.curves(rig)[TURN]
    for frame, value in (70, 0.5), (90, 0.25):
        turn.keyframe_points.insert(frame, value)
    redo_line(rig, line, TEXT) if grows else move_line(rig, line, 60)
    scene.frame_set(70)
    assert rig.pose.bones["Head"].rotation_euler.y == pytest.approx(0.5, abs=0.1)
    remove_line(rig, discard_edits(rig, line), discard_edits=True)
    assert measure.keys(rig) == {TURN: [(line.end_frame, 0), (70, 0.5), (90, 0.25)]}


def test_an_added_key_that_outlives_its_line_holds_nothing_open(scene):
    rig, face = puppet()
    line = speak(rig, TEXT, start_frame=200)
    jaw(face).keyframe_points.insert(231, 0.8).type = "KEYFRAME"
    remove_line(rig, line)
    assert gaps(face, (1, 231, 300)) == pytest.approx([0, 24, 0], abs=1)
    speak(rig, TEXT)
    check_speech(face)


def test_a_key_dragged_out_of_its_line_goes_along(scene):
    rig, face = puppet()
    line = speak(rig, "Hello.")
    jaw(face).keyframe_points[-1].co_ui = (line.end_frame + 5, 0.5)
    moved = move_line(rig, line, 201)
    frames = line.end_frame + 5, moved.end_frame + 5, 400
    assert gaps(face, frames) == pytest.approx([0, 15, 0], abs=0.1)


def test_an_edit_left_in_the_next_line_claims_none_of_its_keys(scene):
    rig, face = puppet()
    speak(rig, TEXT)
    jaw(face).keyframe_points.insert(70.5, 0.8)
    first = speak(rig, "Hi.")
    second = speak(rig, TEXT, start_frame=first.end_frame + 1)
    before = gaps(face, second.frames)
    with pytest.warns(FaceTalkWarning, match="Kept 1 key "):
        redo_line(rig, first)
    assert gaps(face, second.frames) == pytest.approx(before, abs=0.001)


def test_moving_an_edited_line_keeps_every_value_between_the_keys(scene):
    rig, face = puppet()
    line = speak(rig, TEXT)
    keys = jaw(face).keyframe_points
    keys.insert(20.5, 0.7)
    keys.remove(keys[3])
    keys[12].co_ui.y += 0.2
    frames = np.arange(1, 100, 0.25)
    before = [jaw(face).evaluate(frame) for frame in frames]
    redo_line(rig, move_line(rig, line, 51))
    assert [jaw(face).evaluate(frame + 50) for frame in frames] == pytest.approx(before, abs=1e-4)


def test_slid_trimmed_and_copied_strips_stay_so(scene):
    rig, _ = puppet()
    speak(rig, TEXT, nla=True)
    tracks = rig.animation_data.nla_tracks
    strip = tracks[0].strips[0]
    strip.frame_start_ui, strip.frame_end_ui = 3, 40
    copy = tracks.new().strips.new("Again", 200, strip.action)
    spans = {(3, 40), (200, copy.frame_end)}
    speak(rig, "Goodbye.", start_frame=400, nla=True)
    assert spans < {(s.frame_start, s.frame_end) for track in tracks for s in track.strips}


def test_redoing_puts_the_nods_back_over_a_walk_pushed_down_later(scene):
    rig, face = puppet()
    line = speak(rig, TEXT, nla=True)
    walk(rig)
    push_down(rig)
    redo_line(rig, line)
    check_nod(face)


@pytest.mark.parametrize("pushes", [False, True])
def test_what_is_keyed_while_the_action_combines_stays_as_it_played(scene, pushes):
    rig, _ = puppet()
    walk(rig)
    push_down(rig)
    for name in "Head", "Spine":
        rig.pose.bones[name].keyframe_insert("rotation_quaternion", frame=1)
    line = speak(rig, TEXT, nla=True)
    scene.frame_set(13)
    rig.pose.bones["Leg"].rotation_quaternion = (0.8, 0.6, 0, 0)
    rig.pose.bones["Leg"].keyframe_insert("rotation_quaternion")
    if pushes:
        push_down(rig).blend_type = "COMBINE"
    own = poses(rig, range(1, 40))
    for change in redo_line, remove_line:
        change(rig, line)
        now = poses(rig, range(1, 40))
        assert all(np.allclose(now[name], own[name], atol=1e-5) for name in ("Leg", "Spine"))


@needs_sound
def test_the_users_work_on_the_sound_stays(scene):
    rig, _ = puppet()
    line = speak(rig, TEXT)
    (strip,) = compat.all_strips(scene)
    strip.name, strip.channel = "VO", 5
    for frame, volume in (1, 0), (11, 0.8):
        strip.volume = volume
        strip.keyframe_insert("volume", frame=frame)
    redo_line(rig, line, parts="brows", new_take=True)
    assert [strip.name for strip in compat.all_strips(scene)] == ["VO"]
    redo_line(rig, line, "Other words.")
    (strip,) = compat.all_strips(scene)
    scene.frame_set(6)
    assert (strip.channel, strip.volume) == (5, pytest.approx(0.4))
    assert len(bpy.data.sounds) == 1


def test_what_is_renamed_beyond_recognition_goes_on_moving(scene):
    rig, face = puppet()
    line = speak(rig, TEXT)
    face.data.shape_keys.key_blocks["jawOpen"].name, rig.data.bones["Head"].name = "Klappe", "Kopf"
    redo_line(rig, line)
    check_speech(face)
    check_nod(face)


def test_the_users_drawings_around_a_moved_line_show_as_they_did(scene):
    thing = puppets.mesh(keys=())
    for frame, value in (1, 3), (150, 2):
        thing["mouth"] = value
        thing.keyframe_insert('["mouth"]', frame=frame)
    thing.id_properties_ui("mouth").update(min=0, max=8)
    move_line(thing, speak(thing, "Hello.", start_frame=20), 200)
    curve = compat.active_channelbag(thing).fcurves[0]
    assert [curve.evaluate(frame) for frame in (30, 199, 400)] == [3, 2, 2]


def test_a_body_pose_named_after_a_mood_is_not_used(scene):
    rig, _ = puppet()
    rig.pose.bones["Leg"].location.x = 1
    rig.pose.bones["Leg"].keyframe_insert("location")
    rig.animation_data.action.name = "Mouth Open"
    bpy.data.objects["Face"].shape_key_clear()
    assert {link.kind for link in mapping_of(rig).links} == {"bone"}


@pytest.mark.parametrize("suffix", [".glb", ".fbx"])
def test_a_character_in_a_locked_collection_is_exported_whole(scene, tmp_path, suffix):
    rig, face = puppet()
    group = bpy.data.collections.new("Locked")
    scene.collection.children.link(group)
    group.objects.link(face)
    scene.collection.objects.unlink(face)
    group.hide_select, scene.frame_end = True, 20
    speak(rig, "Ah.")
    export_character(rig, tmp_path / f"a{suffix}")
    assert (
        "mouth" not in mapping_of(import_character.open_character(tmp_path / f"a{suffix}")).missing
    )


def test_a_line_of_format_3_opens_whole():
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/stored/line_3.blend"))
    rig, face = bpy.data.objects["Rig"], bpy.data.objects["Face"]
    (line,) = lines(rig)
    assert (line.text, line.locked, line.settings.corrections[0].say) == (TEXT, ("brows",), "yeah")
    assert (mapping_of(rig).name, rig.animation_data.action_blend_type) == ("Ours", "COMBINE")
    with pytest.warns(FaceTalkWarning, match="Kept 1 key "):
        redo_line(rig, line)
    assert gap_mm(face, moments()["ah"]) > 8
    assert jaw(face).evaluate(20.5) == pytest.approx(0.7)
    remove_line(rig, line, discard_edits=True)
    assert [action.name for action in bpy.data.actions] == ["RigAction"]
    assert (rig.animation_data.action_blend_type, bpy.context.scene.frame_end) == ("REPLACE", 50)
