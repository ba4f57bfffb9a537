"""Conversations and idling, as curves and sound."""

import json
from itertools import pairwise

import numpy as np
import pytest

from facetalk_addon import FaceTalkWarning, Role, Settings, export, perform
from facetalk_addon.motion.channels import HEAD, JAW
from tests.support import ROOT, during, events, performed

SCENE = (ROOT / "sample_scenes" / "dialogue.txt").read_text(encoding="utf-8")
STORY = "ANNA: We went north. It rained all day. The car broke down. We walked home.\nBEN: Oh dear."


def turns(acted):
    return acted.company.turns


def nods(whole):
    return [nod for nod in events(whole.people["BEN"], "nod") if nod.start < turns(whole)[0].end]


def hertz(acted):
    return np.median(acted.utterance.pitch[acted.utterance.pitch > 0])


def longest_stillness_s(acted):
    """For which the head keeps within half a degree, and eyes, lids and brows hardly move."""
    names = (*HEAD, "gaze_yaw", "gaze_pitch", "blink_left", "frontalis_inner")
    moves = np.array([acted.channels[n] * (5 if n in names[-2:] else 1) for n in names]).T[::5]
    start, longest = 0, 0
    for now in range(len(moves)):
        while np.ptp(moves[start : now + 1], axis=0).max() > 0.5:
            start += 1
        longest = max(longest, now - start)
    return longest / 20


def test_each_person_speaks_their_own_turns_in_their_own_voice():
    whole = performed(SCENE)
    anna, ben = whole.people.values()
    assert [turn.speaker for turn in turns(whole)] == ["ANNA", "BEN"] * 3
    assert hertz(anna) > 1.5 * hertz(ben)
    assert np.abs(anna.utterance.audio.samples - whole.utterance.audio.samples).max() > 5000
    mix = anna.utterance.audio.samples + ben.utterance.audio.samples
    assert np.abs(mix - whole.utterance.audio.samples).max() <= 1
    gaps = [b.start - a.end for a, b in pairwise(turns(whole))]
    assert 0.2 < min(gaps) < max(gaps) - 0.05 < 0.55
    for turn in turns(whole):
        for name, own in whole.people.items():
            jaw = during(own, JAW, turn.start + 0.4, turn.end - 0.4)
            assert (jaw.std() > 0.07) == (name == turn.speaker)


def test_a_role_has_its_own_voice_rate_and_style():
    cast = [Role("ben", voice="espeak:f2", style="lips"), Role("Anna", rate=1.5)]
    usual, changed = performed(STORY), perform(STORY, Settings(cast=cast))
    assert hertz(changed.people["BEN"]) > 1.5 * hertz(usual.people["BEN"])
    assert not changed.people["BEN"].channels["head_pitch"].any()
    assert turns(changed)[0].end < 0.85 * turns(usual)[0].end
    names = "Anna Maria Sara Lena Ben Carl Dan Ed".split()
    words = perform("".join(f"{name}: Hi.\n" for name in names)).utterance.words
    assert len({(timed.word.delivery.voice, timed.word.delivery.pitch) for timed in words}) == 8


@pytest.mark.parametrize("seed", range(4))
def test_a_listener_watches_blinks_nods_and_never_freezes(seed):
    whole = performed(STORY, seed=seed)
    ben, story = whole.people["BEN"], turns(whole)[0]
    assert nods(whole)
    for nod in nods(whole):
        assert min(abs(nod.start + 0.15 - phrase.end) for phrase in story.phrases) < 0.3
        assert np.ptp(during(ben, "head_pitch", nod.start, nod.end)) > 1.5
    assert (np.abs(during(ben, "gaze_yaw", 0, story.end)) < 1.5).mean() > 0.7
    assert any(blink.end < story.end for blink in events(ben, "blink"))
    assert not events(ben, "word_search")
    assert max(map(longest_stillness_s, performed(SCENE, seed=seed).people.values())) < 2


@pytest.mark.parametrize("seed", range(4))
def test_a_turn_is_handed_over_eye_to_eye(seed):
    whole = performed(SCENE, seed=seed)
    for turn in turns(whole)[:-1]:
        assert any(
            g.start < turn.end < g.end for g in events(whole.people[turn.speaker], "handover")
        )
        for own in whole.people.values():
            assert np.abs(during(own, "gaze_yaw", turn.end - 0.4, turn.end)).max() < 1.5


