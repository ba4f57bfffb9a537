import re
import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon import FaceTalkWarning, InputError
from facetalk_addon.script.parse import parse
from facetalk_addon.script.script import Ending


def phrases(text, **options):
    script = parse(text, **options)
    return [(" ".join(script.words[i].text for i in p.words), p.ending) for p in script.phrases]


def marks(text):
    return [(mark.kind, mark.place, dict(mark.blend), mark.seconds) for mark in parse(text).marks]


def test_punctuation_and_lines_make_phrases():
    assert phrases('Well, "go"! Why?!\r\nRoses are red\nviolets... blue') == [
        ("Well", Ending.COMMA),
        ("go", Ending.EXCLAMATION),
        ("Why", Ending.QUESTION),
        ("Roses are red", Ending.LINE),
        ("violets", Ending.HESITATION),
        ("blue", Ending.STATEMENT),
    ]


def test_joined_lines_still_break_at_a_blank_line():
    assert [words for words, _ in phrases("one\ntwo\n\nthree", join_lines=True)] == [
        "one two",
        "three",
    ]


@pytest.mark.parametrize(
    ("text", "language"),
    [("Τι κάνεις;", "el"), ("你好吗？", "zh"), ("كيف حالك؟", "ar"), ("Як справи, її?", "uk")],
)
def test_the_writing_system_gives_the_language_and_its_question_mark(text, language):
    script = parse(text)
    assert script.words[0].delivery.language == language
    assert script.phrases[-1].ending is Ending.QUESTION


def test_a_foreign_word_gets_its_own_voice_unless_the_language_was_chosen():
    assert [w.delivery.language for w in parse("I do love 北京").words] == ["en"] * 3 + ["zh"] * 2
    with pytest.raises(InputError, match="cannot read Chinese characters"):
        parse("I do love 北京", language="en")


@pytest.mark.parametrize(
    ("face", "emotion"),
    [
        *zip(
            [
                ":-)",
                ":-(",
                ";-)",
                ">:-<",
                ":-o",
                ":-|",
                "D-:",
                ":)",
                ":(",
                ";)",
                ">:<",
                ":o",
                ":|",
                "D:",
            ],
            ["happy", "sad", "kidding", "angry", "surprised", "disgusted", "afraid"] * 2,
            strict=True,
        ),
        ("😢", "sad"),
        ("☺️", "happy"),
    ],
)
def test_emoticons_are_marks_and_are_not_spoken(face, emotion):
    assert marks(f"So there {face}") == [("emoticon", 2, {emotion: 1}, 0)]
    assert phrases(f"So there {face}") == [("So there", Ending.STATEMENT)]


def test_moods_holds_pauses_and_gestures():
    assert marks(r"[sad 0.5] a \:(250 b [Joy + surprised] [pause 0,8] c [nod] [neutral] d:)") == [
        ("mood", 0, {"sad": 0.5}, 0),
        ("hold", 1, {"angry": 1}, 0.25),
        ("mood", 2, {"happy": 1, "surprised": 1}, 0),
        ("pause", 2, {}, 0.8),
        ("nod", 3, {}, 0),
        ("mood", 3, {}, 0),
        ("emoticon", 4, {"happy": 1}, 0),
    ]


@pytest.mark.parametrize("tag", ['<expression="joy">', "<expression type='happy'>"])
def test_a_span_gives_the_mood_back(tag):
    found = marks(f"[sad] a {tag}b</expression> c")
    assert [(place, blend) for _, place, blend, _ in found] == [
        (0, {"sad": 1}),
        (1, {"happy": 1}),
        (2, {"sad": 1}),
    ]


def test_a_direction_that_is_no_mark_is_spoken_with_a_warning():
    with pytest.warns(FaceTalkWarning, match=r"Did you mean \[happy\]"):
        assert phrases("[very happy] Hi") == [("very happy Hi", Ending.STATEMENT)]


def test_asterisks_stress_words():
    assert [w.delivery.emphasis for w in parse("a *big deal*, no").words] == [0, 1, 1, 0]
    with pytest.warns(FaceTalkWarning, match=r"column 3.*\*big\*"):
        parse("a *big deal")


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("at 10:30", "10:30"),
        ("see http://x.org/a:-)b now", "http://x.org/a:-)b"),
        ("(see b:) now", "b"),
        ("3*4 and 5*6", "3*4"),
        ("a < b", "<"),
        ("their [sic] coming", "sic"),
        ("he [no] longer", "no"),
        ("drive D: is full", "D"),
    ],
)
def test_what_only_looks_like_a_mark_stays_text(text, kept):
    script = parse(text)
    assert script.marks == ()
    assert kept in [word.text for word in script.words if not word.delivery.emphasis]


@pytest.mark.parametrize(
    ("text", "language", "fills"),
    [("errr", "en", True), ("Um", "en", True), ("err", "en", False), ("äh", "de", True),
     ("um", "de", False), ("er", "de", False), ("euh", "fr", True), ("eu", "fr", False)],
)  # fmt: skip
def test_each_language_has_its_own_fillers(text, language, fills):
    assert parse(text, language=language).words[0].filler is fills


@pytest.mark.parametrize(
    ("text", "where", "remedy"),
    [
        ("Hi.\nI am [hapy] now", "Line 2, column 6", "[happy]"),
        ("[sad+suprised 0.5] a", "Line 1, column 1", "[sad+surprised 0.5]"),
        ("a [wnik]", "Line 1, column 3", "[wink]"),
        ("a [happy b", "Line 1, column 3", "[happy]"),
        ("a [happy 7]", "Line 1, column 3", "from 0 to 1"),
        ("a [puase 1]", "Line 1, column 3", "[pause 0.8]"),
        ("a [pause 9999s]", "Line 1, column 3", "too long"),
        ("a [pause 500]", "Line 1, column 3", "500ms"),
        ("[sad]a[/sad]", "Line 1, column 7", "[neutral]"),
        ('a <expression="joy">b', "Line 1, column 3", "</expression>"),
        ('a <expression="jyo">b</expression>', "Line 1, column 3", "'joy'"),
        ('<expresion="joy">b', "Line 1, column 1", '<expression="joy">'),
        ("a</expression>", "Line 1, column 2", "closes nothing"),
    ],
)
def test_a_near_miss_is_told_with_its_place_and_spelling(text, where, remedy):
    with pytest.raises(InputError, match=f"{where}: .*{re.escape(remedy)}"):
        parse(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "empty"),
        ("... ?!", "nothing to say"),
        (":-) [nod]", "nothing to say"),
        ("日本語です", "kanji"),
    ],
)
def test_unsayable_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


PIECES = [
    *"[]<>*\\:;-().,?!$€/\n\"'&+=  a好\x01",
    *"happy pause expression 1 30 Dr <speak> </speak>".split(),
]


@given(
    st.lists(st.sampled_from(PIECES)).map("".join) | st.text(), st.sampled_from([None, "de", "zh"])
)
def test_any_text_is_a_sound_script_or_a_clear_error(text, language):
    with warnings.catch_warnings(action="ignore", category=FaceTalkWarning):
        try:
            script = parse(text, language=language)
        except InputError:
            return
    assert [i for phrase in script.phrases for i in phrase.words] == list(range(len(script.words)))
    assert all(0 <= mark.place <= len(script.words) for mark in script.marks)
    assert not any(re.search(r"[\x00-\x1f\[\]]", word.spoken) for word in script.words)
