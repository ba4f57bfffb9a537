"""A line beside the user's own animation."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    lines,
    move_line,
    redo_line,
    remove_line,
    speak,
)
from facetalk_addon.blender import compat
from tests.blender import puppets
from tests.blender.puppets import TEXT, gap_mm, moments, poses, puppet, push_down, snapshot, walk

FRAMES = range(-5, 190, 3)


def in_action(rig):
    walk(rig)


def looping(rig):
    walk(rig, loops=True)


def in_track(rig):
    walk(rig)
    push_down(rig).repeat = 4


def over_a_track(rig):
    walk(rig)
    push_down(rig).scale = 2
    walk(rig)


def briefly_over_a_track(rig):
    over_a_track(rig)
    rig.animation_data.action_extrapolation = "NOTHING"


def shared_with_another(rig):
    walk(rig)
    bpy.context.scene.collection.objects.link(rig.copy())


def only_posed(rig):
    rig.pose.bones["Head"].matrix_basis = Matrix.Rotation(0.7, 4, (0.3, 1, 0))


def degrees(matrices):
    return np.array([np.degrees(Matrix(m).to_quaternion().to_exponential_map()) for m in matrices])


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["QUATERNION", "XYZ"])
@pytest.mark.parametrize("nla", [False, True])
@pytest.mark.parametrize(
    "animate",
    [
        in_action,
        looping,
        in_track,
        over_a_track,
        briefly_over_a_track,
        shared_with_another,
        only_posed,
    ],
)
def test_the_body_goes_on_and_the_head_adds(scene, animate, nla, mode):
    bones = {
        n: ("Spine" if n == "Head" else p, at)
        for n, (p, at) in puppets.BONES.items()
        if n != "Neck"
    }
    still, _ = puppet(mode=mode, bones=bones)
    speak(still, TEXT)
    alone = poses(still, FRAMES)["Head"]
    rig, face = puppet(mode=mode, bones=bones)
    animate(rig)
    own = poses(rig, FRAMES)
    before = snapshot()
    speak(rig, "Something else first.", nla=nla)
    line = speak(rig, TEXT)
    now = poses(rig, FRAMES)
    for name in "Hips", "Leg", "Spine":
        assert np.allclose(now[name], own[name], atol=1e-5)
    added = degrees(np.linalg.inv(own["Head"]) @ now["Head"])
    wanted = degrees(np.linalg.inv(alone[0]) @ alone)
    assert np.abs(wanted).max() > 5
    # An Euler in the user's strips is known only as it is on the current frame.
    is_rough = mode == "XYZ" and animate in (in_track, briefly_over_a_track)
    assert np.abs(added - wanted).max() < (4 if is_rough else 0.8)
    assert gap_mm(face, moments()["ah"]) > 8
    remove_line(rig, line)
    assert all(np.allclose(m, own[name], atol=1e-6) for name, m in poses(rig, FRAMES).items())
    assert snapshot() == before


def test_an_action_with_half_its_influence_plays_as_it_did(scene):
    rig, _ = puppet()
    over_a_track(rig)
    rig.animation_data.action_influence = 0.5
    own = poses(rig, FRAMES)
    speak(rig, TEXT)
    now = poses(rig, FRAMES)
    assert [name for name in own if not np.allclose(now[name], own[name])] == ["Neck", "Head"]


def test_plain_keys_and_strips_play_alike_and_change_into_each_other(scene):
    rig, face = puppet()
    face.data.shape_keys.key_blocks["mouthSmileLeft"].value = 0.3
    played = []
    for nla in False, True, False:
        speak(rig, TEXT, nla=nla)
        played.append([puppets.points(face, frame) for frame in FRAMES])
        for animation in rig.animation_data, face.data.shape_keys.animation_data:
            assert (bool(animation.nla_tracks), bool(animation.action)) == (nla, not nla)
    assert np.allclose(played[0], played[1], atol=3e-4)
    assert np.array_equal(played[0], played[2])


def test_what_the_user_set_on_our_strip_stays(scene):
    rig, _ = puppet()
    line = speak(rig, TEXT, nla=True)
    rig.animation_data.nla_tracks[0].strips[0].blend_in = 5
    move_line(rig, redo_line(rig, line, "Other words."), 300)
    (track,) = rig.animation_data.nla_tracks
    assert (track.strips[0].blend_in, track.strips[0].frame_start) == (5, 300)


def test_strips_that_cannot_play_are_reported(scene):
    rig, _ = puppet()
    in_track(rig)
    rig.animation_data.nla_tracks[0].is_solo = True
    with pytest.warns(FaceTalkWarning, match="solo"):
        speak(rig, TEXT)


def test_a_shape_on_several_meshes_is_keyed_once(scene):
    rig, face = puppet()
    teeth = puppets.mesh("Teeth", ["jawOpen"], rig)
    before = snapshot()
    line = speak(rig, TEXT)
    curve = compat.active_channelbag(face.data.shape_keys).fcurves.find(
        'key_blocks["jawOpen"].value'
    )
    curve.keyframe_points.insert(9, 0.9)
    assert gap_mm(teeth, 9) == pytest.approx(27, abs=0.1)
    assert compat.active_channelbag(teeth.data.shape_keys) is None
    remove_line(rig, line, discard_edits=True)
    assert snapshot() == before


def test_a_key_that_the_user_animates_on_one_mesh_does_not_drag_the_others(scene):
    rig, face = puppet()
    teeth = puppets.mesh("Teeth", ["jawOpen"], rig)
    face.data.shape_keys.key_blocks["jawOpen"].value = 0.5
    face.data.shape_keys.key_blocks["jawOpen"].keyframe_insert("value", frame=200)
    speak(rig, TEXT)
    assert (gap_mm(face, 200), gap_mm(teeth, 200)) == pytest.approx((15, 0), abs=0.1)
    assert gap_mm(teeth, moments()["ah"]) > 8


@pytest.mark.parametrize("nla", [False, True])
def test_lines_are_added_moved_and_removed_alone(scene, nla):
    rig, face = puppet()
    before = snapshot()
    first = speak(rig, "Father.", markers=True, nla=nla)
    second = speak(rig, "And mother?", start_frame=300, markers=True)
    played = [[gap_mm(face, frame) for frame in line.frames] for line in (first, second)]
    markers = sorted(marker.frame for marker in scene.timeline_markers)
    with pytest.raises(InputError, match="overlap"):
        move_line(rig, first, 290)
    moved = move_line(rig, first, 401)
    assert [line.start_frame for line in lines(rig)] == [300, 401]
    for line, gaps in zip((moved, second), played, strict=True):
        assert [gap_mm(face, frame) for frame in line.frames] == pytest.approx(gaps, abs=0.01)
    assert max(gap_mm(face, frame) for frame in first.frames) < 0.01
    assert max(marker.frame for marker in scene.timeline_markers) == markers[0] + 400
    starts = sorted(compat.strip_span(strip)[0] for strip in compat.all_strips(scene))
    assert starts == [300, 401] * compat.HAS_SOUND
    remove_line(rig, second)
    assert [gap_mm(face, frame) for frame in moved.frames] == pytest.approx(played[0], abs=0.01)
    remove_line(rig, first)
    assert snapshot() == before


def test_a_frame_range_that_the_user_has_set_since_stays(scene):
    rig, _ = puppet()
    line = speak(rig, "Hello.", start_frame=400)
    scene.frame_end = 777
    remove_line(rig, line)
    assert (scene.frame_end, scene.sync_mode) == (777, "NONE")


def test_the_eyes_find_the_listener_from_a_head_that_the_user_has_turned(scene):
    eyes = {f"{s}Eye": ("Head", (x, -0.08, 1.7)) for s, x in (("Left", 0.03), ("Right", -0.03))}
    rig, face = puppet(bones=puppets.BONES | eyes, seed=3)
    for name in eyes:
        face.vertex_groups.new(name=name)
    listener = bpy.data.objects.new("Listener", None)
    scene.collection.objects.link(listener)
    listener.location = (0, -5, 1.7)
    head = rig.pose.bones["Head"]
    head.matrix_basis = Matrix.Rotation(0.4, 4, head.bone.matrix_local.to_3x3()[2])
    speak(rig, "Hello there, how are you today?", listener=listener)
    turned = {
        n: m @ np.linalg.inv(rig.data.bones[n].matrix_local)
        for n, m in poses(rig, range(1, 60)).items()
    }
    yaw = {n: np.median(np.degrees(np.arcsin(-turned[n][:, 0, 1]))) for n in ("Head", "LeftEye")}
    assert yaw == pytest.approx({"Head": 23, "LeftEye": 0}, abs=4)


@pytest.mark.parametrize("is_instance", [False, True])
def test_a_linked_character_speaks_through_overrides(scene, tmp_path, is_instance):
    from facetalk_addon.blender.files import import_character

    rig, face = puppet()
    puppets.mesh("Teeth", ["jawOpen"], rig)
    group = bpy.data.collections.new("Hero")
    for thing in list(scene.objects):
        group.objects.link(thing)
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {group})
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    folder = str(tmp_path / "library.blend" / "Collection")
    bpy.ops.wm.link(directory=folder, filename="Hero", instance_collections=is_instance)
    with pytest.raises(InputError, match="library override"):
        speak(bpy.context.scene.objects[0], TEXT)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    rig = import_character.open_character(tmp_path / "shot.blend")
    for nla in False, True:
        speak(rig, TEXT, nla=nla)
        bpy.ops.wm.save_mainfile()
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
        rig, face, teeth = (bpy.data.objects[name, None] for name in ("Rig", "Face", "Teeth"))
        assert min(gap_mm(mesh, moments()["ah"]) for mesh in (face, teeth)) > 8
        nose = [puppets.points(face, frame)[puppets.NOSE, 2] for frame in (1, moments()["nod"])]
        assert nose[0] - nose[1] > 0.01
    remove_line(rig, *lines(rig))
    assert (gap_mm(face, moments()["ah"]), lines(rig)) == (pytest.approx(0, abs=0.01), [])
    assert not bpy.data.actions


def test_twins_that_share_a_mesh_are_refused(scene):
    rig, face = puppet()
    twin = face.copy()
    scene.collection.objects.link(twin)
    twin.parent = twin.modifiers[0].object = puppets.armature()
    before = snapshot()
    with pytest.raises(InputError, match="Single User"):
        speak(rig, TEXT)
    assert snapshot() == before
