"""The benchmark's use of --shared, and the lip scorer on cases worked out by hand."""

import json
import os
import subprocess
import sys

import pytest

from scripts.score_lips import estimate_lips, score
from tests.support import ROOT


def script(name, *arguments, **options):
    command = [sys.executable, ROOT / "scripts" / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


def write_rows(path, *rows, between=","):
    path.write_text("".join(between.join(map(str, row)) + "\n" for row in rows))


@pytest.fixture
def folders(tmp_path):
    """A folder with one recording, which the scorer never opens, and one for the results."""
    recordings, results = tmp_path / "recordings", tmp_path / "results"
    recordings.mkdir()
    results.mkdir()
    (recordings / "a.wav").touch()
    return recordings, results


def test_a_part_names_the_data_that_it_lacks_and_skips(tmp_path):
    (tmp_path / "data" / "speech").mkdir(parents=True)
    (tmp_path / "data" / "speech" / "a.wav").touch()
    parts = "--only=rigging", "--only=scoreboard"
    done = script("benchmark.py", *parts, "--shared=.", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines() == [
        f"Skipped 'rigging': {tmp_path / 'data'} has no characters/scan_unrigged.glb",
        f"Skipped 'scoreboard': {tmp_path / 'data'} has no lips/*.wav",
    ]


@pytest.mark.slow
def test_the_accuracy_tests_look_in_the_folder_given(tmp_path):
    one_test = os.environ | {"PYTEST_ADDOPTS": "-k pitch_agrees_with_praat"}
    done = script("benchmark.py", "--only=accuracy", "--shared=.", cwd=tmp_path, env=one_test)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"{tmp_path} has no data/speech" in done.stdout


def test_both_sides_of_a_shape_count_and_the_lips_never_cross(tmp_path):
    header = "Timecode", "JawOpen", "MouthClose", "MouthSmileLeft", "MouthSmileRight", "JawLeft"
    write_rows(tmp_path / "a.csv", header, ("0:0", 0.5, 0, 1, 1, 1), ("0:1", 0, 1, 0, 0, 0))
    lips = estimate_lips(tmp_path / "a.csv")
    assert lips.gap_mm == pytest.approx([32.8 / 2, 0])
    assert lips.width_mm == pytest.approx([2 * 7.1 - 5.7 / 2, 2.8])


def test_closures_vowels_silence_and_onsets_are_counted(folders):
    recordings, results = folders
    labels = [(0, 0.4, "h#"), (0.4, 0.5, "bcl"), (0.5, 0.52, "b"), (0.52, 0.8, "aa")]
    labels += [(0.8, 0.9, "m"), (0.9, 0.94, "ah"), (0.94, 1.4, "h#")]
    write_rows(recordings / "a.tsv", *labels, between="\t")
    # At 10 fps. The /m/ stays ajar, as does one of the four frames that are far from speech.
    jaw = [0.1, 0, 0, 0, 0, 0.1, 0.2, 0.1, 0.04, 0.04, 0, 0, 0, 0]
    write_rows(results / "a.csv", ["JawOpen"], *zip(jaw))
    starts = {"b": 0.42, "ˈɑː": 0.55, "m": 0.85, "ə": 0.9}
    phones = [{"ipa": ipa, "start": start} for ipa, start in starts.items()]
    (results / "a.json").write_text(json.dumps({"phones": phones}))
    wanted = {"closed": 0.5, "open": 1, "rest": 0.75, "onset_20ms": 0.5, "onset_40ms": 0.75}
    assert json.loads(script("score_lips.py", *folders, "--fps=10").stdout) == wanted


def test_curves_are_compared_at_the_videos_times_and_only_during_speech(folders):
    recordings, results = folders
    write_rows(recordings / "a.words.tsv", (0, 0.1, "sil"), (0.1, 0.3, "bin"), between="\t")
    tracked = [(0, 9, 0), (0.1, 1, 1), (0.15, 2, 2), (0.2, 3, 3), (0.3, 2, 2)]
    write_rows(recordings / "a.csv", ("time_s", "gap", "width"), *tracked)
    write_rows(results / "a.csv", ["JawOpen"], [0], [0.1], [0.3], [0.2])
    assert score(*folders, fps=10) == {"gap_r": 1, "width_r": -1}  # The jaw narrows the mouth.


def test_a_missing_result_is_an_error_and_not_a_smaller_sample(folders):
    done = script("score_lips.py", *folders)
    assert (done.returncode, done.stdout) == (1, "")
    assert "a.csv is missing" in done.stderr
