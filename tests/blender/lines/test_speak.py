import shutil

import bpy
import numpy as np
import pytest

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Settings,
    add_head,
    lines,
    remove_line,
    speak,
)
from facetalk_addon.blender import compat
from facetalk_addon.blender.files import cli_scene
from tests.blender import measure
from tests.support import ROOT, decoded_sound, lag, needs_sound, performed, python

JAW = ('["jaw_open"]', 0)
WITHOUT_THE_ADD_ON = """
import sys, bpy
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
skin = next(thing for thing in bpy.data.objects if "Skin" in thing.name)
for frame in map(int, sys.argv[3:]):
    bpy.context.scene.frame_set(frame)
    mesh = skin.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    print("CHIN", min(v.co.z for v in mesh.vertices if v.co.y < -0.11))
bpy.ops.sound.mixdown(filepath=sys.argv[2], container="WAV", codec="PCM")
assert all(image.size[0] for image in bpy.data.images if image.source == "FILE")
assert "facetalk_addon" not in sys.modules
"""


def state(scene, rig):
    strips = [
        (strip.name, strip.channel, *compat.strip_span(strip)) for strip in compat.all_strips(scene)
    ]
    counts = [len(kind) for kind in (bpy.data.sounds, bpy.data.actions, scene.timeline_markers)]
    return measure.keys(rig), strips, counts, [line.text for line in lines(rig)]


@needs_sound
def test_a_moved_file_animates_and_sounds_without_the_add_on(scene, rig, tmp_path):
    speak(rig, "Ah, a father.", Settings(style="lips"), start_frame=25)
    (tmp_path / "a.blend").touch()
    cli_scene.save(tmp_path / "a.blend")
    (tmp_path / "elsewhere").mkdir()
    moved = shutil.move(tmp_path / "a.blend", tmp_path / "elsewhere")
    widest = max(measure.keys(rig)[JAW], key=lambda key: key[1])[0]
    said = python(WITHOUT_THE_ADD_ON, moved, tmp_path / "mix.wav", int(widest), 1, cwd=tmp_path)
    talking, resting = (
        float(line.split()[1]) for line in said.splitlines() if line.startswith("CHIN")
    )
    assert resting - talking > 0.005
    audio = performed("Ah, a father.", style="lips").utterance.audio
    assert lag(
        decoded_sound(tmp_path / "mix.wav", audio.rate), audio.samples
    ) / audio.rate == pytest.approx(1, abs=0.005)


def test_speaking_again_replaces_the_line(scene, rig):
    speak(rig, "Hi.", markers=True)
    once = state(scene, rig)
    speak(rig, "[happy] A much longer line, that moves far more muscles?", markers=True)
    speak(rig, "Hi.", markers=True, start_frame=1)
    assert state(scene, rig) == once
    speak(rig, "Hi.", start_frame=5)
    assert [line.start_frame for line in lines(rig)] == [5]


def test_lines_follow_each_other_and_are_removed_alone(scene, rig):
    empty = state(scene, rig)
    first = speak(rig, "One moment.", markers=True)
    alone = state(scene, rig)
    second = speak(rig, "And another?", start_frame=240)
    assert scene.frame_end == second.end_frame
    assert ("One", 7) in [(marker.name, marker.frame) for marker in scene.timeline_markers]
    remove_line(rig, second)
    assert state(scene, rig) == alone
    scene.frame_set(15)
    remove_line(rig, first)
    assert state(scene, rig) == empty
    assert rig["jaw_open"] == rig.pose.bones["head"].rotation_euler.x == 0


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("Hi", {"listener": "Camera"}, "Give an object"),
        ("[hapy] a", {}, "happy"),
        ("Other words.", {"start_frame": 9}, "overlap"),
        ("Hi", {"start_frame": 2**20}, "no frames"),
    ],
)
def test_a_refused_line_changes_nothing(scene, rig, text, options, message):
    speak(rig, "Hello there.")
    before = state(scene, rig)
    with pytest.raises(InputError, match=message):
        speak(rig, text, **options)
    assert state(scene, rig) == before


@needs_sound
def test_the_sound_takes_a_free_channel(scene, rig, tmp_path):
    speak(add_head(studio=False), "Me first.")
    speak(rig, "Then me.")
    assert sorted(strip.channel for strip in compat.all_strips(scene)) == [1, 2]
    assert (scene.sync_mode, scene.use_audio_scrub) == ("AUDIO_SYNC", True)


def test_the_users_own_animation_is_left_alone(scene, rig):
    head = rig.pose.bones["head"]
    for frame, turn in (1, 0.0), (60, 0.5):
        head.rotation_euler.y = rig.location.x = turn
        head.keyframe_insert("rotation_euler", index=1, frame=frame)
        rig.keyframe_insert("location", frame=frame)
    own = measure.keys(rig)
    line = speak(rig, "Hello there, how are you?")
    assert JAW in measure.keys(rig)
    assert own.items() <= measure.keys(rig).items()
    remove_line(rig, line)
    assert measure.keys(rig) == own