def test_emotion_is_mirrored_faintly_and_stays_out_of_the_others_voice():
    plain, glad = performed(STORY), performed(STORY.replace("We went", "[happy] We went"))
    smiles = [during(own, "zygomaticus_left", 2, 4).mean() for own in glad.people.values()]
    assert 0.15 * smiles[0] < smiles[1] < 0.5 * smiles[0]
    assert hertz(glad.people["BEN"]) == pytest.approx(hertz(plain.people["BEN"]), rel=0.03)
    angry = performed(STORY.replace("We went", "[angry] We went"))
    assert not nods(angry)


def test_a_mood_relaxes_while_its_owner_listens_and_then_returns():
    whole = performed(f"BEN: [happy] Hi.\n{STORY} It is a pity.")
    first, story, last = turns(whole)
    smile = [
        during(whole, "zygomaticus_left", t - 0.1, t).max()
        for t in (first.end, story.end - 1, last.end)
    ]
    assert smile[1] < 0.5 * min(smile[0], smile[2])


def test_three_people_look_at_whoever_is_addressed_or_speaks():
    whole = perform(
        "ANNA: Cy, tell us what you saw down by the river.\nBEN: He saw nothing.\n"
        "CY (to Anna): I saw a heron, and it was very tall.\nBEN: No."
    )

    def watched(name, time):
        return [who for start, who in whole.people[name].attention if start <= time][-1]

    call, _, answer, _ = turns(whole)
    assert [watched(name, call.start + 0.6) for name in whole.people] == ["CY", "ANNA", "ANNA"]
    assert [watched(name, answer.start + 0.6) for name in whole.people] == ["CY", "CY", "ANNA"]
    assert (watched("ANNA", call.end), watched("CY", answer.end)) == ("BEN", "BEN")


def test_webvtt_voices_speak_on_their_cues():
    cues = [("01.000", "03.000", "<v Anna>[sad] It is"), ("03.000", "04.000", "late.")]
    cues += [("05.000", "08.000", "<v Ben>So go.</v>\n<v anna>No.")]
    whole = perform("WEBVTT\n" + "".join(f"\n00:{a} --> 00:{b}\n{t}\n" for a, b, t in cues))
    said = {n: [w.word.text for w in own.utterance.words] for n, own in whole.people.items()}
    assert said == {"Anna": ["It", "is", "late", "No"], "Ben": ["So", "go"]}
    assert [turn.start for turn in turns(whole)[:2]] == pytest.approx([1, 5], abs=0.002)
    assert not events(whole.people["Ben"], "emotion")


def test_a_recording_of_both_is_parted_by_its_transcript(tmp_path):
    export(spoken := performed(SCENE), tmp_path / "both.wav")
    heard = perform(SCENE, audio=tmp_path / "both.wav")
    assert [turn.speaker for turn in turns(heard)] == ["ANNA", "BEN"] * 3
    for theirs, ours in zip(turns(spoken), turns(heard), strict=True):
        assert (ours.start, ours.end) == pytest.approx((theirs.start, theirs.end), abs=0.25)


def test_files_hold_everybody_or_say_whom(tmp_path):
    whole = performed(STORY)
    for suffix in "json", "srt":
        export(whole, tmp_path / f"a.{suffix}")
    result = json.loads((tmp_path / "a.json").read_bytes())
    assert (result["words"][-1]["speaker"], list(result["speakers"])) == ("BEN", ["ANNA", "BEN"])
    assert list(perform((tmp_path / "a.srt").read_text()).people) == ["ANNA", "BEN"]
    with pytest.warns(FaceTalkWarning, match="has ANNA's"):
        export(whole, tmp_path / "a.csv")
    alone = performed(STORY, speaker="Ben")
    assert alone.channels[JAW] == pytest.approx(
        result["speakers"]["BEN"]["channels"][JAW], abs=1e-4
    )


@pytest.mark.parametrize("seed", range(3))
def test_idling_is_alive_and_silent(seed):
    acted = performed("[idle 60]", seed=seed)
    assert (acted.frame_count, acted.utterance.audio.samples.any()) == (1441, False)
    assert 12 <= len(events(acted, "blink")) <= 25
    assert len(events(acted, "look_away")) >= 7
    assert longest_stillness_s(acted) < 2.5
    assert acted.channels[JAW].max() < 0.06
    assert max(abs(x[n]) for x in acted.channels.values() for n in (0, -1)) < 0.01
