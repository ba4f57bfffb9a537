import csv
import json

import numpy as np
import pytest

from facetalk_addon import InputError, export
from facetalk_addon.script.marks import EMOTIONS
from scripts.score_lips import estimate_lips
from tests.support import PROSE, frames_of, performed, shared


def test_the_json_result(tmp_path):
    export(performed('It is $5, "Zoë" :-) Really?'), tmp_path / "a.JSON")
    result = json.loads((tmp_path / "a.JSON").read_bytes())
    assert (result["format"], result["rate"]) == (1, 100)
    assert [word["text"] for word in result["words"]] == ["It", "is", "$5", "Zoë", "Really"]
    assert result["phones"][0] == {"ipa": "ɪ", "start": 0.25, "end": pytest.approx(0.33, abs=0.06)}
    assert {len(values) for values in result["channels"].values()} == {
        int(result["duration"] * 100) + 1
    }
    assert {"jaw_open", "head_roll", "gaze_yaw"} <= result["channels"].keys()
    assert {"accent", "pause", "question", "emotion", "blink"} <= {
        e["kind"] for e in result["events"]
    }


def test_the_csv_has_live_links_columns_and_a_row_for_each_frame(tmp_path):
    performance = performed("Is it ... errr ... you?", 29.97)
    export(performance, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert (len(rows[0]), rows[0]["BlendShapeCount"]) == (63, "61")
    assert [rows[i]["Timecode"] for i in (0, 29, 30)] == [
        "00:00:00:00.000",
        "00:00:00:29.000",
        "00:00:01:00.030",
    ]
    assert (len(rows) - 1) / 29.97 >= performance.duration

    def column(name):
        return np.array([float(row[name]) for row in rows])

    assert column("JawOpen") == pytest.approx(performance.on_frames()["jaw_open"], abs=1e-5)
    assert (column("MouthClose") <= column("JawOpen")).all()
    looking = np.degrees(column("HeadPitch") + column("LeftEyePitch"))
    assert looking == pytest.approx(performance.on_frames()["gaze_pitch"], abs=0.5)


def test_shut_lids_follow_no_look_in_the_csv(tmp_path):
    export(performed("I wanted to say ... errr [blink] ... nothing."), tmp_path / "a.csv")
    rows = np.genfromtxt(tmp_path / "a.csv", delimiter=",", names=True)
    look, shut = rows["EyeLookUpLeft"] + rows["EyeLookDownLeft"], rows["EyeBlinkLeft"] == 1
    assert np.abs(rows["LeftEyePitch"][shut]).max() > 0.1
    assert look.max() > 0.2
    assert look[shut].max() == 0


def test_the_header_is_that_of_a_real_take(tmp_path):
    export(performed("Hi"), tmp_path / "a.csv")
    header = (tmp_path / "a.csv").read_text().split()[0].lower()
    takes = shared("data/formats").glob("*live*/*.csv")
    assert header in [take.read_text().split()[0].lower() for take in takes]


@pytest.mark.parametrize(
    ("mood", "fps"),
    [("neutral", 24), ("neutral", 29.97), ("neutral", 60), *((e, 24) for e in EMOTIONS)],
)
def test_the_lips_shut_in_the_csv(tmp_path, mood, fps):
    performance = performed(f"[{mood}] {PROSE}", fps)
    export(performance, tmp_path / "a.csv")
    gap = estimate_lips(tmp_path / "a.csv").gap_mm
    assert max(gap[frames].min() for frames in frames_of(performance, "pbm")) <= 1
    assert min(gap[frames].max() for frames in frames_of(performance, "ɑ")) >= 5
    assert gap[0] == gap[-1] == 0


@pytest.mark.parametrize(
    ("name", "message"), [("no/a.wav", "folder does not exist"), ("a.txt", ".wav")]
)
def test_a_bad_path_is_refused_and_leaves_nothing(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        export(performed("Hi"), tmp_path / name)
    assert list(tmp_path.iterdir()) == []