def test_a_pose_is_added_to_and_never_piles_up(scene, rig):
    rig["frontalis_inner"] = 0.2
    for _ in range(2):
        line = speak(rig, "Really?")
        scene.frame_set(15)
    assert measure.keys(rig)['["frontalis_inner"]', 0][0][1] == pytest.approx(0.2)
    remove_line(rig, line)
    assert rig["frontalis_inner"] == pytest.approx(0.2)


def test_edited_keys_survive_speaking_again(rig):
    speak(rig, "Hello there, how are you?")
    jaw = measure.curves(rig)[JAW]
    jaw.keyframe_points[3].co_ui.y = 0.875
    edits = {tuple(jaw.keyframe_points[3].co), tuple(jaw.keyframe_points.insert(30.5, 0.75).co)}
    for text in "Something else, and longer too.", "No.", "Something else again, then.":
        with pytest.warns(FaceTalkWarning, match="Kept"):
            speak(rig, text)
        assert edits < set(measure.keys(rig)[JAW])


def test_a_tweak_left_by_a_removed_line_does_not_freeze_the_next(rig):
    line = speak(rig, "Hello there, my friend.")
    measure.curves(rig)[JAW].keyframe_points[2].co_ui.y = 0.875
    remove_line(rig, line)
    with pytest.warns(FaceTalkWarning, match="Kept 1"):
        speak(rig, "Something else.")
    values = [value for _, value in measure.keys(rig)[JAW]]
    assert (values[0], values.count(0.875)) == (0, 1)


def test_a_changed_interpolation_is_an_edit(rig):
    speak(rig, "Hello there.")
    measure.curves(rig)[JAW].keyframe_points[2].interpolation = "CONSTANT"
    with pytest.warns(FaceTalkWarning, match="Kept 1"):
        speak(rig, "Hello there.")
    assert measure.curves(rig)[JAW].keyframe_points[2].interpolation == "CONSTANT"


def test_a_line_pushed_down_to_the_nla_plays_on(scene, rig):
    first = speak(rig, "Father.")
    frame, value = max(measure.keys(rig)[JAW], key=lambda key: key[1])
    rig.animation_data.nla_tracks.new().strips.new("First", 1, rig.animation_data.action)
    rig.animation_data.action = None
    speak(rig, "And mother.", start_frame=100)
    scene.frame_set(int(frame))
    assert rig["jaw_open"] == pytest.approx(value)
    with pytest.warns(FaceTalkWarning, match="NLA"):
        remove_line(rig, first)


def test_settings_may_be_numpy_numbers(rig):
    speak(rig, "Hello.", Settings(seed=np.int64(3), rate=np.float32(1.5)))
    assert lines(rig)[0].settings == Settings(seed=3, rate=1.5)


def test_a_line_may_start_before_frame_zero(rig):
    with pytest.warns(FaceTalkWarning, match="cut off"):
        speak(rig, "Hello.", start_frame=-10.0)
    assert measure.keys(rig)[JAW][0][0] == -10


@needs_sound
def test_the_sound_keeps_its_volume_and_unpacks_to_a_wav(scene, rig, tmp_path):
    speak(rig, "Hello.")
    compat.all_strips(scene)[0].volume = 0.25
    speak(rig, "Goodbye.")
    (strip,) = compat.all_strips(scene)
    assert strip.volume == 0.25
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    strip.sound.unpack(method="WRITE_LOCAL")
    assert [file.read_bytes()[:4] for file in tmp_path.glob("sounds/*.wav")] == [b"RIFF"]


def test_a_duplicate_speaks_without_touching_the_original(scene, rig):
    speak(rig, "Hello there.")
    before, twin = measure.keys(rig), rig.copy()
    scene.collection.objects.link(twin)
    speak(twin, "Something else.")
    assert measure.keys(rig) == before != measure.keys(twin)
    assert len(compat.all_strips(scene)) == 2 * compat.HAS_SOUND


def test_a_head_is_added_while_another_armature_is_being_posed(scene, rig):
    bpy.context.view_layer.objects.active = rig
    rig.select_set(True)
    bpy.ops.object.mode_set(mode="POSE")
    other = add_head()
    assert (rig.mode, other.mode, len(other.pose.bones)) == ("POSE", "OBJECT", 5)
    assert bpy.context.view_layer.objects.active == rig


def test_a_line_of_format_1_opens_and_is_replaced(scene):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/stored/line_1.blend"))
    scene, rig = bpy.context.scene, bpy.data.objects["Head"]
    (line,) = lines(rig)
    assert (line.text, line.start_frame) == ("Hello there.", 10)
    assert np.max(measure.keys(rig)[JAW], axis=0)[1] > 0.2
    remove_line(rig, line)
    assert state(scene, rig) == ({}, [], [0, 0, 0], [])
