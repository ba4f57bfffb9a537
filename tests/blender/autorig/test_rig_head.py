"""Heads that FaceTalk rigs, and characters that gain shapes."""

import shutil

import bpy
import numpy as np
import pytest
from mathutils import Euler, Matrix

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Landmarks,
    Settings,
    add_shapes,
    export_character,
    mapping_of,
    muscles_of,
    rig_head,
    set_mapping,
    set_muscle,
    set_skin,
    speak,
)
from facetalk_addon.blender.data import characters
from facetalk_addon.blender.files import import_character
from facetalk_addon.blender.skin.objects import read_array
from facetalk_addon.motion.channels import CONTRACTIONS, JAW, SEAL, both
from facetalk_addon.rigs.to_arkit import SHAPES
from tests.blender import suzanne
from tests.blender.suzanne import LANDMARKS, hits, inside
from tests.support import ROOT, figure, frames_of, performed, shared

WORLD = Matrix()


def pose(rig, amounts):
    for channel in CONTRACTIONS:
        rig[channel.name] = float(amounts.get(channel.name, 0))
    rig.update_tag()


def shown(thing):
    mesh = thing.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
    return read_array(mesh.vertices, "co", 3, np.float32)


def shapes(thing):
    basis, *keys = thing.data.shape_keys.key_blocks
    rest = read_array(basis.data, "co", 3, np.float32)
    return {key.name: read_array(key.data, "co", 3, np.float32) - rest for key in keys}


def monkeys_mouth():
    return inside(WORLD, 0.01, -1.2, -0.6)


def test_suzanne_talks_and_blinks_in_every_skin_and_her_original_is_kept(scene, tmp_path):
    monkey = suzanne.add()
    before = shown(monkey)
    rig = rig_head(monkey, landmarks=LANDMARKS)
    face = bpy.data.objects["Suzanne Rigged"]
    assert np.array_equal(read_array(monkey.data.vertices, "co", 3, np.float32), before)
    assert (monkey.visible_get(), monkey.hide_render) == (False, True)
    assert face.data.uv_layers.keys() == ["UVMap"]
    assert np.ptp(shown(face), axis=0).max() * rig.scale.x == pytest.approx(2.73, abs=0.03)
    scene.frame_end = 2
    for mode in "keys", "live", "baked":
        for amounts, is_open in ({}, False), ({JAW: 0.5}, True), ({JAW: 0.3, SEAL: 1}, False):
            pose(rig, amounts)
            set_skin(rig, mode)
            assert monkeys_mouth() > 0.04 if is_open else monkeys_mouth() < 0.015, (mode, amounts)
        depths = []
        for amounts in {}, both(blink=1):
            pose(rig, amounts)
            depths.append(np.array([depth for *_, depth in hits(WORLD, 0.35, (0.2, 0.25, 0.3))]))
        assert (depths[1] < depths[0] - 0.002).all(), mode

    set_skin(rig, "live")
    pose(rig, {"zygomaticus_left": 1})
    smile = shown(face)
    set_muscle(rig, "Zygomaticus Major.L", strength=0)
    assert np.abs(shown(face) - smile).max() > 0.0005
    set_skin(rig, "keys")
    export_character(rig, tmp_path / "a.glb")
    import_character.load(tmp_path / "a.glb")
    names = bpy.data.meshes["Suzanne Rigged"].shape_keys.key_blocks.keys()
    assert set(SHAPES) < set(names)
    assert len([name for name in names if name.startswith("viseme_")]) == 15
    assert "Suzanne" not in bpy.data.objects


