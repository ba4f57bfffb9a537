"""The live and the baked skin, and the wrinkles, as evaluated and rendered."""

import shutil

import bpy
import numpy as np
import pytest
from PIL import Image

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Settings,
    add_head,
    export_character,
    muscles_of,
    set_muscle,
    set_skin,
    skin_of,
    speak,
)
from facetalk_addon.blender.files import cli_scene
from facetalk_addon.blender.render import engines
from facetalk_addon.blender.skin import modes, objects
from facetalk_addon.face.skin.reference_flesh import reference_flesh, skin_from_particles
from facetalk_addon.face.skin.solver import Solver
from facetalk_addon.face.skin.tissue import Tissue
from facetalk_addon.motion.acting.emotion.expressions import EXPRESSIONS
from facetalk_addon.motion.channels import CONTRACTIONS, JAW, ROUND, SEAL, TUCK, both
from tests.blender import measure
from tests.support import ROOT, figure, frames_of, performed, python

NAMES = [channel.name for channel in CONTRACTIONS]
REST = 1000 * measure.PARTS["skin"].vertices
SMILE = both(zygomaticus=1)


def posed(rig, pose):
    for name in NAMES:
        rig[name] = float(pose.get(name, 0))
    rig.update_tag()
    return measure.vertices(rig, "skin")


def on(rig, frame):
    bpy.context.scene.frame_set(frame)
    return measure.vertices(rig, "skin")


def apart(one, other):
    return np.linalg.norm(one - other, axis=1)


def without_shape_keys(rig):
    for child in rig.children:
        if child.data.shape_keys:
            child.shape_key_clear()


def lashes_off_the_skin(rig, skin):
    tree = measure.surface(skin, np.abs(skin[:, 2] - 322) < 15)
    return np.array([tree.find_nearest(point)[3] for point in measure.vertices(rig, "lashes")])


def smile_quickly(scene, rig):
    scene.frame_end = 8
    for frame, amount in (2, 0.0), (3, 1.0):
        rig["zygomaticus_left"] = amount
        rig.keyframe_insert('["zygomaticus_left"]', frame=frame)


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["live", "baked"])
def test_with_no_shape_keys_it_speaks_shuts_its_lips_and_nothing_pokes_through(scene, rig, mode):
    without_shape_keys(rig)
    text = "[happy] Bob moved five, [disgusted] mum thought."
    line, performance = speak(rig, text, Settings()), performed(text)
    scene.frame_end = line.end_frame
    set_skin(rig, mode)
    gaps, bites = [], []
    for frame in range(1, line.end_frame + 1):
        skin = on(rig, frame)
        gaps.append(measure.lip_gaps(skin))
        is_biting = rig[TUCK] > 0.9
        bites += [measure.lip_to_teeth(skin, measure.vertices(rig, "teeth"))] if is_biting else []
        assert frame % 4 or measure.poking_out(rig) == 0, frame
    widest = np.max(gaps, axis=1)
    gap = max(widest[frames].min() for frames in frames_of(performance, "pbm"))
    assert figure("widest gap on a closure, mm", gap) <= 0
    assert figure("furthest crossing, mm", -np.min(gaps)) <= 0.65
    assert min(widest[frames].max() for frames in frames_of(performance, "ɑ")) > 6
    assert min(bites) <= 1


@pytest.mark.slow
def test_the_expressions_are_like_the_sculpted_ones_and_lids_and_lips_shut_under_each(rig):
    sculpted = {name: posed(rig, pose) - REST for name, pose in EXPRESSIONS.items()}
    without_shape_keys(rig)
    set_skin(rig, "live")
    assert apart(posed(rig, {}), REST).max() < 0.001
    roots = lashes_off_the_skin(rig, REST) < 0.5
    for name, pose in EXPRESSIONS.items():
        moves = posed(rig, pose) - REST
        missed = np.linalg.norm(moves - sculpted[name]) / np.linalg.norm(sculpted[name])
        limit = 0.39 if name == "disgusted" else 0.27
        assert figure(f"{name}, share of the sculpted move missed", missed) < limit, name
        skin = posed(rig, pose | both(blink=1) | {SEAL: 1, JAW: 0.3})
        assert np.abs(measure.lip_gaps(skin)).max() <= 1, name
        assert len(measure.seen(skin, measure.vertices(rig, "eyes"))) == 0, name
        assert lashes_off_the_skin(rig, skin)[roots].max() < 1.5, name


def test_the_nodes_agree_with_numpy_and_the_springs_work_in_both(rig):
    flesh, onto_skin, misses = reference_flesh(), skin_from_particles(), []
    set_skin(rig, "live")

    def in_both(pose, stiffness=1.0):
        set_skin(rig, stiffness=stiffness)
        nodes = posed(rig, pose) - REST
        numpy = 1000 * onto_skin @ (Solver(flesh, Tissue(stiffness)).settle(pose) - flesh.rest)
        misses.append(apart(nodes, numpy).max())
        return np.array([nodes, numpy])

    def most(moves):
        return np.linalg.norm(moves, axis=2).max(axis=1)

    smile, pucker, every = in_both(SMILE), in_both({ROUND: 1}), dict.fromkeys(NAMES, 1)
    assert (most(in_both(SMILE | {ROUND: 1}) - smile - pucker) > 1).all()
    assert (most(in_both(SMILE, 4.0) - smile) > 3).all()
    assert (most(in_both(every, 0.5) - in_both(every, 4.0)) > 3).all()
    assert figure("furthest between the solvers, mm", max(misses)) < 0.15


