import json
import struct
from itertools import groupby, product

import bpy  # noqa: F401 - mathutils comes with it.
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mathutils import Euler

from facetalk_addon import Correction, InputError, Link, Mapping, Settings, perform
from facetalk_addon.formats.documents.mapping_json import from_json, to_json
from facetalk_addon.formats.documents.vrm_metadata import vrm_links
from facetalk_addon.rigs.convention import parse_row
from facetalk_addon.rigs.conventions import CONVENTIONS
from facetalk_addon.rigs.drawn_mouths import best_path
from facetalk_addon.rigs.mapping import KINDS
from facetalk_addon.rigs.match_names import matches
from facetalk_addon.rigs.retarget import rotations
from facetalk_addon.speech.retime_words import retime_words
from tests.support import performed, take

ORDERS = "XYZ XZY YXZ YZX ZXY ZYX".split()
angles = st.tuples(*[st.floats(-6, 6)] * 3)


@given(angles, st.sampled_from(ORDERS), st.sampled_from([*ORDERS, "QUATERNION", "AXIS_ANGLE"]))
def test_rotations_agree_with_blenders_in_every_mode(euler, order, mode):
    turn = rotations.from_channels(np.array([euler]), order)
    assert abs(turn[0] @ Euler(euler, order).to_quaternion()) == pytest.approx(1, abs=1e-5)
    near = np.array(
        [{"QUATERNION": (1.0, 0, 0, 0), "AXIS_ANGLE": (0.0, 0, 1, 0)}.get(mode, (0, 0, 0))]
    )
    if (
        len(mode) == 3
        and abs(abs(rotations.to_channels(turn, mode, near)[0, "XYZ".index(mode[1])]) - np.pi / 2)
        < 1e-3
    ):
        return  # Gimbal lock.
    back = rotations.from_channels(rotations.to_channels(turn, mode, near), mode)
    assert abs(turn[0] @ back[0]) == pytest.approx(1, abs=1e-6)


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_the_run_of_drawings_is_the_best_that_keeps_the_hold(seed, hold):
    scores = np.random.default_rng(seed).random((6, 3))

    def worth(path):
        runs = [len(list(run)) for _, run in groupby(path)]
        return scores[range(6), path].sum() - 0.2 * len(runs) if min(runs) >= hold else -np.inf

    best = max(map(worth, product(range(3), repeat=6)))
    assert worth(best_path(scores, hold, 0.2)) == pytest.approx(best)


@given(
    st.sampled_from(["", "mesh.", "Body_", "blendShape1.", "ns:"]),
    st.sampled_from(["", "_", "-", " ", "."]),
    st.sampled_from([str.lower, str.upper, str.title]),
    st.sampled_from(["Left", "L"]),
)
def test_a_name_is_found_in_any_spelling(prefix, separator, case, side):
    spelt = [("jaw", "Open"), ("mouth", "Pucker"), ("eye", "Blink", side)]
    names = [prefix + separator.join(map(case, words)) for words in spelt]
    found = matches([*names, "upperJawOpen"], CONVENTIONS[0].shapes)
    assert {m.name: m.entry for m in found} == dict(
        zip(names, ["jawOpen", "mouthPucker", "eyeBlinkLeft"], strict=True)
    )


def test_every_row_of_every_table_names_a_real_source():
    for table in CONVENTIONS:
        assert {s for row in table.shapes.values() for s, _ in parse_row(row)} <= set(
            KINDS["shape"]
        )
        assert {s for row in table.bones.values() for s, _ in parse_row(row)} <= set(KINDS["bone"])
        visemes = {f"viseme_{s}" for row in table.visemes.values() for s, _ in parse_row(row)}
        assert visemes <= set(KINDS["shape"])


@given(st.text(), st.floats(-100, 100), st.text(max_size=5))
def test_a_mapping_keeps_any_names(target, gain, name):
    mapping = Mapping([Link("jawOpen", "shape", target, gain)], name)
    assert from_json(to_json(mapping), "here") == mapping


junk = st.recursive(
    st.none() | st.floats() | st.integers() | st.text(max_size=3), lambda x: st.lists(x, max_size=2)
)


@given(st.sampled_from(["source", "kind", "target", "gain", "owner", "index", "other"]), junk)
def test_a_wrong_mapping_is_read_or_refused(field, value):
    link = {"source": "jawOpen", "kind": "shape", "target": "a", field: value}
    try:
        assert vars(from_json(json.dumps({"links": [link]}), "here").links[0])[field] == value
    except InputError as error:
        assert str(error).startswith("here")


@pytest.mark.parametrize("version", [0, 1])
def test_a_vrm_names_its_own_keys_and_bones(tmp_path, version):
    old = {
        "humanoid": {"humanBones": [{"bone": "head", "node": 1}]},
        "blendShapeMaster": {
            "blendShapeGroups": [
                {"presetName": "a", "binds": [{"mesh": 0, "index": 1, "weight": 50}]}
            ]
        },
    }
    new = {
        "humanoid": {"humanBones": {"head": {"node": 1}}},
        "expressions": {
            "preset": {"aa": {"morphTargetBinds": [{"node": 0, "index": 1, "weight": 0.5}]}}
        },
    }
    document = {
        "extensions": {"VRMC_vrm": new} if version else {"VRM": old},
        "nodes": [{"mesh": 0}, {"name": "Kopf"}],
        "meshes": [{"extras": {"targetNames": ["x", "y"]}}],
    }
    text = json.dumps(document).encode()
    (tmp_path / "a.vrm").write_bytes(b"glTF" + struct.pack("<3I", 2, 0, len(text)) + b"JSON" + text)
    assert vrm_links(tmp_path / "a.vrm") == [
        Link("viseme_aa", "shape", "y", 0.5),
        Link("head", "bone", "Kopf"),
    ]


@given(st.integers(1, 2), st.floats(-3, 3), st.floats(-3, 3))
def test_shifted_words_stay_in_order(occurrence, start, end):
    said = performed("My father and my mother.").utterance
    moved = retime_words(said, [Correction("my", "", start, end, occurrence)])
    edges = [time for phone in moved.phones for time in (phone.start, phone.end)]
    assert np.diff([0, *edges]).min() > -1e-9
    assert len(moved.pitch) >= moved.duration * 100


def test_a_correction_changes_a_recordings_phones():
    path, text = take("speech/dr5-mbgt0_sx261")
    heard = perform(text, Settings(corrections=[Correction("yellow", "/jˈɛloʊm/")]), audio=path)
    assert [phone.ipa for phone in heard.utterance.words[4].phones][-1] == "m"