@pytest.mark.parametrize("is_fused", [False, True])
@pytest.mark.thorough
def test_the_scan_is_found_any_way_round_and_speaks_blinks_and_smiles(is_fused):
    import_character.load(shared("data/characters/scan_unrigged.glb"))
    scan = bpy.data.objects["LeePerrySmith"]
    if is_fused:  # This melts its lips and lids together, and drops its texture.
        scan.modifiers.new("Remesh", "REMESH").voxel_size = 0.07
    else:
        scan.data.flip_normals()
        scan.data.transform(Matrix.LocRotScale((3, 1, 2), Euler((1.3, 0.5, 2.2)), (0.01,) * 3))
    rig, text = rig_head(scan), "Father, mum. [blink]"
    face, space = bpy.data.objects["LeePerrySmith Rigged"], rig.matrix_world
    eye = rig.data.bones["eye.L"].head_local

    def mouth():
        return 1000 * inside(space, 0.002, 0.22, 0.27)

    def lids():
        return 1000 * inside(space, eye.x, eye.z - 0.012, eye.z + 0.012)

    for mode in "keys", "live":
        set_skin(rig, mode)
        pose(rig, {})
        rest = shown(face)
        assert (mouth() < 0.5, 6 < lids() < 14) == (True, True)
        pose(rig, both(blink=1))
        assert lids() < 0.5
        pose(rig, both(zygomaticus=1))
        corners = np.linalg.norm(np.abs(rest) - (0.025, 0.127, 0.255), axis=1) < 0.008
        assert (shown(face) - rest)[corners, 2].mean() > 0.004
    pose(rig, {})
    speak(rig, text, Settings(style="lips"))
    for letter, is_right in ("ɑ", lambda gaps: max(gaps) > 8), ("m", lambda gaps: min(gaps) < 1):
        for frames in frames_of(performed(text, style="lips"), letter):
            frames = range(frames.start + 1, frames.stop + 1)
            assert is_right([bpy.context.scene.frame_set(n) or mouth() for n in frames]), letter
    if not is_fused:
        own, copy = scan.data.materials[0], face.data.materials[0]
        images = [
            [n.image for n in m.node_tree.nodes if n.type == "TEX_IMAGE"] for m in (own, copy)
        ]
        assert images[0] == images[1] != []
        assert [any(n.label == "Wrinkles" for n in m.node_tree.nodes) for m in (own, copy)] == [
            False,
            True,
        ]


@pytest.mark.slow
def test_only_what_the_head_wears_comes_along_and_a_second_rig_leaves_the_first(scene):
    monkey, cart = suzanne.add(), bpy.data.objects.new("Cart", None)
    scene.collection.objects.link(cart)
    monkey.parent = cart
    for name, place in ("Hat", (0, 0, 1.05)), ("Cup", (1.2, -0.7, -0.8)):
        bpy.ops.mesh.primitive_cube_add(size=0.3, location=place)
        bpy.context.object.name = name
    with pytest.warns(FaceTalkWarning, match="took in Hat. To"):
        first, second = (rig_head(monkey, landmarks=LANDMARKS) for _ in range(2))
    assert len(first.children) == len(second.children) == 4
    assert all(thing.visible_get() for thing in (*first.children, bpy.data.objects["Cup"]))
    was, cart.location.x = first.matrix_world.translation.x, 2
    bpy.context.view_layer.update()
    assert first.matrix_world.translation.x == pytest.approx(was + 2)


@pytest.mark.thorough
def test_a_character_gains_shapes_like_those_that_it_lost_and_no_others():
    import_character.load(shared("data/characters/arkit_oculus_avatar.glb"))
    face = bpy.data.objects["Wolf3D_Head"]
    rig, own = characters.character_of(face), shapes(face)
    brows = {name for name in own if name.startswith("brow")}
    for thing in (thing for thing in rig.children if thing.data.shape_keys):
        for name in brows:
            thing.shape_key_remove(thing.data.shape_keys.key_blocks[name])
    set_mapping(rig, mapping_of(rig))
    assert set(add_shapes(rig)) == brows
    assert mapping_of(rig).missing == []
    assert all(
        np.array_equal(moves, own[name])
        for name, moves in shapes(face).items()
        if name not in brows
    )

    set_mapping(rig, None)
    for thing in rig.children:
        thing.shape_key_clear()
    objects = bpy.data.objects.keys()
    add_shapes(face)
    assert (mapping_of(rig).missing, bpy.data.objects.keys()) == ([], objects)
    least_cosines = {
        "jawOpen": 0.93,
        "mouthPucker": 0.95,
        "mouthSmileLeft": 0.86,
        "eyeBlinkLeft": 0.78,
        "browDownLeft": 0.85,
    }
    for name, least in least_cosines.items():
        ours, theirs = shapes(face)[name], own[name]
        cosine = (ours * theirs).sum() / np.linalg.norm(ours) / np.linalg.norm(theirs)
        assert figure(f"{name}, cosine", cosine) > least, name
    teeth = np.linalg.norm(shapes(bpy.data.objects["Wolf3D_Teeth"])["jawOpen"], axis=1)
    assert 0.3 < np.mean(teeth > 0.01) < 0.9
    assert bpy.data.objects["Wolf3D_Glasses"].data.shape_keys is None


