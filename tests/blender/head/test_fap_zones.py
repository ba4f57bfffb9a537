"""Streams of FAPs on real heads."""

import bpy
import numpy as np
import pytest

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Settings,
    add_head,
    export_character,
    feature_points,
    remove_line,
    rig_head,
    set_skin,
)
from facetalk_addon.blender.data import overrides
from facetalk_addon.blender.head.add_head import build_head
from facetalk_addon.blender.lines import apply_line, edit
from facetalk_addon.blender.lines.request import LineRequest
from facetalk_addon.blender.skin import objects
from facetalk_addon.face.mpeg4 import feature_points as points
from facetalk_addon.face.mpeg4.fap_table import FAPS
from facetalk_addon.face.reshape.deform import reshape_head
from facetalk_addon.face.skin.reference_flesh import cage
from facetalk_addon.formats.capture import fap
from facetalk_addon.formats.registry import ReadOptions
from facetalk_addon.motion.channels import SEAL
from tests.blender import suzanne
from tests.blender.measure import curves, lip_gaps, vertices
from tests.faps import stream
from tests.support import figure, performed

VERTEX = {name: vertex for name, (_, vertex) in points.point_vertices().items()}
LIPS = [VERTEX[f"2.{n}"] for n in range(2, 10)] + [VERTEX[f"8.{n}"] for n in range(1, 11)]
ONE_BROW = stream({31: 0}, {31: 200, 29: 300}, {31: 200}, fps=24)
BROW = '["fap_31_raise_l_i_eyebrow"]'


def play(rig, text, start=0):
    scene = bpy.context.scene
    return apply_line.apply(
        scene, rig, LineRequest(text, start, settings=Settings()), fap.read(text, ReadOptions(24))
    )


def skin_at(rig, frame, part="skin"):
    bpy.context.scene.frame_set(frame)
    return vertices(rig, part)


def vertex_count(thing):
    return len(thing.data.vertices) if thing.type == "MESH" else 0


def holdings(rig):
    keys = {t.name: t.data.shape_keys for t in rig.children}
    shapes = {
        n: k and (k.key_blocks.keys(), len(k.animation_data.drivers)) for n, k in keys.items()
    }
    return shapes, set(rig.keys()), set(rig.data.keys())


@pytest.mark.parametrize("mode", ["keys", pytest.param("live", marks=pytest.mark.thorough)])
def test_a_written_line_plays_back_with_the_same_lips(scene, rig, tmp_path, mode):
    set_skin(rig, mode)
    acted = performed("[happy] Mama bought five blue balloons.")
    fap.write(acted, tmp_path / "line.fap")
    line = apply_line.apply(scene, rig, LineRequest("", 0), acted)
    was = np.array([skin_at(rig, frame)[LIPS] for frame in line.frames])
    play(rig, (tmp_path / "line.fap").read_text())
    now = [skin_at(rig, frame) for frame in line.frames]
    assert np.ptp(was, axis=0).max() > 10
    misses = np.linalg.norm(np.array(now)[:, LIPS] - was, axis=2)
    assert figure("furthest lip point, mm", misses.max()) < 0.2
    shut = np.flatnonzero(acted.on_frames()[SEAL] > 0.999)
    assert max(lip_gaps(now[frame]).max() for frame in shut) < 0.3


def test_each_fap_moves_its_point_by_its_units(rig):
    units, rest = feature_points(rig).units, {p: skin_at(rig, 0, p) for p in ("skin", "tongue")}
    places = points.point_vertices()
    every = [each for each in FAPS.values() if each.point in places and any(each.direction)]
    # Lips that meet cannot go further, so they are parted.
    signs = {
        f.number: -1 if f.point[0] in "28" and "lip" in f.name and f.direction[2] else 1
        for f in every
    }
    for some in every[::3], every[1::3], every[2::3]:
        values = {f.number: round(signs[f.number] * 0.002 / units[f.unit]) for f in some}
        alone = [dict.fromkeys(values, 0) | {number: x} for number, x in values.items()]
        play(rig, stream(*alone, fps=24))
        for frame, each in enumerate(some):
            part, vertex = places[each.point]
            moved = (skin_at(rig, frame, part) - rest[part])[vertex] @ each.direction
            is_shared = "cornerlip" in each.name  # The inner corner is a millimetre from the outer.
            allowed = 1.25 if is_shared else 0.5
            assert moved * signs[each.number] == pytest.approx(2, abs=allowed), each


def test_a_zone_fades_out_and_one_lip_does_not_drag_the_other(rig):
    rest = skin_at(rig, 0)
    play(rig, stream({64: 100}, {64: 0, 3: 0, 4: 0, 5: -400, 10: -300, 11: -300}, fps=24))
    moved = np.linalg.norm(skin_at(rig, 0) - rest, axis=1)
    away = np.linalg.norm(rest - rest[VERTEX["9.3"]], axis=1)
    assert moved[away < 2].min() > 4 > moved[away > 10].max() > 0.5
    assert moved[away > 24].max() < 0.15  # A muscle beside the nose helps a little.
    drops = (rest - skin_at(rig, 1))[[VERTEX[name] for name in ("2.3", "2.2", "2.1")], 2]
    assert drops == pytest.approx((7.8, 0, 0), abs=0.9)
    play(rig, stream({64: 100}, {64: 0}, fps=24))  # With no lip given, the zone works alone.
    moved = np.linalg.norm(skin_at(rig, 0) - rest, axis=1)
    assert moved[away < 2].min() > 4
    assert moved[away > 24].max() < 0.1


