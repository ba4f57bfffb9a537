"""Other tools' timing, read and written."""

import itertools
import json
import re

import numpy as np
import pytest
import srt
from lxml import etree
from praatio import textgrid as praat

from facetalk_addon import (
    Correction,
    FaceTalkWarning,
    InputError,
    Settings,
    export,
    perform,
    read_script,
)
from facetalk_addon.errors import collect_warnings
from facetalk_addon.motion.channels import JAW, SEAL
from facetalk_addon.script.script import Ending
from facetalk_addon.speech.phonetics.ipa import articulations
from tests.formats import samples
from tests.support import PROSE, events, frames_of, performed, shared, take

LINE = 'Maybe Bob’s "plump" sheep, R&D < 5, are hired for war? Fine!'


def edges(performance):
    return np.array([(p.start, p.end) for p in performance.utterance.phones])


def sounds(performance):
    return " ".join(p.ipa for p in performance.utterance.phones)


def real(name, **settings):
    with collect_warnings():
        return perform(read_script(shared(f"data/formats/{name}")), Settings(**settings))


def again(performance, path, **options):
    export(performance, path)
    return perform(read_script(path), fps=performance.fps, **options)


@pytest.mark.parametrize("text", samples.TIMINGS.values(), ids=samples.TIMINGS)
def test_each_format_keeps_its_times_and_moves_the_mouth_in_silence(text):
    acted = perform(text)
    assert edges(acted) == pytest.approx(np.array([(0.25, 0.375), (0.375, 0.625), (0.625, 0.75)]))
    frames = acted.on_frames()
    assert [frames[SEAL][span].max() for span in frames_of(acted, "mp")] == [1, 1]
    assert (frames[JAW] * (1 - frames[SEAL]))[11] > 0.35
    assert not acted.utterance.audio.samples.any()


def test_every_real_file_moves_the_mouth():
    files = [f for f in shared("data/formats").glob("*/*.*") if f.name != "faps.tsv"]
    files = [f for f in files if f.parent.name not in ("mpeg4_fap", "srt", "webvtt")]
    assert len(files) > 30
    for file in files:
        assert real(f"{file.parent.name}/{file.name}").channels[JAW].max() > 0.2, file


@pytest.mark.parametrize(
    "name", ["mfa_LJ001-0002", "mfa_utf8_ell-005-007", "short_utf8_mary", "long_utf16_mary"]
)
def test_real_textgrids_are_read_as_praatio_reads_them(name):
    grid = praat.openTextgrid(shared(f"data/formats/textgrid/{name}.TextGrid"), False)
    acted = real(f"textgrid/{name}.TextGrid")
    words, phones = (next(t for t in grid.tiers if x in t.name).entries for x in ("word", "phone"))
    assert edges(acted).tolist() == [[p.start, p.end] for p in phones if p.label != "sp"]
    assert [(w.start, w.end, w.word.text) for w in acted.utterance.words] == list(map(tuple, words))


def test_words_with_no_phones_get_some_within_their_times():
    words = real("textgrid/long_elan_newlines_bobby.TextGrid").utterance.words
    assert [w.word.text for w in words] == ["BOBBY", "RIPPED", "THE", "LEDGER"]
    assert (words[1].start, words[1].end) == pytest.approx((0.411565, 0.657688), abs=1e-6)
    assert [p.ipa for p in words[1].phones] == ["ɹ", "ɪ", "p", "t"]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("sh iy0 z", "ʃ i z"),
        ("SH_B AH0_I NG_E", "ʃ ə ŋ"),
        ("S aI N", "ʃ aɪ ŋ"),
        ("r { T", "ɹ æ θ"),
        ("ʃ ˈaː m", "ʃ aː m"),
        ("aa pcl p", "ɑ p"),
    ],
)
def test_the_alphabet_is_told_from_the_labels(labels, expected):
    names = iter(labels.split())
    text = re.sub('"(M|AA1|P)"', lambda _: f'"{next(names)}"', samples.TEXTGRID)
    assert sounds(perform(text)) == expected


