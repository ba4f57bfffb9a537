import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon.errors import InputError
from facetalk_addon.face.head.landmarks import LANDMARKS
from facetalk_addon.formats.documents.landmarks_json import (
    Landmarks,
    read_landmarks,
    write_landmarks,
)
from tests.support import ROOT

NAMES = st.sampled_from(sorted(LANDMARKS))
NUMBERS = st.floats(-1e6, 1e6)
JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=2),
    max_leaves=6,
)


def test_format_1_is_read():
    found = read_landmarks(ROOT / "tests" / "stored" / "landmarks_1.json")
    assert found.mesh["eye_outer.L"] == (0.043, -0.123, 0.321)
    assert found.front == {"nose_tip": (640.5, 712), "chin": (642, 1020.25)}
    assert found.profile == {"ear.L": (1210, 655.5)}


@settings(max_examples=25)
@given(
    st.dictionaries(NAMES, st.tuples(NUMBERS, NUMBERS, NUMBERS), max_size=3),
    st.dictionaries(NAMES, st.tuples(NUMBERS, NUMBERS), max_size=3),
)
def test_what_is_written_is_read_back(tmp_path_factory, mesh, front):
    path = tmp_path_factory.getbasetemp() / "written.json"
    write_landmarks(Landmarks(mesh, front), str(path))
    assert read_landmarks(str(path)) == Landmarks(mesh, front, {})


@settings(max_examples=60)
@given(st.dictionaries(st.sampled_from(["format", "mesh", "front", "profile"]), JUNK))
def test_any_json_gives_sound_points_or_a_message(tmp_path_factory, stored):
    path = tmp_path_factory.getbasetemp() / "junk.json"
    path.write_text(json.dumps(stored))
    try:
        found = read_landmarks(path)
    except InputError as error:
        assert "junk.json" in str(error)
    else:
        assert {name: list(point) for name, point in found.front.items()} == (
            stored.get("front") or {}
        )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 2, "front": {}}', "newer FaceTalk"),
        ('{"front": {"nosetip": [1, 2]}}', "Did you mean 'nose_tip'"),
        ('{"front": {"chin": [1, NaN]}}', "finite numbers"),
        ('{"mesh": {"chin": [1, 2]}}', r"\[x, y, z\]"),
        ('{"front": {"chin": [1, 2], "chin": [3, 4]}}', "given twice"),
        ('{"front": {}, "side": {}}', "'side' is unknown"),
        ('{"format": 1, "links": []}', "holds no landmarks"),
        ('{"front":\n{', "line 2"),
    ],
)
def test_a_bad_file_says_what_is_wrong(tmp_path, text, message):
    (tmp_path / "points.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_landmarks(tmp_path / "points.json")


def test_points_that_could_not_be_read_back_leave_the_old_file(tmp_path):
    (tmp_path / "points.json").write_text("old")
    with pytest.raises(InputError, match="finite"):
        write_landmarks(Landmarks(front={"chin": (1, float("inf"))}), tmp_path / "points.json")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
