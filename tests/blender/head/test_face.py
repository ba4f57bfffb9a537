"""What the evaluated mesh does."""

import bpy
import numpy as np
import pytest

from facetalk_addon import Settings, speak
from facetalk_addon.blender.files.cli_scene import set_frame_rate
from facetalk_addon.script.marks import EMOTIONS
from tests.blender import measure
from tests.support import PROSE, events, figure, frames_of, performed

BUSY_LIPS = "Bob moved five plump sheep through the mud. Who thought of it? We all laugh, *mum* ;-)"


def gaps_on_every_frame(scene, rig, line):
    gaps = []
    for frame in range(line.start_frame, line.end_frame + 1):
        scene.frame_set(frame)
        gaps.append(measure.lip_gaps(measure.vertices(rig, "skin", measure.LIPS)))
    return np.array(gaps)


@pytest.mark.thorough
@pytest.mark.parametrize(("fps", "bite_mm"), [(24, 0.6), (29.97, 0.6), (60, 0.3)])
def test_the_lips_meet_and_never_cross_in_a_page_of_prose(scene, rig, fps, bite_mm):
    set_frame_rate(scene, fps)
    performance = performed(PROSE, scene.render.fps / scene.render.fps_base)
    gaps = gaps_on_every_frame(scene, rig, speak(rig, PROSE, start_frame=101))
    widest = gaps.max(axis=1)
    gap = max(widest[frames].min() for frames in frames_of(performance, "pbm"))
    assert figure("widest gap on a closure, mm", gap) <= 0
    assert figure("furthest crossing, mm", -gaps.min()) <= 0.3
    assert min(widest[frames].max() for frames in frames_of(performance, "ɑ")) > 6
    assert widest[:2].max() < 0.3
    assert widest[-round(0.2 * fps) :].max() < 0.3

    def bite(frame):
        scene.frame_set(101 + frame)
        distance = measure.lip_to_teeth(
            measure.vertices(rig, "skin"), measure.vertices(rig, "teeth")
        )
        return distance if widest[frame] > 1 else np.inf

    bites = (min(map(bite, range(f.start, f.stop))) for f in frames_of(performance, "fv"))
    assert figure("lip to teeth at the worst f or v, mm", max(bites)) <= bite_mm


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("mood", "style"),
    [*((mood, "natural") for mood in ("neutral", *EMOTIONS)), ("happy+disgusted", "cartoon")],
)
def test_under_every_emotion_the_lips_shut_and_nothing_pokes_through(scene, rig, mood, style):
    text = f"[{mood}] {BUSY_LIPS}"
    line = speak(rig, text, Settings(style=style))
    gaps = gaps_on_every_frame(scene, rig, line)
    assert (
        max(
            gaps[frames].max(axis=1).min()
            for frames in frames_of(performed(text, style=style), "pbm")
        )
        <= 1
    )
    assert gaps.min() >= -1
    for frame in range(line.start_frame, line.end_frame, 3):
        scene.frame_set(frame)
        assert measure.poking_out(rig) == 0, frame


@pytest.mark.parametrize("muscle", ["zygomaticus", "depressor_anguli"])
def test_the_corners_of_the_mouth_move_and_its_middle_stays_over_the_teeth(rig, muscle):
    rest = measure.vertices(rig, "skin")[measure.UPPER[2], 2]
    rig[f"{muscle}_left"] = rig[f"{muscle}_right"] = 1.0
    rig.update_tag()
    moved = np.abs(measure.vertices(rig, "skin")[measure.UPPER[2], 2] - rest)
    assert moved[0] > 3
    assert moved[len(moved) // 2] < 2


def test_the_check_for_poking_can_fail(rig):
    next(child for child in rig.children if "Teeth" in child.name).location.y -= 0.012
    assert measure.poking_out(rig) > 20


@pytest.mark.parametrize("mood", ["neutral", "afraid", "angry", "happy", "disgusted"])
def test_a_blink_hides_the_eyes(scene, rig, mood):
    text = f"[{mood}] One, two [blink] three and four"
    speak(rig, text)

    def eye_points_seen(frame):
        scene.frame_set(frame)
        return len(measure.seen(measure.vertices(rig, "skin"), measure.vertices(rig, "eyes")))

    assert eye_points_seen(1) > 100
    assert [
        eye_points_seen(1 + int(np.ceil(b.peak * 24 - 1e-6)))
        for b in events(performed(text), "blink")
    ][-1] == 0


def test_a_nod_is_a_nod_and_a_positive_turn_goes_to_the_left(scene, rig):
    scene.camera = None
    text = "Yes [nod] and no [shake] and so on ;-)"
    speak(rig, text)
    channels = performed(text).on_frames()
    for frame in range(0, len(channels["head_yaw"]), 2):
        scene.frame_set(1 + frame)
        head = rig.pose.bones["head"]
        turn = np.array((head.matrix @ head.bone.matrix_local.inverted()).to_3x3())
        nose, left_ear = turn @ (0, -1, 0), turn @ (1, 0, 0)
        found = np.degrees(
            [np.arcsin(nose[2]), np.arctan2(nose[0], -nose[1]), -np.arcsin(left_ear[2])]
        )
        wanted = [channels[f"head_{name}"][frame] for name in ("pitch", "yaw", "roll")]
        assert found == pytest.approx(wanted, abs=0.35)


@pytest.mark.parametrize("moves", [False, True])
def test_the_eyes_hold_the_listener_while_the_head_moves(scene, rig, moves):
    rig.location, rig.rotation_euler.z, rig.scale = (3, 1, 0), 0.5, (2, 2, 2)
    listener = bpy.data.objects.new("Listener", None)
    scene.collection.objects.link(listener)
    listener.location = (7, -2, 1.5)
    if moves:
        listener.keyframe_insert("location", frame=1)
        listener.location = (3, -4, 0)
        listener.keyframe_insert("location", frame=70)
    line = speak(rig, "Are you [shake] really coming with us today?", listener=listener)
    for frame in range(1, line.end_frame):
        scene.frame_set(frame)
        eye = rig.matrix_world @ rig.pose.bones["eye.L"].matrix
        assert np.degrees(eye.col[2].xyz.angle(listener.location - eye.translation)) < 2.5


def test_the_nose_keeps_its_width_on_an_oo(scene, rig):
    rest = measure.vertices(rig, "skin")
    tip = rest[rest[:, 1].argmin()]
    wings = np.linalg.norm((rest - tip) / (22, 25, 8), axis=1) < 1
    rig["orbicularis_oris"], rig["orbicularis_oris_flare"] = 1.0, 0.4
    rig.update_tag()
    moved = measure.vertices(rig, "skin")
    assert np.abs(moved - rest)[:, 0].max() > 8
    assert np.ptp(rest[wings, 0]) - np.ptp(moved[wings, 0]) < 2


@pytest.mark.parametrize(("style", "least", "most"), [("natural", 1, 8), ("lips", 0, 0)])
def test_the_shoulders_go_a_little_with_the_head(scene, rig, style, least, most):
    line, shirts = speak(rig, PROSE[:200], Settings(style=style)), []
    for frame in line.frames[::12]:
        scene.frame_set(frame)
        world = scene.objects["Head Shirt"].matrix_world
        shirts.append(1000 * (world @ scene.objects["Head Shirt"].data.vertices[0].co))
    assert least <= np.ptp(shirts, axis=0).max() <= most
