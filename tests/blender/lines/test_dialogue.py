"""Conversations and idling, on real characters."""

import bpy
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Role,
    Settings,
    add_head,
    converse,
    export,
    idle,
    lines,
    move_line,
    performance_of,
    redo_line,
    remove_line,
    speak,
)
from facetalk_addon.blender import compat
from facetalk_addon.blender.files import import_character
from tests.blender import measure, puppets
from tests.support import facetalk, figure, needs_sound, performed

TEXT = "ANNA: Hello, my dear. How are you?\nBEN: Fine, thank you. Bob is home.\nANNA: Good."
BROW = '["frontalis_inner"]', 0


@pytest.fixture
def pair(scene):
    anna, ben = (
        add_head(name, (x, 0, 0), studio=False) for name, x in (("RIG-anna", -0.4), ("Ben", 0.4))
    )
    anna.rotation_euler.z, ben.rotation_euler.z, ben.location.z = 0.7, -1.2, 0.15
    return anna, ben


def eyes(rig):
    bones = [rig.matrix_world @ rig.pose.bones[name].matrix for name in ("eye.L", "eye.R")]
    rest = rig.data.bones["eye.L"].matrix_local.to_3x3().inverted() @ Vector((0, -1, 0))
    return (bones[0].translation + bones[1].translation) / 2, bones[0].to_3x3() @ rest


def miss_deg(rig, other, frame):
    bpy.context.scene.frame_set(frame)
    place, sight = eyes(rig)
    return np.degrees(sight.angle(eyes(other)[0] - place))


def frame_of(line, word):
    return round(next(start for text, start, _ in line.words if text == word))


def brow(rig, frame):
    return measure.curves(rig)[BROW].evaluate(frame)


def test_eye_lines_meet_and_only_the_speakers_lips_part(scene, pair):
    made = converse(TEXT, start_frame=11)
    assert (list(made), made["ANNA"].frames) == (["ANNA", "BEN"], made["BEN"].frames)
    for rig, other in pair, pair[::-1]:
        misses = [miss_deg(rig, other, frame) for frame in made["BEN"].frames[::3]]
        assert figure("median miss of the other's eyes, degrees", np.median(misses)) < 1.6
    scene.frame_set(frame_of(made["BEN"], "Bob") + 3)
    gaps = [measure.lip_gaps(measure.vertices(rig, "skin")).max() for rig in pair]
    assert gaps[0] < 2 < 8 < gaps[1]
    assert len(compat.all_strips(scene)) == 2 * compat.HAS_SOUND
    before = [measure.keys(rig) for rig in pair]
    converse(TEXT, start_frame=11)
    assert [measure.keys(rig) for rig in pair] == before
    assert performance_of(pair[1], lines(pair[1])[0]).utterance.words[0].word.text == "Fine"


def test_a_longer_turn_moves_the_later_ones_with_everybodys_edits(scene, pair):
    made = converse(TEXT)
    frame = frame_of(made["BEN"], "home")
    for rig in pair:  # The speaker's, and the listener's.
        measure.curves(rig)[BROW].keyframe_points.insert(frame, 0.93)
    with pytest.warns(FaceTalkWarning, match="Kept 1 key "):
        line = redo_line(pair[0], made["ANNA"], TEXT.replace("Hello,", "Hello at long last,"))
    later = frame_of(line, "home")
    assert later > frame + 12
    assert lines(pair[1])[0].frames == line.frames
    for rig in pair:
        assert max(brow(rig, later + n) for n in (-1, 0, 1)) == pytest.approx(0.93)
        assert brow(rig, frame) < 0.8


def test_a_take_is_one_persons_but_moving_and_removing_are_everybodys(scene, pair):
    before = puppets.snapshot()
    made, (anna, ben) = converse(TEXT, markers=True), pair
    assert len(scene.timeline_markers) == len(made["BEN"].words)
    keys = [measure.keys(rig) for rig in pair]
    redo_line(ben, made["BEN"], new_take=True)
    assert (measure.keys(anna) == keys[0], measure.keys(ben) == keys[1]) == (True, False)
    speak(anna, "Bye.", start_frame=400)
    with pytest.raises(InputError, match="overlap"):
        move_line(ben, made["BEN"], 380)
    assert lines(ben)[0].start_frame == 1
    move_line(ben, made["BEN"], 50)
    assert [lines(rig)[0].start_frame for rig in pair] == [50, 50]
    remove_line(anna, lines(anna)[1])
    remove_line(ben, made["BEN"])
    scene.frame_set(1)
    assert puppets.snapshot() == before


