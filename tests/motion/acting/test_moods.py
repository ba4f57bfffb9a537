import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon import FaceTalkWarning, InputError, Settings, perform
from facetalk_addon.motion.channels import PART_OF
from tests.support import during, events, performed, word

SMILE, FROWN = "zygomaticus_left", "depressor_anguli_left"


def test_an_emoticon_peaks_at_its_place_and_keeps_to_its_phrase():
    performance = performed("It rained. And then at last :-) the sun came back again. It set.")
    smile = performance.channels[SMILE]
    assert smile.argmax() / 100 == pytest.approx(word(performance, "last").end, abs=0.06)
    assert smile.max() > 0.8
    assert not during(performance, SMILE, 0, word(performance, "And").start - 0.01).any()
    assert not during(performance, SMILE, word(performance, "again").end + 0.01, 99).any()
    assert [gesture.name for gesture in events(performance, "emotion")] == ["happy"]


def test_an_emoticon_between_phrases_spreads_over_both():
    performance = performed("Well. He left, :-( she stayed. Fine.")
    shown = np.flatnonzero(performance.channels[FROWN]) / 100
    assert shown[0] == pytest.approx(word(performance, "He").start, abs=0.03)
    assert shown[-1] == pytest.approx(word(performance, "stayed").end, abs=0.03)


@pytest.mark.parametrize("text", [":-) Nice day", "Nice day :-)"])
def test_an_emoticon_at_an_edge_has_time_to_rise_and_release(text):
    smile = performed(text).channels[SMILE]
    assert smile.max() > 0.8
    assert np.abs(np.diff(smile)).max() < 0.035


@pytest.mark.parametrize("text", ["Just kidding ;-)", ";-) Sure", "Oh [wink] yes, do"])
def test_a_wink_shuts_one_eye(text):
    channels = performed(text).on_frames()
    assert ((channels["blink_left"] > 0.999) & (channels["blink_right"] < 0.01)).sum() >= 3


def test_a_mood_holds_at_its_strength_until_it_is_ended():
    performance = performed("[sad 0.5] It is a grey day [neutral] but never mind that")
    full = performed("[sad] It is a grey day")
    level = during(
        performance, "corrugator_left", word(performance, "is").start, word(performance, "grey").end
    )
    assert level == pytest.approx(0.5 * full.channels["corrugator_left"].max())
    assert not during(performance, "corrugator_left", word(performance, "never").start, 99).any()


def test_the_brows_do_not_leap_out_of_a_scowl():
    line = "Who cut my very best line?"
    usual, angry = (performed(m + line).channels["frontalis_outer_left"] for m in ("", "[angry]"))
    assert angry.max() < 0.4 * usual.max()


def test_two_moods_blend():
    channels = performed("[happy+surprised] A cake, at last").channels
    assert channels[SMILE].max() > 0.5
    assert channels["levator_palpebrae_left"].max() > 0.5


def test_a_held_expression_peaks_in_the_middle_of_its_silence():
    performance = performed(r"So \:|2000 then")
    start = word(performance, "So").end
    assert performance.channels[FROWN].argmax() / 100 == pytest.approx(start + 1, abs=0.02)
    assert events(performance, "word_search") == []


PIECES = [
    *"Bob *if* errr ... ? , . :-) ;-) D-: [angry] [neutral] [nod] [shake] [wink] [blink]".split(),
    *["\n", r"\:O300", "[pause 0]", "[pause 3]", "<", "h", "好"],
]


@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(PIECES), min_size=1, max_size=9),
    st.sampled_from(["natural", "cartoon"]),
    st.sampled_from([8, 24, 59.94]),
)
def test_any_script_starts_and_ends_at_rest_and_stays_in_range(pieces, style, fps):
    with warnings.catch_warnings(action="ignore", category=FaceTalkWarning):
        try:
            performance = perform(" ".join(pieces), Settings(style=style), fps=fps)
        except InputError:
            return
    for name, values in performance.channels.items():
        assert abs(values[0]) < 0.001, name
        assert abs(values[-1]) < 0.001, name
        assert (
            (0 <= values.min() <= values.max() <= 1)
            if name in PART_OF
            else np.abs(values).max() < 60
        )
    assert all(0 <= g.start <= g.end <= performance.duration for g in performance.gestures)