def test_switching_loses_nothing_and_the_users_own_keys_add_to_the_live_skin(scene, rig):
    smile_quickly(scene, rig)
    blocks = objects.skin(rig).data.shape_keys.key_blocks
    blocks["browInnerUp"].mute = True
    before, curves = on(rig, 5), measure.keys(rig)
    set_skin(rig, "live")
    live = on(rig, 5)
    assert 0.5 < apart(live, before).max() < 5
    blocks["cheekPuff"].value = 1
    puff = 1000 * measure.PARTS["skin"].shapes["cheekPuff"]
    assert apart(on(rig, 5), live + puff).max() < 0.01
    blocks["cheekPuff"].value = 0
    for mode in "baked", "live":
        set_skin(rig, mode)
    objects.skin(rig).modifiers.remove(objects.modifier_of(objects.skin(rig)))
    set_skin(rig, "keys")
    assert np.array_equal(on(rig, 5), before)
    assert measure.keys(rig) == curves
    assert [key.name for key in blocks if key.mute] == ["browInnerUp"]


def test_a_bake_has_inertia_and_gives_way_to_the_live_skin_where_it_is_out_of_date(scene, rig):
    smile_quickly(scene, rig)
    set_skin(rig, "live", damping=0.2)
    live = {frame: on(rig, frame) for frame in (3, 20)}
    set_skin(rig, "baked")
    assert (scene.frame_current, skin_of(rig).is_out_of_date) == (20, False)
    assert apart(on(rig, 3), live[3]).max() > 0.5
    assert np.array_equal(on(rig, 20), live[20])

    rig[JAW] = 0.5
    rig.update_tag()
    assert skin_of(rig).is_out_of_date
    assert measure.lip_gaps(on(rig, 3)).max() > 10
    rig[JAW] = 0.0
    assert not skin_of(rig).is_out_of_date
    key = measure.curves(rig)['["zygomaticus_left"]', 0].keyframe_points[1]
    for change in (
        lambda: setattr(key.co, "y", 0.5),
        lambda: set_skin(rig, damping=1),
        lambda: setattr(scene, "frame_end", 4),
        lambda: set_muscle(rig, "Risorius.L", strength=0.5),
    ):
        change()
        assert skin_of(rig).is_out_of_date
        set_skin(rig, "baked")
        assert not skin_of(rig).is_out_of_date
    assert len([mesh for mesh in bpy.data.meshes if "Bake" in mesh.name]) == 1


@pytest.mark.slow
@pytest.mark.parametrize("after", [3, 12])
def test_a_bake_that_is_stopped_leaves_the_skin_as_it_was(scene, rig, after):
    smile_quickly(scene, rig)
    before, collections = on(rig, 6), len(bpy.data.collections)
    steps = modes.set_skin_in_steps(rig, "baked", {}, scene)
    shares = [next(steps) for _ in range(after)]
    steps.close()
    assert shares == sorted(shares)
    assert (skin_of(rig).mode, scene.frame_current) == ("keys", 6)
    assert np.array_equal(measure.vertices(rig, "skin"), before)
    assert len(bpy.data.collections) == collections


def test_a_muscles_strength_and_ends_change_its_pull(rig):
    set_skin(rig, "live")
    corners = measure.UPPER[2, [-1, 0]]
    usual = (posed(rig, SMILE) - REST)[corners]
    set_muscle(rig, "Zygomaticus Major.L", strength=0)
    weak = (posed(rig, SMILE) - REST)[corners]
    assert weak[0, 2] < usual[0, 2] - 2
    assert weak[1] == pytest.approx(usual[1], abs=0.2)
    set_muscle(rig, "Zygomaticus Major.L", strength=1, origin=(0.05, -0.1, 0.22), mirror=True)
    assert ((posed(rig, SMILE) - REST)[corners, 2] < usual[:, 2] - 4).all()
    twin = next(muscle for muscle in muscles_of(rig) if muscle.name == "Zygomaticus Major.R")
    assert twin.origin == pytest.approx((-0.05, -0.1, 0.22))


