"""Dialogues are told from prose, and read."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon import FaceTalkWarning, InputError, Role, Settings, perform
from facetalk_addon.headless.cast_option import parse_roles
from facetalk_addon.script.turns import turns_in
from facetalk_addon.sources import read_source


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ANNA: Hi.\nBEN: Hello.\nANNA: Well?", "ANNA|BEN"),
        ("Anna: Hi.\r\n\r\n  Ben : Hello.\r\nanna:Well?", "Anna|Ben"),
        ("DR. O'NEIL (softly):\nHi.\nNote: it is late.\nGUARD 2:[sad] Yes.", "DR. O'NEIL|GUARD 2"),
        ("小明：你好。\n小红：你好。", "小明|小红"),
        ("ΆΝΝΑ: Γεια.\nJÖRG：Hallo.", "ΆΝΝΑ|JÖRG"),
        ("A: 5 apples.\nB: Why?", "A|B"),
        ("The Kitchen\n\nANNA: Hi.\nBEN: Hello.\nANNA: Well?", "ANNA|BEN"),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\n<v Anna>Hi.\n<v Ben>Hello.", "Anna|Ben"),
        ("WARNING: Do not touch.", ""),
        ("Note: it is late.\nWe must go.\nRemember: the keys.", ""),
        ("At 10:30 we go.\nAt 11:00 we stop.", ""),
        ("http://a.example\nhttp://b.example", ""),
        ("Hello :-)\nGoodbye :(", ""),
        ("Oh no D-: a bug\nOh D-: another", ""),
        ("We have rules.\nONE: No running.\nTWO: No diving.", ""),
        ("<speak>\nANNA: Hi.\nBEN: Hello.\nANNA: Well?</speak>", ""),
    ],
)
def test_a_dialogue_is_told_from_prose(text, names):
    assert "|".join(read_source(text).speakers(Settings())) == names


def test_one_turn_is_a_dialogue_if_the_user_names_that_person():
    said = perform("Anna: Hello.", Settings(speaker="ANNA")).utterance.words
    assert [timed.word.text for timed in said] == ["Hello"]


@pytest.mark.parametrize(
    ("text", "cast", "message"),
    [
        ("ANNA: Hi.\nBEN: Oh [hapy] no.", (), "Line 2, column 9: .*happy"),
        ("ANNA (to Bem): Hi.\nBEN: Oh.\nCY: No.", (), "Line 1: nobody is called 'Bem'"),
        ("ANNA: [nod]\nBEN: ?", (), "Nobody"),
        ("ANNA: Hi.\nBEN: Oh.", [Role("Ann")], "no speaker 'Ann'. Choose from ANNA, BEN"),
        ("ANNA: Hi.\nBEN: Oh.", [Role("Ben", voice="espeak:no+one")], "Unknown voice"),
        ("ANNA: Hi.\nBEN: Oh.", [Role("Ben", style="livly")], "Did you mean 'lively'"),
        ("ANNA: Hi.\nBEN: Oh.", [Role("Ben", rate=9)], "rate is 9"),
        ("".join(f"P{n}: Hi.\n" for n in range(25)), (), "25 people"),
        ("[idle]", (), "how long"),
        ("[idle 3] Hello.", (), "line of its own"),
        ("[idle 99999]", (), "too long"),
    ],
)
def test_what_cannot_be_played_is_refused(text, cast, message):
    with pytest.raises(InputError, match=message):
        perform(text, Settings(cast=cast))


def test_titles_names_and_directions_are_not_said():
    text = "Scene One\nANNA (sad, by the door): Hi <break time='1s'/> you.\nBEN: Oh.\nANNA: So."
    with pytest.warns(FaceTalkWarning, match="title"):
        acted = perform(text)
    words = acted.utterance.words
    assert [timed.word.text for timed in words] == ["Hi", "you", "Oh", "So"]
    assert words[1].start - words[0].end == pytest.approx(1, abs=0.02)
    assert [g.name for g in acted.people["ANNA"].gestures if g.kind == "emotion"] == ["sad"]


def test_the_cast_option():
    given = ["anna: voice=piper:My Voice.onnx, rate=1,2; BEN: Character=Old Rig", "ANNA:style=calm"]
    assert parse_roles(given) == (
        Role("anna", voice="piper:My Voice.onnx", rate=1.2, style="calm"),
        Role("BEN", character="Old Rig"),
    )
    for wrong in "ANNA", "ANNA=espeak:f2", "ANNA: hair=red", "ANNA: rate=fast":
        with pytest.raises(InputError):
            parse_roles([wrong])


@given(st.lists(st.sampled_from(["ANNA", "b", ":", "：", " ", "\n", "(", ")", "1", "Hi", "-"])))
def test_turns_follow_each_other_to_the_end_of_any_text(pieces):
    turns = turns_in(text := "".join(pieces))
    edges = [edge for turn in turns for edge in (turn.start, turn.stop)]
    assert edges == sorted(edges)
    assert edges[-1:] in ([], [len(text)])
    assert all(text[turn.start - 1] in ":：" for turn in turns)