@pytest.mark.slow
def test_a_skinned_mesh_with_fused_lips_keeps_its_skeleton_and_keys(scene):
    monkey = suzanne.add()
    monkey.shape_key_add(name="Basis")
    ears = monkey.shape_key_add(name="Big Ears")
    for point in ears.data:
        point.co.x *= 1.2 if abs(point.co.x) > 1 else 1
    ears.value = 0
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.data.bones[0].name = "Head"
    monkey.vertex_groups.new(name="Head").add(range(507), 1, "REPLACE")
    monkey.modifiers.new("Armature", "ARMATURE").object = monkey.parent = rig
    assert "jawOpen" in add_shapes(rig, ["mouth"], landmarks=LANDMARKS)
    assert "brows" in mapping_of(rig).missing
    moved = np.linalg.norm(shapes(monkey)["Big Ears"], axis=1) > 1e-5
    assert np.array_equal(moved, np.abs(shown(monkey)[:, 0]) > 1)
    for keys in bpy.data.shape_keys:
        keys.key_blocks["jawOpen"].value = 0.5
    gap = monkeys_mouth()
    rig.pose.bones["Head"].location.x = 3
    assert inside(WORLD, 3.01, -1.2, -0.6) == pytest.approx(gap, abs=0.01)
    assert gap > 0.04


def test_what_cannot_be_rigged_says_why_and_changes_nothing(scene):
    def landmarks(**changes):
        points = LANDMARKS.mesh | {name.replace("_L", ".L"): x for name, x in changes.items()}
        return Landmarks({name: point for name, point in points.items() if point})

    swapped = Landmarks({name: (-x, y, z) for name, (x, y, z) in LANDMARKS.mesh.items()})
    shifted = Landmarks({name: (x + 0.5, y, z) for name, (x, y, z) in LANDMARKS.mesh.items()})
    monkey = suzanne.add()
    bpy.ops.mesh.primitive_plane_add(location=(9, 0, 0))
    plane, nothing = bpy.context.object, bpy.data.objects.new("Empty", None)
    scene.collection.objects.link(nothing)
    before = bpy.data.objects.keys(), bpy.data.meshes.keys(), bpy.data.collections.keys()
    for message, request in {
        "finds no face on 'Plane'": lambda: rig_head(plane),
        "no visible mesh": lambda: rig_head(nothing),
        "and no object": lambda: rig_head("Suzanne"),
        "lack chin": lambda: rig_head(monkey, landmarks=landmarks(chin=None)),
        "swapped": lambda: rig_head(monkey, landmarks=landmarks(mouth_corner_L=(-0.3, -0.7, -0.8))),
        "face into the head": lambda: rig_head(monkey, landmarks=swapped),
        "far from the mesh": lambda: rig_head(monkey, landmarks=shifted),
        "not of photos": lambda: rig_head(monkey, landmarks=Landmarks(front={"chin": (1, 2)})),
        "no part 'ears'": lambda: add_shapes(monkey, ["ears"]),
    }.items():
        with pytest.raises(InputError, match=message):
            request()
        assert (
            bpy.data.objects.keys(),
            bpy.data.meshes.keys(),
            bpy.data.collections.keys(),
        ) == before


def test_a_stored_rigged_head_opens_whole(tmp_path):
    path = shutil.copy(ROOT / "tests/stored/rigged_1.blend", tmp_path)
    bpy.ops.wm.open_mainfile(filepath=str(path))
    rig = bpy.data.objects["Suzanne Rig"]
    corner = next(m.insertion for m in muscles_of(rig) if m.name == "Risorius.L")
    assert (rig.matrix_world @ Matrix.Translation(corner)).translation.z < -0.5
    set_skin(rig, "live")
    pose(rig, {JAW: 0.5})
    assert monkeys_mouth() > 0.04
