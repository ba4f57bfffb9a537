"""Reading and writing .fap streams, with no Blender."""

import re
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon import FaceTalkWarning, InputError
from facetalk_addon.formats.capture import fap
from facetalk_addon.formats.capture.fap_text import parse_stream
from facetalk_addon.formats.registry import ReadOptions
from facetalk_addon.motion.channels import GAZE, HEAD, JAW, ROUND, SEAL, TUCK
from facetalk_addon.rigs.retarget.aim import aim
from tests.faps import stream
from tests.support import performed, shared

SMALL = stream({3: 0, 49: -1080}, {1: [10, 0, 63, 0], 3: 120}, {31: -40}, fps=12.5)
LINE = "[happy] Mama bought five blue balloons. [disgusted] Maybe not!"


def played(*frames, fps=25, **options):
    return fap.read(stream(*frames, fps=fps, **options), ReadOptions(fps)).on_frames()


def written(performance, folder):
    fap.write(performance, folder / "draft.fap")
    return (folder / "draft.fap").read_text(encoding="ascii")


def test_a_line_comes_back_with_its_muscles_contacts_and_turns(tmp_path):
    line = performed(LINE)
    text = written(line, tmp_path)
    assert text.startswith(f"2.1 facetalk 24 {line.frame_count}\n0 0 1 1 ")
    again = fap.read(text, ReadOptions(24))
    was, now = line.on_frames(), again.on_frames()
    assert again.frame_count == line.frame_count
    for name in JAW, "zygomaticus_left", "frontalis_outer_right", *HEAD, *GAZE:
        assert now[name] == pytest.approx(was[name], abs=0.07), name
    for name in SEAL, "blink_left":
        assert now[name][was[name] > 0.999].min() > 0.999
    assert written(again, tmp_path) == text


def test_values_have_the_standards_signs_and_units():
    turned = played({23: 10_000, 24: 10_000, 25: 20_000, 26: 20_000, 48: 30_000, 49: 50_000})
    assert turned["head_pitch"][0] == pytest.approx(-17.19, abs=0.01)
    assert turned["head_yaw"][0] == pytest.approx(28.65, abs=0.01)
    head, eyes = aim(
        fap.read(stream({23: 10_000, 26: 20_000, 49: 50_000, 50: 40_000}), ReadOptions(25))
    )
    assert head[0] == pytest.approx((0, 28.65, -22.92), abs=0.01)
    assert eyes[0] == pytest.approx((-11.46, 5.73), abs=0.01)
    lids = played({19: 1024, 20: 0}, {19: 800, 21: 224})
    assert lids["blink_left"][:2] == pytest.approx(1)
    assert not lids["blink_right"].any()


def test_gaps_are_bridged_and_a_fap_that_is_left_out_keeps_its_value():
    face = played({3: 0}, {3: 600}, {31: 100}, {3: 0}, numbers=[1, 11, 21, 22])
    assert face[JAW][10] == pytest.approx(0.52, abs=0.02)
    assert 0.2 < face[JAW][5] < 0.45
    assert face[JAW][10:21] == pytest.approx(face[JAW][10], abs=0.001)
    assert face[JAW][21] == pytest.approx(0, abs=0.001)
    assert face["frontalis_inner"][[10, 21, -1]] == pytest.approx((0, 0.27, 0), abs=0.05)
    late = played({3: 600}, numbers=[30])[JAW]
    assert late[:30].max() < 0.001 < 0.5 < late[30]


def test_visemes_and_expressions_blend_and_other_faps_add_to_them():
    face = played(
        {1: [1, 0, 63, 0]},
        {1: [10, 2, 0, 0]},
        {1: [10, 0, 63, 0]},
        {1: [10, 14, 21, 0]},
        {1: [0, 0, 0, 0], 2: [1, 63, 6, 21, 0, 0]},
        {1: [10, 0, 63, 0], 2: [0] * 6, 3: 230},
    )
    assert (face[SEAL][0], face[TUCK][1]) == pytest.approx((1, 1))
    assert face[JAW][2] > 0.4 > face[JAW][3] > 0.15
    assert face[ROUND][3] > 0.4
    assert face["zygomaticus_left"][4] == pytest.approx(0.9, abs=0.02)
    assert face["frontalis_inner"][4] == pytest.approx(0.25, abs=0.02)
    assert face[JAW][5] - face[JAW][2] == pytest.approx(0.2, abs=0.02)


def test_a_stream_of_a_few_faps_moves_only_their_part_of_the_face():
    def moved(frame):
        return {name for name, x in played(frame).items() if np.abs(x).max() > 0.02}

    assert moved({3: 500}) == {JAW}
    assert moved(dict.fromkeys(range(3, 69), 0) | {3: 500}) == {JAW}
    assert JAW in moved({51: 0, 52: -500})
    assert moved({21: 300, 22: 300}) == {"orbicularis_oculi_left", "orbicularis_oculi_right"}
    assert played({3: 400, 4: 60, 5: -60})[SEAL][0] > 0.95