def test_bad_requests_say_why_and_change_nothing(scene, rig):
    def state():
        return skin_of(rig), muscles_of(rig), bpy.data.objects.keys()

    before, scene.frame_end = state(), 100_000
    for message, request in {
        "keys, live or baked": lambda: set_skin(rig, "soft"),
        "from 0.5 to 4": lambda: set_skin(rig, "live", stiffness=float("nan")),
        "from 0 to 3": lambda: set_skin(rig, age=50, wrinkles="deep"),
        "Shorten its frame range": lambda: set_skin(rig, "baked", age=50),
        "only heads that FaceTalk": lambda: set_skin(scene.camera, "live"),
        "no muscle named": lambda: set_muscle(rig, "Biceps", strength=1),
        "a place in the head": lambda: set_muscle(rig, "Risorius.L", origin=(55, -90, 256)),
    }.items():
        with pytest.raises(InputError, match=message):
            request()
        assert state() == before
    objects.skin(rig).data.vertices.add(1)
    with pytest.raises(InputError, match="other vertices"):
        set_skin(rig, "live")


PLAY = """
import sys, bpy, numpy as np
bpy.ops.wm.open_mainfile(filepath=sys.argv[1], use_scripts=False)
found = {}
for frame in map(int, sys.argv[3:]):
    bpy.context.scene.frame_set(frame)
    for name in "Head Skin", "Head.001 Skin":
        mesh = bpy.data.objects[name].evaluated_get(bpy.context.evaluated_depsgraph_get()).data
        points = found[f"{name} {frame}"] = np.zeros(3 * len(mesh.vertices), np.float32)
        mesh.vertices.foreach_get("co", points)
np.savez(sys.argv[2], **found)
print(bpy.app.autoexec_fail, "facetalk_addon" in sys.modules)
"""


@pytest.mark.slow
def test_saved_skins_play_in_any_order_with_no_add_on_and_no_scripts(scene, rig, tmp_path):
    heads = {"live": rig, "baked": add_head(studio=False)}
    for mode, head in heads.items():
        smile_quickly(scene, head)
        set_skin(head, mode)
    wanted = {(head.name, n): on(head, n) for n in range(1, 6) for head in heads.values()}
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    said = python(PLAY, tmp_path / "a.blend", tmp_path / "a.npz", *"53142", cwd=tmp_path)
    assert said.split()[-2:] == ["False", "False"]
    with np.load(tmp_path / "a.npz") as found:
        for (name, frame), skin in wanted.items():
            assert apart(1000 * found[f"{name} Skin {frame}"].reshape(-1, 3), skin).max() < 0.001
    assert apart(wanted["Head", 3], wanted["Head.001", 3]).max() > 0.3


@pytest.mark.slow
def test_an_export_of_a_live_head_has_its_shape_keys(scene, rig, tmp_path):
    smile_quickly(scene, rig)
    set_skin(rig, "live")
    live = on(rig, 4)
    with pytest.warns(FaceTalkWarning, match="shape keys instead"):
        export_character(rig, tmp_path / "a.glb")
    assert np.array_equal(on(rig, 4), live)
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "a.glb"))
    bpy.context.scene.frame_set(5)
    (smile,) = filter(None, (keys.key_blocks.get("mouthSmileLeft") for keys in bpy.data.shape_keys))
    assert smile.value > 0.99
    assert "Head Flesh" not in bpy.data.objects


def test_a_stored_skin_opens_whole(tmp_path):
    bpy.ops.wm.open_mainfile(
        filepath=str(shutil.copy(ROOT / "tests/stored/skin_1.blend", tmp_path))
    )
    rig = bpy.data.objects["Head"]
    assert skin_of(rig) == modes.Skin("baked", 1.5, 0.25, 50, 1, is_out_of_date=False)
    assert next(m.strength for m in muscles_of(rig) if m.name == "Risorius.L") == 0.5
    baked = on(rig, 3)
    set_skin(rig, "live")
    assert 0.3 < apart(on(rig, 3), baked).max() < 5 < apart(baked, REST).max()


def test_each_wrinkle_deepens_with_its_muscle_and_with_age(scene, rig, tmp_path):
    without_shape_keys(rig)  # So that only the bump can change the picture.
    engines.set_up(scene, "cycles")
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.max_bounces = 1, False, 0
    cli_scene.resize(scene, (160, 160))
    scene.camera.data.lens *= 1.8
    scene.render.filepath = str(tmp_path / "a.png")

    def picture(pose):
        posed(rig, pose)
        bpy.ops.render.render(write_still=True)
        return np.array(Image.open(tmp_path / "a.png").convert("L"), float)

    smooth = picture({})

    def change(pose):
        return np.abs(picture(pose) - smooth)

    muscles = ["frontalis_outer", "corrugator", "orbicularis_oculi", "zygomaticus"]
    changes = [change({f"{name}_left": 1}) for name in muscles]
    rows = [np.average(np.arange(160), weights=each.sum(axis=1)) for each in changes]
    assert rows == sorted(rows)
    assert (change({"zygomaticus_right": 1})[:, changes[-1].any(axis=0)] == 0).all()
    assert 0.3 < change({"zygomaticus_left": 0.5}).sum() / changes[-1].sum() < 0.8
    set_skin(rig, age=80)
    assert change({}).sum() > changes[0].sum()
    set_skin(rig, wrinkles=0)
    assert change(SMILE).max() == 0
