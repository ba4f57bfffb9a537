"""The acting, measured on the curves of over five minutes of prose."""

import numpy as np
import pytest

from facetalk_addon import Settings, Style, perform
from facetalk_addon.motion.channels import CONTRACTIONS, GAZE, HEAD
from tests.support import PROSE, during, events, figure, performed, word

MOUTH = [muscle.name for muscle in CONTRACTIONS if muscle.part in ("Jaw", "Lips", "Tongue")]
ON_THE_LISTENER_DEG = 1.5


@pytest.fixture(scope="module", params=[(0, "espeak"), (1, "espeak"), (2, "espeak:female")])
def speech(request):
    seed, voice = request.param
    performance = performed(PROSE * 5, seed=seed, voice=voice)
    assert performance.duration > 300
    return performance


def change_into(performance, channel, time):
    values = during(performance, channel, time - 0.3, time)
    return values[-1] - values[0]


def off_the_listener(performance, start, end):
    return np.hypot(*(during(performance, name, start, end) for name in GAZE)).max()


def test_brows_and_head_follow_the_pitch_peaks(speech):
    peaks = [peak.start for peak in events(speech, "pitch_peak")]
    brows = [change_into(speech, "frontalis_outer_left", time) > 0.1 for time in peaks]
    rises = [time for time in peaks if change_into(speech, "head_pitch", time) > 0.5]
    rolls = [abs(change_into(speech, "head_roll", time)) > 0.3 for time in rises]
    assert figure("peaks with a brow raise", np.mean(brows)) == pytest.approx(0.7, abs=0.04)
    assert len(rises) > 0.85 * len(peaks)
    assert figure("rises with a roll", np.mean(rolls)) == pytest.approx(0.79, abs=0.04)


def test_only_prominent_peaks_are_kept(speech):
    peaks = np.array([peak.start for peak in events(speech, "pitch_peak")])
    pitch = speech.utterance.pitch
    assert np.diff(peaks).min() >= 0.6
    assert figure("peaks a minute", len(peaks) / speech.duration * 60) == pytest.approx(31, abs=3)
    assert (np.searchsorted(peaks, peaks + 60) - np.arange(len(peaks))).max() <= 40
    assert np.mean(pitch[np.rint(peaks * 100).astype(int)] > np.median(pitch[pitch > 0])) > 0.9
    assert np.diff(peaks).std() > 0.3 * np.diff(peaks).mean()  # No metronome.


def test_the_eyes_meet_the_listener_on_accents_and_questions(speech):
    met = [
        off_the_listener(speech, a.start, a.end) < ON_THE_LISTENER_DEG
        for a in events(speech, "accent")
    ]
    assert figure("accents with eye contact", np.mean(met)) == pytest.approx(0.84, abs=0.04)
    asked = [p.words[-1] for p in speech.utterance.phrases if p.ending.name == "QUESTION"]
    assert (
        max(off_the_listener(speech, last.start, last.end + 0.2) for last in asked)
        < ON_THE_LISTENER_DEG
    )


def test_the_eyes_jump_and_hold_and_never_leave_on_an_accent(speech):
    speed = np.hypot(*(np.diff(speech.channels[name]) for name in GAZE))
    assert np.mean(speed == 0) > 0.94
    for accent in events(speech, "accent"):
        away = np.hypot(*(during(speech, name, accent.start, accent.end) for name in GAZE))
        assert away.max() <= away[0] + 1e-6


def test_blinks_shut_on_a_frame_at_a_human_rate(speech):
    lids = speech.on_frames()["blink_left"]
    shut = np.flatnonzero(np.diff((lids > 0.999) * 1) == 1) / 24
    assert len(shut) == np.sum(np.diff((lids > 0.3) * 1) == 1) == len(events(speech, "blink"))
    assert figure("blinks a minute", len(shut) / speech.duration * 60) == pytest.approx(20, abs=2)
    assert np.diff([0, *shut, speech.duration]).max() <= 5


