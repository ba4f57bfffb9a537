import warnings

import pytest

from facetalk_addon import FaceTalkWarning, InputError, perform
from facetalk_addon.formats.text.decode_text import read_text
from facetalk_addon.script.parse import parse
from facetalk_addon.script.script import Ending
from tests.support import shared

EARLY_MARY = """<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE maryxml SYSTEM "missing/MaryXML.dtd">
<maryxml><speaker gender="female"><phonology><div><phrase>
  <t sampa="'gu:t" accent="l+h*" pos="ADJ">Gut</t> <emotion type="kidding"/>
  <boundary breakindex="4" tone="h-l%"/></phrase>
  <phrase><t sampa="'S2:n" accent="none">schön</t><t pos="$.">?</t></phrase>
</div></phonology></speaker></maryxml>"""


def ssml(inside):
    return parse(f"<speak>{inside}</speak>")


def test_structure_breaks_and_marks():
    script = ssml('<p><s>One\ntwo</s><s>three <break time="750ms"/> four<mark name="m"/>?</s></p>')
    assert [(len(p.words), p.ending) for p in script.phrases] == [
        (2, Ending.STATEMENT),
        (1, Ending.LINE),
        (1, Ending.QUESTION),
    ]
    assert [(m.kind, m.place, m.seconds, m.name) for m in script.marks] == [
        ("pause", 3, 0.75, ""),
        ("bookmark", 4, 0, "m"),
    ]


def test_delivery_nests_and_ends_with_its_tag():
    a, b, c, d = (
        word.delivery
        for word in ssml(
            '<prosody rate="50%" pitch="+2st" volume="-6dB">a <prosody rate="+20%"><emphasis>b'
            '</emphasis></prosody></prosody> <voice gender="female"><lang xml:lang="de-DE">c</lang>'
            "</voice> d"
        ).words
    )
    assert (a.rate, a.pitch, a.volume) == pytest.approx((0.5, 2, 0.501), abs=0.001)
    assert (b.rate, b.emphasis) == (0.6, 0.7)
    assert (c.voice, c.language) == ("espeak:female", "de-de")
    assert (d.rate, d.voice, d.language) == (1, None, "en")


@pytest.mark.parametrize(
    ("inside", "written", "spoken"),
    [
        ('<sub alias="World Wide Web">WWW</sub>', "WWW", "World Wide Web"),
        ('<say-as interpret-as="characters">bb8</say-as>', "bb8", "B B 8"),
        ('<say-as interpret-as="cardinal">1984</say-as>', "1984", "1,984"),
        ('<say-as interpret-as="ordinal">22</say-as>', "22", "22nd"),
        (
            '<say-as interpret-as="date" format="dmy">2.3.1999</say-as>',
            "2.3.1999",
            "March 2nd 19 99",
        ),
        ("R&D", "R&D", "R&D"),
        ("<![CDATA[R&D]]>", "R&D", "R&D"),
        ("caf&eacute;", "café", "café"),
    ],
)
def test_a_word_keeps_its_spelling_and_gets_its_reading(inside, written, spoken):
    assert [(word.text, word.spoken) for word in ssml(inside).words] == [(written, spoken)]


@pytest.mark.parametrize("given", ['ph="ˈmuːvi"', "alphabet='x-sampa' ph='\"mu:vi'"])
def test_a_pronunciation_is_what_the_voice_says(given):
    phones = perform(f"<speak><phoneme {given}>film</phoneme></speak>").utterance.phones
    assert [phone.ipa[0] for phone in phones] == list("muvi")


def test_the_early_maryxml_dialect():
    script = parse(EARLY_MARY, language="de")
    assert [(w.text, w.ipa, w.accent) for w in script.words] == [
        ("Gut", "ˈɡuːt", True),
        ("schön", "ˈʃøːn", False),
    ]
    assert script.words[0].delivery.voice == "espeak:female"
    assert [(mark.blend, mark.place) for mark in script.marks] == [({"kidding": 1}, 1)]
    assert [phrase.ending for phrase in script.phrases] == [Ending.COMMA, Ending.QUESTION]


def test_the_malformed_expression_tag_works_inside_ssml():
    script = ssml('a <expression="joy">b</expression> c >:-< d')
    assert [(m.place, m.blend) for m in script.marks] == [
        (1, {"happy": 1}),
        (2, {}),
        (3, {"angry": 1}),
    ]


def test_an_unknown_tag_warns_once_and_is_spoken():
    with pytest.warns(FaceTalkWarning, match="<emphasys>.*<emphasis>") as caught:
        script = ssml("<emphasys>a</emphasys> <emphasys>b</emphasys>")
    assert len(caught) == 1
    assert [word.text for word in script.words] == ["a", "b"]


@pytest.mark.parametrize(
    ("inside", "message"),
    [
        ("\n a <emphasis>b", "Line 2, column 4: .*Add </emphasis>"),
        ("<prosody>a</prosdy>", "Line 1, column .*Did you mean </prosody>"),
        ('\n<prosody rate="fsat">a</prosody>', 'Line 2, column 1.*"fast"'),
        ('a <break time="soon"/>', "Line 1, column 10.*800ms"),
        ("a\n<s>b</s>\n  [hapy]", r"Line 3, column 3.*\[happy\]"),
    ],
)
def test_faults_are_told_with_their_place(inside, message):
    with pytest.raises(InputError, match=message):
        ssml(inside)


def test_a_loose_tag_needs_no_document_round_it():
    assert [mark.seconds for mark in parse('Wait <break time="1s"/> now').marks] == [1]
    with pytest.raises(InputError, match="Line 1, column 6: <emphasis> is never closed"):
        parse("Wait <emphasis>now")


def test_an_external_entity_is_never_loaded(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("swordfish")
    with pytest.raises(InputError, match="not loaded") as caught:
        parse(f'<!DOCTYPE speak [<!ENTITY x SYSTEM "{secret.as_uri()}">]><speak>a &x;</speak>')
    assert "swordfish" not in str(caught.value)


@pytest.mark.parametrize(
    ("name", "word", "language"),
    [
        ("ssml/greta_en.ssml", "Camille", "en"),
        ("ssml/greta_fr_latin1.ssml", "température", "en"),
        ("ssml/language-switch.ssml", "Boohoo", "es"),
        ("ssml/marytts_de.ssml", "Sprachsynthese", "de"),
        ("ssml/spec-example-1.ssml", "3:45pm", "en"),
        ("maryxml/rawmaryxml_de.xml", "Willkommen", "de"),
        ("maryxml/intonation_de.xml", "Liebe", "de"),
        ("maryxml/intonation_en_US.xml", "Welcome", "en"),
        ("maryxml/acoustparams_en_GB_poppy.xml", "Poppy", "en"),
        ("maryxml/realised_acoustparams_en_US.xml", "Welcome", "en"),
    ],
)
def test_other_tools_files_are_spoken(name, word, language):
    with warnings.catch_warnings(action="ignore", category=FaceTalkWarning):
        text = read_text(shared(f"data/formats/{name}"))
    words = [timed.word for timed in perform(text).utterance.words]
    assert (word, language) in [(each.text, each.delivery.base_language) for each in words]