def test_tiers_are_told_by_content_if_not_by_name():
    text = samples.TEXTGRID.replace('"words"', '"1"').replace('"phones"', '"2"')
    acted = perform(text)
    assert (sounds(acted), acted.utterance.words[0].word.text) == ("m ɑ p", "mop")


def test_a_phos_pitch_points_and_ratios_are_used():
    acted = perform(
        ";; T=2\n;; F=1.5\n; F=9\n" + samples.PHO.replace("0 120 100 100", "(0,120) (100,100)")
    )
    assert edges(acted)[1].tolist() == [0.75, 1.25]
    assert acted.utterance.pitch[100] == pytest.approx(165)


def test_maryxml_is_timed_by_its_durations_alone():
    acted = real("maryxml/acoustparams_en_GB_poppy.xml")
    assert [(w.word.text, round(w.start, 3)) for w in acted.utterance.words] == [
        ("Hi", 0),
        ("I'm", 0.68),
        ("Poppy", 0.91),
    ]
    assert perform(samples.MARYXML).utterance.phrases[0].ending is Ending.QUESTION
    happy = samples.MARYXML.replace("<t>?", '<emotion type="happy"/><t>?')
    assert [g.name for g in events(perform(happy), "emotion")] == ["happy"]


def test_silent_speech_is_still_acted():
    acted = real("rhubarb/pangrama1.tsv")
    assert len(events(acted, "pitch_peak")) >= 6 and len(events(acted, "blink")) >= 5


def test_one_of_several_voices_can_be_picked():
    text = read_script(shared("data/formats/papagayo_pgo/scared.pgo"))
    with pytest.warns(FaceTalkWarning, match="Ross, Chris"):
        assert len(perform(text).utterance.words) == 32
    first = perform(text, Settings(speaker="chris")).utterance.words[0]
    assert (first.word.text, first.start) == ("Yeah", 64 / 24)
    with pytest.raises(InputError, match="Choose from Ross, Chris"):
        perform(text, Settings(speaker="Bo"))


def test_papagayo_may_have_no_sound_file_and_no_text():
    text = samples.PAPAGAYO.replace("mop.wav", "").replace("\tmop\n", "\t\n")
    assert edges(perform(text)).tolist() == edges(perform(samples.PAPAGAYO)).tolist()


def test_with_its_recording_the_times_are_still_the_files():
    sound = shared("data/languages/el/ucla_ell-005-007.wav")
    text = read_script(shared("data/formats/textgrid/mfa_utf8_ell-005-007.TextGrid"))
    acted = perform(text, audio=sound)
    assert edges(acted).tolist() == edges(perform(text)).tolist()
    assert acted.utterance.audio.samples.any() and acted.utterance.pitch.any()
    with pytest.warns(FaceTalkWarning, match="belong together"):
        perform(";; T=9\n" + samples.PHO, audio=sound)


def test_a_word_from_a_file_can_be_shifted():
    acted = perform(samples.PAPAGAYO, Settings(corrections=(Correction("mop", start=0.1),)))
    assert (acted.utterance.words[0].start, acted.cues) == (0.35, ())


@pytest.mark.parametrize("suffix", [".TextGrid", ".json", ".pho", ".xml"])
def test_what_is_written_reads_back_to_the_millisecond(tmp_path, suffix):
    acted = performed(LINE)
    back = again(acted, tmp_path / f"a{suffix}")
    for times in edges(acted).T:  # A voice's one phone may be two in SAMPA.
        assert np.abs(times[:, None] - edges(back).ravel()).min(axis=1).max() < 0.00051
    assert back.duration == pytest.approx(acted.duration, abs=0.002)

    def closures(performance):
        return [p.start for p in performance.utterance.phones if p.ipa[0] in "pbmf"]

    assert closures(back) == pytest.approx(closures(acted), abs=0.001)
    if suffix != ".pho":
        texts = ([w.word.text for w in each.utterance.words] for each in (acted, back))
        assert next(texts) == next(texts)


@pytest.mark.parametrize(
    ("text", "language"),
    [("你好，我是中国人", "zh"), ("Schöne Grüße, Pferd", "de"), ("Bon vin", "fr")],
)
def test_any_languages_phones_have_sampa(tmp_path, text, language):
    acted = performed(text, language=language)
    back = again(acted, tmp_path / "a.pho")
    assert len(edges(back)) >= len(edges(acted))
    assert all(articulations(phone.ipa) for phone in back.utterance.phones)