def test_the_head_is_never_dead_still_and_never_jerks(speech):
    head = np.stack([speech.channels[name] for name in HEAD])
    seconds = head[:, : head.shape[1] // 100 * 100].reshape(3, -1, 100)
    assert np.ptp(seconds, axis=2).max(axis=0).min() > 0.05
    assert np.abs(np.diff(head, 2)).max() * 100**2 < 700  # Degrees a second, each second.


def test_the_upper_face_is_seldom_blank_and_no_two_raises_are_alike(speech):
    upper = [m.name for m in CONTRACTIONS if m.part in ("Brows", "Lids") and "blink" not in m.name]
    active = np.max([speech.channels[name] for name in upper], axis=0)
    assert np.mean(active[speech.utterance.pitch[: len(active)] > 0] > 0.05) > 0.8
    assert np.std([g.release - g.peak for g in events(speech, "brow_raise")]) > 0.06


def test_the_eyes_seldom_stare_at_one_spot_for_long(speech):
    moves = np.flatnonzero(np.hypot(*(np.diff(speech.channels[name]) for name in GAZE))) / 100
    holds = np.diff(moves)[np.diff(moves) > 0.05]
    assert figure("median hold of the gaze, s", np.median(holds)) == pytest.approx(0.7, abs=0.1)


def test_the_head_does_not_rise_from_one_level_each_time(speech):
    starts = [round(nod.start * 100) for nod in events(speech, "nod")]
    assert speech.channels["head_roll"][starts].std() > 0.5
    assert speech.channels["head_pitch"][starts].std() > 0.7


def test_the_tongue_wets_the_lips_in_pauses(speech):
    licks = events(speech, "lip_lick")
    assert 3 <= len(licks) <= 14
    for lick in licks:
        assert any(p.start <= lick.start and lick.end <= p.end for p in speech.utterance.pauses)
        assert during(speech, "tongue_out", lick.start, lick.end).max() > 0.9


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("words", ["You are coming home", "It is raining", "Now"])
def test_a_question_differs_from_a_statement(words, seed):
    def on_last_word(ending, channel):
        performance = performed(words + ending, seed=seed)
        last = performance.utterance.words[-1]
        return during(performance, channel, last.start, last.end).mean()

    assert on_last_word("?", "head_pitch") > on_last_word(".", "head_pitch") + 1
    assert on_last_word("?", "frontalis_inner") > on_last_word(".", "frontalis_inner") + 0.15


def test_a_hesitation_looks_up_or_down_and_comes_back():
    directions = set()
    for seed in range(8):
        performance = performed("I wanted to say ... errr ... nothing.", seed=seed)
        filler, last = word(performance, "errr"), word(performance, "nothing")
        pitch = during(performance, "gaze_pitch", filler.start, filler.end)
        assert np.abs(pitch).min() >= 8
        assert np.ptp(pitch) == 0
        assert off_the_listener(performance, last.start + 0.05, last.end) < ON_THE_LISTENER_DEG
        directions.add(np.sign(pitch[0]))
    assert directions == {-1, 1}


def test_the_thinking_threshold_is_a_setting():
    text = "It was [pause 0.8] blue. [pause 2] Yes."
    assert len(events(performed(text), "word_search")) == 1
    assert events(performed(text, style=Style(thinking_pause=1)), "word_search") == []


def test_mandarin_does_not_nod_at_every_tone():
    performance = performed(
        "今天天气很好，我们一起去公园散步吧。妈妈说晚上要包饺子，爸爸已经买好了白菜。" * 3
    )
    assert 0 < len(events(performance, "pitch_peak")) / performance.duration * 60 <= 18


def test_a_seed_changes_the_gestures_and_never_the_lips():
    text = PROSE + " *Really* :-) I *mean* it, *truly*."
    first, again, other = (perform(text, Settings(seed=seed)).channels for seed in (5, 5, 6))
    assert all(np.array_equal(first[name], again[name]) for name in first)
    assert all(np.array_equal(first[name], other[name]) for name in [*MOUTH, "levator_nasi_left"])
    assert all(not np.allclose(first[name], other[name]) for name in (*HEAD, *GAZE, "blink_left"))


def test_changing_the_blinks_leaves_the_nods():
    usual, more = performed(PROSE), performed(PROSE, style=Style(blinks=2))
    assert len(events(more, "blink")) > 1.4 * len(events(usual, "blink"))
    assert np.array_equal(usual.channels["head_pitch"], more.channels["head_pitch"])


def test_the_lips_style_moves_only_the_mouth():
    channels = performed("[sad] Is it ... *you* [nod] [wink] [blink] ;-) ?", style="lips").channels
    moving = {name for name, values in channels.items() if values.any()}
    assert "jaw_open" in moving
    assert moving <= set(MOUTH)


def test_the_styles_grow_from_calm_to_cartoon():
    for channel in "head_pitch", "frontalis_inner", "jaw_open":
        sizes = [
            performed(PROSE, style=s).channels[channel].std()
            for s in ("calm", "natural", "lively", "cartoon")
        ]
        assert sizes == sorted(set(sizes))


@pytest.mark.parametrize(
    ("mark", "channel", "turns"), [("[nod]", "head_pitch", 2), ("[shake]", "head_yaw", 3)]
)
def test_asked_gestures_swing(mark, channel, turns):
    added = (
        performed(f"Well then {mark} so be it").channels[channel]
        - performed("Well then so be it").channels[channel]
    )
    assert np.sum(np.diff((np.abs(added) > 2.5) * 1) == 1) >= turns
