"""Rigs of every convention and kind, built from their published names."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from facetalk_addon import (
    FaceTalkWarning,
    InputError,
    Link,
    Mapping,
    mapping_of,
    remove_line,
    save_mapping,
    set_mapping,
    speak,
)
from facetalk_addon.blender import compat
from facetalk_addon.rigs.to_arkit import TERMS
from tests.blender import puppets
from tests.blender.puppets import BONES, LEFT_LID, NOSE, TEXT, gap_mm, moments, points
from tests.support import ROOT

OCULUS = "sil PP FF TH DD kk CH SS nn RR aa E ih oh ou".split()
DAZ = "AA EE EH ER F IH IY K L M OW S SH T TH UW W".split()
CC = "Open Explosive Dental_Lip Tight_O Tight Wide Affricate Lip_Open".split()
CC_SOUNDS = "EE Er IH Ah Oh W_OO S_Z Ch_J F_V TH T_L_D_N B_M_P K_G_H_NG AE R".split()
MPFB = "sil_00 aa_ah_ax_01 aa_02 ao_03 ey_eh_uh_04 w_uw_07 f_v_18 p_b_m_21".split()
JAW = {"Jaw": ("Head", (0, -0.01, 1.66))}
# The name that is reported, the keys, the one that opens the mouth, and the left eye's blink.
RIGS = [
    (
        "ARKit",
        [f"blendShape2.{n}" for n in TERMS],
        "blendShape2.jawOpen",
        "blendShape2.eyeBlinkLeft",
    ),
    ("ARKit", ["A25_Jaw_Open", "A30_Mouth_Pucker"], "A25_Jaw_Open", "A14_Eye_Blink_Left"),
    ("ARKit", ["AK_25_JawOpen", "AK_38_MouthPucker"], "AK_25_JawOpen", "AK_09_EyeBlinkLeft"),
    (
        "ARKit",
        ["G9__facs_bs_JawOpen", "G9__facs_bs_MouthFunnel_div2"],
        "G9__facs_bs_JawOpen",
        "G9__facs_jnt_EyeBlinkLeft",
    ),
    ("Oculus", [f"viseme_{n}" for n in OCULUS], "viseme_aa", "eyesClosed"),
    ("Oculus", [f"AA_VI_{i:02}_{n}" for i, n in enumerate(OCULUS)], "AA_VI_10_aa", "Blink.L"),
    ("VRChat", [f"vrc.v_{n.lower()}" for n in OCULUS], "vrc.v_aa", "vrc.blink_left"),
    (
        "VRoid",
        [f"Face.M_F00_000_00_Fcl_MTH_{n}" for n in "AIUEO"],
        "Face.M_F00_000_00_Fcl_MTH_A",
        "Face.M_F00_000_00_Fcl_EYE_Close",
    ),
    ("VRM 0", list("AIUEO"), "A", "Blink"),
    ("VRM 1", ["aa", "ih", "ou", "ee", "oh"], "aa", "blinkLeft"),
    ("MMD", [*"あいうえお", "ｳｨﾝｸ２右"], "あ", "まばたき"),
    ("Character Creator", CC, "Open", "Eye_Blink_L"),
    ("Character Creator", [f"V_{n}" for n in CC], "V_Open", "Eye_Blink_L"),
    ("Character Creator", CC_SOUNDS, "Ah", "Eye_Blink_L"),
    ("Daz", [f"head.eCTRLv{n}" for n in DAZ], "head.eCTRLvAA", "head.eCTRLEyesClosedL"),
    ("Daz", [f"CTRLVSM{n}" for n in DAZ], "CTRLVSMAA", "Blink"),
    ("MPFB", MPFB, "aa_02", "eye-left-closure"),
    (
        "MPFB",
        ["mouth-open", "mouth-pursing", "mouth-compression"],
        "mouth-open",
        "eye-left-closure",
    ),
    ("Rhubarb", [f"mouth_{n}" for n in "ABCDEFX"], "mouth_D", "Blink"),
    ("Preston Blair", "AI E O U etc L WQ MBP FV rest".split(), "AI", "Blink"),
    ("plain names", ["Mouth Open"], "Mouth Open", "Blink"),
]


def check_speech(face):
    at = moments()
    assert gap_mm(face, at["ah"]) > 8
    assert gap_mm(face, at["m"]) == pytest.approx(0, abs=0.5)


def check_nod(face):
    sideways, _, up = (points(face, moments()["nod"]) - points(face, moments()["up"]))[NOSE]
    assert -up > max(4 * abs(sideways), 0.01)


def drive(curve, thing, path, expression="x"):
    curve.driver.expression = expression
    variable = curve.driver.variables.new()
    variable.name = "x"
    variable.targets[0].id_type = thing.id_type
    variable.targets[0].id, variable.targets[0].data_path = thing, path
    return variable


@pytest.mark.parametrize(("convention", "keys", "opener", "blink"), RIGS)
def test_a_convention_is_recognized_and_speaks(scene, convention, keys, opener, blink):
    face = puppets.mesh(keys=dict.fromkeys([*keys, blink]))
    basis = face.data.shape_keys.reference_key
    for key in face.data.shape_keys.key_blocks[1:]:
        key.data.foreach_set("co", [x for point in basis.data for x in point.co])
        point, fall = {opener: (1, 0.03), blink: (LEFT_LID, 0.01)}.get(key.name, (5, 0.001))
        point, fall = (1, -0.03) if key.name.endswith("mouthClose") else (point, fall)
        key.data[point].co.z -= fall
    assert convention in mapping_of(face).name
    speak(face, TEXT)
    check_speech(face)
    bpy.context.scene.frame_set(moments()["blink"])
    assert face.data.shape_keys.key_blocks[blink].value > 0.99


@pytest.mark.parametrize("mode", ["QUATERNION", "AXIS_ANGLE", "XYZ", "YZX", "ZYX"])
@pytest.mark.parametrize("nla", [False, True])
def test_bones_turn_rightly_with_any_axes_and_mode(scene, mode, nla):
    rig = puppets.armature(
        BONES | JAW | {"Leg.L": ("Hips", (0.1, 0, 1)), "Leg.R": ("Hips", (-0.1, 0, 1))},
        mode,
        seed=len(mode) + nla,
    )
    face = puppets.mesh(keys=(), rig=rig)
    speak(rig, TEXT, nla=nla)
    check_speech(face)
    check_nod(face)
    lips = points(face, moments()["ah"])
    assert lips[puppets.LOWER_LIP, 2] < lips[puppets.UPPER_LIP, 2] - 0.008


def test_japanese_wrists_and_bone_tips_are_not_taken_for_neck_and_head(scene):
    bones = {"腰": (None, (0, 0, 1)), "手首": ("腰", (0.5, 0, 1)), "首": ("腰", (0, 0, 1.5))}
    rig = puppets.armature(bones | {"頭": ("首", (0, 0, 1.6)), "HeadTop_End": ("頭", (0, 0, 1.8))})
    assert {(k.source, k.target) for k in mapping_of(rig).links} == {("head", "頭"), ("neck", "首")}


def test_a_mixamo_body_nods_and_is_told_that_it_has_no_mouth(scene):
    rig = puppets.armature()
    face = puppets.mesh(keys=(), rig=rig)
    for bone in rig.data.bones:
        bone.name = f"mixamorig1:{bone.name}"
    with pytest.warns(FaceTalkWarning, match="no mouth"):
        speak(face, TEXT)
    check_nod(face)


def test_a_head_with_no_bones_takes_its_loose_parts_along(scene):
    face, teeth = puppets.mesh(), puppets.mesh("Teeth", ["jawOpen"])
    teeth.scale, teeth.location = (0.5,) * 3, (0, -0.02, 0.83)
    apart = np.linalg.norm(points(face, 1)[NOSE] - points(teeth, 1)[NOSE])
    speak(teeth, TEXT)
    check_speech(face)
    check_nod(face)
    assert gap_mm(teeth, moments()["ah"]) > 3
    nod = moments()["nod"]
    assert np.linalg.norm(points(face, nod)[NOSE] - points(teeth, nod)[NOSE]) == pytest.approx(
        apart, abs=0.001
    )


def test_daz_properties_are_keyed_and_not_what_they_drive(scene):
    rig = puppets.armature()
    face = puppets.mesh(keys=[f"eCTRLv{n}" for n in DAZ], rig=rig, opens=["eCTRLvAA"])
    for key in face.data.shape_keys.key_blocks[1:]:
        rig[key.name] = rig.data[f"{key.name}(fin)"] = 0.0
        drive(rig.data.driver_add(f'["{key.name}(fin)"]'), rig, f'["{key.name}"]')
        drive(key.driver_add("value"), rig.data, f'["{key.name}(fin)"]')
    speak(rig, TEXT)
    check_speech(face)
    assert (
        compat.active_channelbag(face.data.shape_keys) is compat.active_channelbag(rig.data) is None
    )


@pytest.mark.parametrize(
    ("channel", "expression"), [("LOC_Y", "-x*40"), ("ROT_X", "max(x,0)*2"), ("SCALE_Z", "x-1")]
)
def test_a_key_that_a_slider_bone_drives_is_moved_by_that_bone(scene, channel, expression):
    rig, face = puppets.puppet(bones=BONES | {"Knob": ("Head", (0.3, 0, 1.6))})
    key = face.data.shape_keys.key_blocks["jawOpen"]
    variable = drive(key.driver_add("value"), rig, "", expression)
    variable.type, target = "TRANSFORMS", variable.targets[0]
    target.id, target.bone_target = rig, "Knob"
    target.transform_type, target.transform_space = channel, "LOCAL_SPACE"
    before = puppets.snapshot()
    line = speak(rig, TEXT)
    check_speech(face)
    remove_line(rig, line)
    scene.frame_set(2)
    assert puppets.snapshot() == before
    assert rig.pose.bones["Knob"].matrix_basis == Matrix()


@pytest.mark.parametrize("is_driven", [False, True])
def test_character_creators_jaw_turns_with_its_shapes_and_only_once(scene, is_driven):
    rig = puppets.armature(BONES | JAW, "XYZ")
    face = puppets.mesh(keys=[f"V_{n}" for n in CC], rig=rig)
    rig.data.bones["Jaw"].name, rig.data.bones["Head"].name = "CC_Base_JawRoot", "CC_Base_Head"
    jaw = rig.pose.bones["CC_Base_JawRoot"]
    if is_driven:
        path = 'key_blocks["V_Open"].value'
        drive(jaw.driver_add("rotation_euler", 0), face.data.shape_keys, path, "x*0.31")
    speak(rig, TEXT)
    assert gap_mm(face, moments()["ah"]) > 8
    scene.frame_set(moments()["ah"])
    assert 8 < np.degrees(jaw.rotation_euler.x) < 20
    assert is_driven != any("JawRoot" in c.data_path for c in compat.active_channelbag(rig).fcurves)


def test_a_driver_that_nothing_here_moves_is_reported(scene):
    rig, face = puppets.puppet()
    face.data.shape_keys.key_blocks["jawOpen"].driver_add("value").driver.expression = "0"
    with pytest.warns(FaceTalkWarning, match="Not keyed: jawOpen"):
        speak(rig, TEXT)


def test_a_head_that_copies_a_control_is_turned_by_it(scene):
    rig, face = puppets.puppet(bones=BONES | {"Skull Handle": BONES["Head"]})
    bond = rig.pose.bones["Head"].constraints.new("COPY_ROTATION")
    bond.target, bond.subtarget = rig, "Skull Handle"
    speak(rig, TEXT)
    check_nod(face)
    bond.target, bond.subtarget = puppets.armature(), "Head"
    with pytest.warns(FaceTalkWarning, match="constraint holds Head"):
        speak(rig, TEXT)


@pytest.mark.parametrize("as_markers", [False, True])
def test_poses_make_the_mouth(scene, as_markers):
    rig = puppets.armature(BONES | {"jaw_thing": ("Head", (0, -0.01, 1.66))})
    face = puppets.mesh(keys=(), rig=rig)
    bone, angles = rig.pose.bones["jaw_thing"], {"AI": 0.3, "E": 0.15, "O": 0.2, "MBP": 0, "FV": 0}
    for frame, (name, angle) in enumerate(angles.items()):
        bone.matrix_basis = Matrix.Rotation(angle, 4, "X")
        bone.keyframe_insert("rotation_quaternion", frame=frame)
        action = rig.animation_data.action
        if as_markers:
            action.pose_markers.new(name).frame = frame
        else:
            action.name, rig.animation_data.action = f"Hero {name}", None
            action.asset_mark()
    rig.animation_data.action = None
    before = puppets.all_keys()
    speak(rig, TEXT)
    check_speech(face)
    assert before.items() < puppets.all_keys().items()


def test_a_corrected_mapping_is_used_saved_and_reused(scene, tmp_path):
    face = puppets.mesh(keys=["Klappe", "Zwinkern"], opens=["Klappe"])
    with pytest.raises(InputError, match="in 2 shape keys and 0 bones"):
        speak(face, TEXT)
    gaps = []
    for gain in 1, 0.5:
        set_mapping(face, Mapping([Link("jawOpen", "shape", "Klappe", gain)]))
        speak(face, TEXT)
        gaps.append(gap_mm(face, moments()["ah"]))
    assert gaps[1] == pytest.approx(gaps[0] / 2, rel=0.05)
    assert mapping_of(face).missing == ["blinks", "brows", "smile", "head", "gaze"]
    save_mapping(face, tmp_path / "m.json")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    other, stranger = puppets.mesh("B", ["Klappe"]), puppets.mesh("C", ["x"])
    set_mapping(other, tmp_path / "m.json")
    assert mapping_of(other) == mapping_of(bpy.data.objects["Face"]) != Mapping()
    with pytest.raises(InputError, match="names nothing"):
        set_mapping(stranger, tmp_path / "m.json")
    set_mapping(other, None)
    assert mapping_of(other).links == ()


def test_a_mapping_of_format_1_opens_and_names_what_has_gone(scene):
    rig, face = puppets.puppet()
    set_mapping(rig, ROOT / "tests/stored/mapping_1.json")
    face.data.shape_keys.key_blocks["eyeBlinkLeft"].name = "gone"
    with pytest.warns(FaceTalkWarning, match="lacks: eyeBlinkLeft"):
        speak(rig, TEXT)
    check_speech(face)
    check_nod(face)