def test_lips_never_cross_and_lashes_follow_their_lids(rig):
    lashes = skin_at(rig, 0, "lashes")
    play(rig, stream({4: 300, 5: 400, 52: 500, 57: 600}, {21: -280, 22: -280}, fps=24))
    assert -0.8 < lip_gaps(skin_at(rig, 0)).min() <= lip_gaps(skin_at(rig, 0)).max() < 0.4
    assert (lashes - skin_at(rig, 1, "lashes"))[:, 2].max() > 1.8


def test_a_stream_may_hold_the_lips_shut_over_an_open_jaw(rig):
    play(rig, stream({3: 400, 4: 60, 5: -60}))
    assert lip_gaps(skin_at(rig, 0)).max() < 0.5


def test_the_head_is_as_it_was_after_a_refusal_and_after_the_line(rig, monkeypatch):
    before, rest = holdings(rig), skin_at(rig, 1)

    def refuse(*_):
        raise InputError("No.")

    with monkeypatch.context() as patch, pytest.raises(InputError):
        patch.setattr(overrides, "check_editable", refuse)
        play(rig, ONE_BROW)
    assert holdings(rig) == before
    first, second = play(rig, ONE_BROW), play(rig, ONE_BROW, 100)
    remove_line(rig, first)
    lifts = (skin_at(rig, 101) - rest)[[VERTEX["4.1"], VERTEX["4.2"]], 2]
    assert lifts == pytest.approx((9.3, 0), abs=0.4)
    remove_line(rig, second)
    assert holdings(rig) == before
    assert np.array_equal(skin_at(rig, 101), rest)


def test_an_edit_to_a_zone_survives_a_redo_and_a_move(scene, rig):
    line = play(rig, ONE_BROW)
    key = next(k for k in curves(rig)[BROW, 0].keyframe_points if k.co.x == 1)
    key.co.y += 60
    edited = skin_at(rig, 1)[VERTEX["4.1"]]
    with pytest.warns(FaceTalkWarning, match="Kept 1 key "):
        line = edit.plan_redo(line).apply(scene, rig, fap.read(ONE_BROW, ReadOptions(24)))
    line = edit.move_line(rig, line, 50)
    assert skin_at(rig, 51)[VERTEX["4.1"]] == pytest.approx(edited, abs=0.01)
    remove_line(rig, line)
    assert [name for name in list(rig.keys()) if name.startswith("fap_")] == [BROW[2:-2]]


def test_a_head_of_another_shape_has_its_own_points_and_units(scene):
    usual = feature_points(add_head("Usual"))
    assert len(usual.points) == 84
    assert [1024_000 * usual.units[n] for n in ("ES", "MW")] == pytest.approx((58.4, 46.7), abs=0.1)
    rig = build_head(
        reshape_head(cage()[0] * (1, 1, 1.2)), "Long", (0, 0, 0), studio=False, scene=None
    )
    own, rest = feature_points(rig), skin_at(rig, 0)
    assert own.units["ENS"] / usual.units["ENS"] == pytest.approx(1.2, abs=0.03)
    assert 1000 * np.array(own.points["9.3"]) == pytest.approx(rest[VERTEX["9.3"]], abs=0.01)
    play(rig, stream({63: 100}))
    lift = (skin_at(rig, 0) - rest)[VERTEX["9.3"], 2]
    assert lift == pytest.approx(100_000 * own.units["ENS"], abs=0.1)
    with pytest.raises(InputError, match="no feature points"):
        feature_points(suzanne.add())


@pytest.mark.thorough
def test_a_rigged_mesh_plays_zones_in_every_skin(scene):
    rig = rig_head(suzanne.add(), landmarks=suzanne.LANDMARKS)
    play(rig, stream({39: 0, 65: 0}, {39: 100, 65: 100}, fps=24))
    scene.frame_start, scene.frame_end = 0, 1
    for mode in "keys", "live", "baked":
        set_skin(rig, mode)
        rest, now = (skin_at(rig, frame, "rigged") for frame in (0, 1))
        moves, is_left = now - rest, rest[:, 0] > 0
        assert moves[is_left, 0].max() > 2
        assert moves[is_left, 2].max() > 1
        assert np.abs(moves[rest[:, 0] < -20]).max() < 0.2


@pytest.mark.thorough
def test_zones_play_in_a_saved_file_and_in_a_glb(scene, rig, tmp_path):
    scene.frame_start, scene.frame_end = 0, play(rig, ONE_BROW).end_frame
    lift = (skin_at(rig, 1) - skin_at(rig, 0))[:, 2].max()
    export_character(rig, tmp_path / "head.glb")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "head.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "head.blend"), use_scripts=False)
    rig = bpy.data.objects["Head"]
    assert (skin_at(rig, 1) - skin_at(rig, 0))[:, 2].max() == pytest.approx(lift)
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "head.glb"))
    heights = []
    for frame in 0, 1:
        bpy.context.scene.frame_set(frame)
        skin = max(bpy.context.evaluated_depsgraph_get().objects, key=vertex_count)
        heights.append(1000 * objects.positions(skin.data) @ np.array(skin.matrix_world)[2, :3])
    assert (heights[1] - heights[0]).max() == pytest.approx(lift, abs=0.1)