def test_another_frame_rate_keeps_the_times(tmp_path):
    text = stream({3: 0}, {3: 500}, {3: 100, 1: [4, 0, 63, 0]}, fps=2)
    assert written(fap.read(text, ReadOptions(2)), tmp_path).split("\n")[1:] == text.split("\n")[1:]
    faster = parse_stream(written(fap.read(text, ReadOptions(10)), tmp_path))
    assert faster.low_level[:, 3].tolist() == [0, 100, 200, 300, 400, 500, 420, 340, 260, 180, 100]
    assert faster.values[[5, 10], 0].tolist() == [0, 4]


@pytest.mark.parametrize(
    "text",
    [
        SMALL.replace(" ", "\t"),
        SMALL.replace(" ", ", ").replace("\n", ",,\n,,,\n"),
        SMALL.replace(" ", ";").replace(".", ","),
        SMALL.replace(" ", "\xa0 ").replace("-", "−"),
        "# Made by hand\nTake one\n\n" + SMALL.replace("120", "+1.2e2 # wide\n# a note"),
        re.sub(r"(?<=\d)(?= |\n)", ".000", SMALL.replace("2.1", "2").replace("12.5 ", "12.5\t")),
        re.sub(r"(?m)^((?:[01] ){67}[01])$", r"\1 0 ", SMALL),
        SMALL.replace("a test.fap", r"C:\My takes\#2 25 fps"),
    ],
)
def test_other_ways_of_saving_read_the_same(text):
    found, plain = parse_stream(text), parse_stream(SMALL)
    assert found.fps == 12.5
    assert np.array_equal(found.masks, plain.masks)
    assert np.array_equal(found.values, plain.values)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("12.5 3", "0 3", "Line 1: the frame rate is 0"),
        ("12.5 3", "1e9 3", "Line 1: the frame rate is 1e.09"),
        ("12.5 3", "25 99999999999", "Line 1: .* too long"),
        ("2.1 a test.fap 12.5 3\n", "", "Line 1: this is no header"),
        ("2 -40", "999999999999 -40", "Line 7: .* too long"),
        ("2 -40", "50000 -40", "Line 7: the stream is too long"),
        ("2 -40", "1 -40", "Line 7: frame 1 follows 1"),
        ("2 -40", "2", "Line 7: there are 1 numbers, and the flags above call for 2"),
        ("2 -40", "2 nan", "Line 7: 'nan' is not a number"),
        ("2 -40", "2 1e300", "Line 7: FAP 31 is 1e.300"),
        ("2 -40\n", "", "Line 6: no values follow"),
        ("-1080", "-1,080", "Line 3: '-1,080' may be a fraction, or thousands"),
        ("10 0 63", "15 0 63", "Line 5: the viseme is 15"),
        ("\n0 0 1 0", "\n0 0 1", "Line 2: there are 67 flags"),
        ("\n0 0 1 0", "\n0 0 2 0", "Line 2: '2' is no flag"),
    ],
)
def test_a_damaged_stream_is_refused_at_its_line(old, new, message):
    with pytest.raises(InputError, match=f"^{message}"):
        fap.read(SMALL.replace(old, new, 1), ReadOptions(25))


def test_a_stream_that_ends_early_plays_with_a_warning():
    with pytest.warns(FaceTalkWarning, match="promises 9 frames, and the file has 3"):
        assert len(parse_stream(SMALL.replace("12.5 3", "12.5 9")).frames) == 3


FRAMES = st.lists(
    st.dictionaries(st.integers(3, 68), st.integers(-100_000, 100_000) | st.integers(-900, 900)),
    min_size=1,
    max_size=4,
)


@settings(max_examples=12)
@given(FRAMES)
def test_any_values_give_a_possible_face_and_are_written_back(tmp_path_factory, frames):
    text = stream(*frames)
    performance = fap.read(text, ReadOptions(25))
    assert all(np.isfinite(x).all() for x in (performance.channels | performance.zones).values())
    assert all(abs(x[-1]) < 0.011 for x in performance.channels.values())
    again = written(performance, tmp_path_factory.getbasetemp())
    assert again.split("\n")[1:] == text.split("\n")[1:]


@given(st.integers(0, len(SMALL)), st.integers(0, 5), st.text("019.,-e #\n;x²٣", max_size=5))
def test_any_damage_gives_a_stream_or_names_a_line(at, length, filling):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FaceTalkWarning)
        try:
            assert np.isfinite(
                parse_stream(SMALL[:at] + filling + SMALL[at + length :]).values
            ).all()
        except InputError as error:
            assert re.match(r"Line \d+: ", str(error))


@pytest.mark.parametrize(
    ("name", "seconds", "channel", "least"),
    [
        ("xface_joy", 1, "zygomaticus_left", 0.3),
        ("vreng_anger", 2.2, "corrugator_right", 0.9),
        ("vreng_eyes", 2.5, "blink_left", 0.999),
        ("vreng_eyes", 4, "levator_palpebrae_left", 0.7),
        ("vreng_jag", 33.6, JAW, 0.2),
        ("greta_one_frame", 0, "blink_right", 0.4),
    ],
)
def test_other_programs_streams_act_on_time(name, seconds, channel, least):
    text = shared(f"data/formats/mpeg4_fap/{name}.fap").read_text(encoding="ascii")
    assert fap.read(text, ReadOptions(30)).on_frames()[channel][round(seconds * 30)] > least
