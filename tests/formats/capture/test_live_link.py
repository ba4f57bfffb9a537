"""Live Link Face takes, read."""

import numpy as np
import pytest

from facetalk_addon import InputError, export, perform, read_script
from facetalk_addon.motion.channels import JAW, SEAL
from facetalk_addon.rigs import to_arkit
from tests.formats.samples import TAKE
from tests.support import PROSE, figure, frames_of, performed, shared


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def test_times_come_from_the_timecodes_past_midnight_and_over_a_dropped_row():
    frames = perform(TAKE, fps=30).on_frames()
    assert frames[JAW] == pytest.approx([0.1, 0.8, 0.4, 0.2, 0], abs=0.005)
    assert frames["head_yaw"][2] == pytest.approx(np.degrees(0.2), abs=0.05)
    assert perform(TAKE, fps=12).on_frames()["blink_left"].max() == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: "sep=;\nMy take;;\n;;\n" + text.upper().replace(",", ";") + ";;;\n",
        lambda text: text.replace(",", "\t"),
        lambda text: '"' + text.strip().replace(",", '", "').replace("\n", '"\n"') + '"',
        lambda text: text.replace("\n", ",\n"),
        lambda text: "\n".join(",".join(row.split(",")[::-1]) for row in text.splitlines()),
        lambda text: text.replace("Timecode", "time code").replace("JawOpen", "Jaw Open"),
    ],
)
def test_a_take_from_a_spreadsheet_is_the_same(change):
    assert (perform(change(TAKE)).channels[JAW] == perform(TAKE).channels[JAW]).all()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.8", "0,8", "Line 3 has 7"),
        ("0.8", "80", "no weight"),
        ("23:59:59:58.500", "59:58.5", "as text"),
    ],
)
def test_a_damaged_take_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        perform(TAKE.replace(old, new))


@pytest.mark.parametrize("name", ["alex_rom_3_300rows", "alex_rom_4_300rows"])
def test_a_real_take_comes_out_as_it_went_in(tmp_path, name):
    path = shared(f"data/formats/livelinkface_csv/{name}.csv")
    acted = perform(read_script(path), fps=30)
    export(acted, tmp_path / "a.csv")
    theirs, ours = table(path), table(tmp_path / "a.csv")
    assert ours.dtype.names == theirs.dtype.names
    clock = [list(map(float, line[:15].split(":"))) for line in path.read_text().splitlines()[1:]]
    times = np.dot(clock, (3600, 60, 1, 1 / 60))
    rows = np.rint((times - times[0]) * 30).astype(int)
    columns = (column for column in theirs.dtype.names[2:54] if "Look" not in column)
    misses = {column: np.abs(ours[column][rows] - theirs[column]).max() for column in columns}
    assert figure("furthest shape", max(misses.values())) < 0.04, misses
    # The actor looks down at the phone, and the app counts that as positive.
    assert theirs["LeftEyePitch"].min() > 0 > acted.on_frames()["gaze_pitch"][rows].max()
    muscles = to_arkit.weights(acted.on_frames(), acted.frame_count)
    for shape in "JawOpen", "MouthClose", "MouthSmileLeft", "MouthPucker", "BrowInnerUp":
        made = muscles[shape[0].lower() + shape[1:]][rows]
        assert np.abs(made - theirs[shape]).mean() < (0.12 if "Smile" in shape else 0.05), shape


@pytest.mark.parametrize("fps", [24, 29.97, 60])
def test_our_own_take_gives_back_the_muscles(tmp_path, fps):
    acted = performed("[happy] " + PROSE[:300], fps)
    export(acted, tmp_path / "a.csv")
    back = perform(read_script(tmp_path / "a.csv"), fps=fps)
    first, second = acted.on_frames(), back.on_frames()
    assert back.frame_count == acted.frame_count
    for name in first.keys() - {"tongue_up"}:
        most = 0.2 if name.startswith(("head", "gaze")) else 0.02
        assert np.abs(first[name] - second[name]).mean() < most, name
    assert min(second[SEAL][span].max() for span in frames_of(acted, "pbm")) > 0.99
    assert min(back.sampled(back.visemes)["pp"][s].max() for s in frames_of(acted, "pbm")) > 0.99