def test_independent_readers_take_the_exports(tmp_path):
    acted = performed(PROSE + LINE)
    words = [w.word.text for w in acted.utterance.words]
    for suffix in ".TextGrid", ".srt", ".xml":
        export(acted, tmp_path / f"a{suffix}")
    grid = praat.openTextgrid(tmp_path / "a.TextGrid", False, reportingMode="error")
    assert [entry.label for entry in grid.getTier("words").entries] == words
    assert np.array([e[:2] for e in grid.getTier("phones").entries]) == pytest.approx(
        edges(acted), abs=1e-6
    )
    root = etree.parse(tmp_path / "a.xml").getroot()
    assert [t.text for t in root.iter("{*}t") if len(t)] == words
    total = sum(int(x.get("d") or x.get("duration")) for x in root.iter("{*}ph", "{*}boundary"))
    assert total == round(acted.duration * 1000)
    cues = list(srt.parse((tmp_path / "a.srt").read_text(encoding="utf-8")))
    assert [x.strip(".,?!") for cue in cues for x in cue.content.split()] == [
        x.strip(".") for x in " ".join(words).split()
    ]
    assert cues[0].start.total_seconds() == pytest.approx(acted.utterance.words[0].start, abs=0.001)
    assert all(a.end <= b.start for a, b in itertools.pairwise(cues))
    assert max(len(line) for cue in cues for line in cue.content.split("\n")) <= 42
    assert max(cue.content.count("\n") for cue in cues) == 1


def test_words_stay_text_in_every_export(tmp_path):
    word = '</t>&"a"" --> <b>=1+1'
    result = json.loads(samples.RESULT)
    result["words"][0]["text"] = word + "\x01\ud800"
    acted = perform(json.dumps(result))
    for suffix in ".TextGrid", ".xml", ".json":
        assert again(acted, tmp_path / f"a{suffix}").utterance.words[0].word.text == word
    export(acted, tmp_path / "a.srt")
    (cue,) = srt.parse((tmp_path / "a.srt").read_text(encoding="utf-8"))
    assert cue.content.replace(" ", "") == word.replace(" ", "") + "."


@pytest.mark.parametrize(("suffix", "shut"), [(".dat", "blair_MBP"), (".tsv", "rhubarb_A")])
def test_mouths_are_written_shut_on_closures_and_come_back_the_same(tmp_path, suffix, shut):
    acted = performed(LINE)
    back = again(acted, tmp_path / f"a{suffix}")
    times, names = zip(*back.cues, strict=True)
    shown = np.array(names)[np.searchsorted(times, np.arange(acted.frame_count) / 24 + 0.01) - 1]
    assert all(shut in shown[span] for span in frames_of(acted, "pbm"))
    export(back, tmp_path / f"b{suffix}")
    first, second = ((tmp_path / f"{x}{suffix}").read_text().splitlines() for x in "ab")
    assert first[:-1] == second[:-1] and len(first) > 20


def test_one_charts_mouths_become_the_others(tmp_path):
    export(perform(samples.RHUBARB_XML), tmp_path / "a.dat")
    assert (tmp_path / "a.dat").read_text() == samples.MOHO


def test_our_result_plays_back_exactly(tmp_path):
    sound, words = take("speech/" + next(shared("data/speech").glob("*.wav")).stem)
    for acted, audio in (performed("[sad] " + LINE), None), (perform(words, audio=sound), sound):
        export(again(acted, tmp_path / "a.json", audio=audio), tmp_path / "b.json")
        first, second = (json.loads((tmp_path / f"{x}.json").read_bytes()) for x in "ab")
        assert first | {"voice": 0} == second | {"voice": 0}


def test_at_another_frame_rate_a_results_closures_still_show(tmp_path):
    export(performed(LINE, 60), tmp_path / "a.json")
    back = perform(read_script(tmp_path / "a.json"), fps=24)
    assert min(back.on_frames()[SEAL][span].max() for span in frames_of(back, "pbm")) > 0.99