def test_a_refusal_leaves_everybody_as_they_were(scene, pair):
    speak(pair[1], "I am busy.", start_frame=30)
    before = puppets.snapshot()
    for text, settings, message in (
        (TEXT + "\nCY: Hi.", None, "No character is named CY; the scene has"),
        (TEXT, Settings(cast=[Role("Anna", character="Ben"), Role("Ben", character="Ben")]), "two"),
        (TEXT, None, "overlap"),
        ("Hello.", None, "no dialogue"),
    ):
        with pytest.raises(InputError, match=message):
            converse(text, settings)
    with pytest.raises(InputError, match="overlap"):
        converse(TEXT + "\nCY: Hi.", add_heads=True)
    with pytest.raises(InputError, match="Use converse"):
        speak(pair[0], TEXT)
    assert puppets.snapshot() == before


def test_any_characters_may_be_cast_and_one_who_leaves_loses_the_line(scene, pair):
    robot = puppets.mesh("Robot")
    robot.location = (0, -0.6, -1.3)
    robot.rotation_euler.z = 3
    settings = Settings(cast=[Role("CY", character="Robot")])
    line = converse(TEXT + "\nCY: Ah.", settings)["CY"]
    assert puppets.gap_mm(robot, frame_of(line, "Ah") + 3) > 8
    converse(TEXT)
    assert lines(robot) == []


@needs_sound
def test_a_recording_is_heard_once(scene, pair, tmp_path):
    export(performed(TEXT), tmp_path / "both.wav")
    made = converse(TEXT, audio=tmp_path / "both.wav")
    redo_line(pair[1], made["BEN"], TEXT.replace("Fine", "[sad] Fine"))
    assert [strip.name for strip in compat.all_strips(scene)] == ["both"]
    assert "[sad]" in lines(pair[0])[0].text


@pytest.mark.thorough
def test_headless_each_name_gets_a_head_of_its_own_in_view(tmp_path):
    text = "ANNA: Cy, tell us what you saw.\nCY: A heron, I think.\nBEN: Never. It was a stork."
    done = facetalk("animate", text, "-o", tmp_path / "a.blend", "-o", tmp_path / "a.glb")
    assert done.returncode == 0, done.stderr
    import_character.open_character(tmp_path / "a.blend")
    scene, (anna, cy, ben) = bpy.context.scene, (bpy.data.objects[n] for n in ("Anna", "Cy", "Ben"))
    places = [world_to_camera_view(scene, scene.camera, eyes(rig)[0]) for rig in (anna, cy, ben)]
    assert all(0.12 < x < 0.88 and 0.4 < y < 0.8 for x, y, _ in places)
    assert np.diff([place.x for place in places]).min() > 0.2
    shapes = {len(bpy.data.objects[f"{n} Skin"].data.vertices) for n in ("Anna", "Cy", "Ben")}
    chins = {bpy.data.objects[f"{n} Skin"].data.vertices[1661].co.z for n in ("Anna", "Cy", "Ben")}
    shirts = {m.diffuse_color[:] for m in bpy.data.materials if "Shirt" in m.name}
    assert (len(shapes), len(chins), len(shirts)) == (1, 3, 3)
    line = lines(anna)[0]
    for word, speaker in ("think", cy), ("stork", ben):
        frames = range(frame_of(line, word) - 12, frame_of(line, word) + 12)
        misses = [miss_deg(anna, speaker, frame) for frame in frames]
        assert figure("median miss among three, degrees", np.median(misses)) < 2
    import_character.load(tmp_path / "a.glb")
    assert sum(thing.type == "ARMATURE" for thing in bpy.data.objects) == 3


def test_idling_fills_the_gaps_and_gives_way_to_a_new_line(scene, rig):
    said = speak(rig, "Hello.", start_frame=100)
    idle(rig, 1, 400, mood="[sad 0.5]")

    def covered():
        return [frame for line in lines(rig) for frame in line.frames]

    assert covered() == list(range(1, 401))
    assert brow(rig, 50) > 0.4
    assert len(compat.all_strips(scene)) == compat.HAS_SOUND
    with pytest.raises(InputError, match="no free half second"):
        idle(rig, 1, 400)
    measure.curves(rig)[BROW].keyframe_points.insert(380, 0.97)
    before = measure.keys(rig)
    with pytest.raises(InputError, match="overlap"):
        speak(rig, "Too soon.", start_frame=said.start_frame - 5)
    assert measure.keys(rig) == before
    speak(rig, "Goodbye.", start_frame=250)
    assert [line.is_idle for line in lines(rig)] == [True, False, True, False, True]
    assert covered() == list(range(1, 401))
    assert brow(rig, 380) == pytest.approx(0.97)
