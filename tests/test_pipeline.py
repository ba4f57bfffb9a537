"""The three calls, and how a source's kind is decided."""

import pickle
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon import InputError, Settings, export, perform, read_script
from facetalk_addon.formats import registry
from facetalk_addon.pipeline import act, speech_of
from facetalk_addon.sources import read_source
from facetalk_addon.speech.imported.labels import Timing
from facetalk_addon.speech.utterance import Phone
from tests.formats import samples
from tests.support import PROSE, performed

TYPED = [
    "The train runs 9:15 -> 10:40 on weekdays.",
    "The train runs\n9:15 -> 10:40\non weekdays.",
    "9:15 -> 10:40\nThat is the fast train.",
    "10:40 --> 9:15 is the wrong way round.",
    "00:00:01,500 --> 00:00:03,000 is how SubRip writes times.",
    "1:23.4 -> 1:22.9\nThat lap was faster.",
    "WebVTT",
    "WEBVTT is a format.\nIt is for subtitles.",
    "Lipsync version two is out today!",
    "Lipsync version 2\nis out today!",
    "MohoSwitch1 is its first line.\n2 more follow.",
    'Praat writes "ooTextFile" and "TextGrid" on lines 1 and 2.',
    "Timecode, JawOpen and so on are its columns.",
    "Timecode, JawOpen\n52 columns in all.",
    '{"name": "Bob"} is JSON.',
    "{phones and channels}",
    "Al 25\nBo 30\nCy 41\nDi 17",
    "Room 101\nFloor 3\nGate 22\nRow 15\nSeat 40",
    "The fuses take\n2.5 A\n3.1 A\nand no more.",
    "Fill in the blank:\n_ 100\nIs it over or under?",
    "0 1 " * 35,
    "A 10\nB 20\nC 30\nD 40",
    "no 10\nor 20\nor 30\nor 40",
    "I 100",
    "1.5 A",
    "a 1 2 3",
]


@pytest.mark.parametrize("text", TYPED)
def test_text_that_only_resembles_a_file_is_spoken(tmp_path, text):
    (tmp_path / "line.txt").write_text(text, encoding="utf-8")
    assert read_script(tmp_path / "line.txt") == text
    spoken = perform(text, Settings(style="lips")).utterance
    assert spoken.audio.samples.any() and spoken.words[0].start < 1
    assert spoken.words[0].word.text.strip("{}\"'") in text


@given(
    st.lists(st.sampled_from([*" ".join(TYPED).split(), *" ".join(samples.ALL.values()).split()]))
)
def test_no_single_line_that_begins_with_a_word_is_taken_for_a_file(words):
    assert read_source(" ".join(["Say", *words])).format is None


@pytest.mark.parametrize("text", ["0:02 -> 0:03\nHello", "; hi\nh 60\n@ 80\nl 60\n@U 120"])
def test_loosely_written_timing_is_known_by_its_content(text):
    assert len(perform(text).utterance.phones) == 4


@pytest.mark.parametrize(
    "text", [PROSE, "We met at 10:30 -> lunch.", "The timecode is wrong.", "0 1 1 2 3 5 8 13"]
)
def test_prose_is_a_script(text):
    assert read_source(text).format is None


def test_a_moho_file_with_no_header_is_refused_and_does_not_lose_its_first_mouth(tmp_path):
    (tmp_path / "a.dat").write_text("1 MBP\n5 AI\n9 rest\n")
    with pytest.raises(InputError, match="should be MohoSwitch1"):
        read_script(tmp_path / "a.dat")


@pytest.mark.parametrize(
    ("name", "text", "start"),
    [("a.srt", "1:02 -> 1:03\nHello\n", 62), ("a.pho", "S 60\nI 80\nN 60\nU 120\n", 0)],
)
def test_an_extension_settles_what_the_content_leaves_open(tmp_path, name, text, start):
    (tmp_path / name).write_text(text)
    stored = str(read_script(tmp_path / name))  # As a line or a Text block keeps it.
    assert read_source(text).format is None
    assert read_source(stored).text == text
    phones = perform(stored).utterance.phones
    assert len(phones) == 4 and phones[0].start == pytest.approx(start, abs=0.1)


@pytest.mark.parametrize("suffix", [s for each in registry.FORMATS for s in each.reads])
@pytest.mark.parametrize(
    "text", ["", "Chapter 1 begins", "{1", "1\n2\n3\n", "<a b=1>", "WEBVTT\n", "Timecode,JawOpen\n"]
)
def test_data_that_is_not_in_its_extensions_format_is_not_read_aloud(tmp_path, suffix, text):
    (path := tmp_path / f"a{suffix}").write_text(text)
    with pytest.raises(InputError, match="is not in the"):
        read_script(path)


@pytest.mark.parametrize(
    "text", ["[happy] Pick a map.", "ANNA: Hi.\nBEN: Yes?", "[idle 2]", *samples.ALL.values()]
)
def test_stored_speech_is_acted_again_with_no_voice(monkeypatch, text):
    settings = Settings(seed=3, style="lively")
    wanted = perform(text, settings)
    stored = pickle.dumps(speech_of(read_source(text), replace(settings, seed=0)))
    monkeypatch.setattr(sys, "executable", "")  # No child process can start now.
    again = act(pickle.loads(stored), settings)
    assert again.channels.keys() == wanted.channels.keys()
    assert all(np.array_equal(x, wanted.channels[name]) for name, x in again.channels.items())


def test_a_format_is_one_module_and_one_row(monkeypatch, tmp_path):
    def write(performance, path):
        rows = (f"{p.ipa} {p.start} {p.end}\n" for p in performance.utterance.phones)
        path.write_text("#lab\n" + "".join(rows), encoding="utf-8")

    def read(text, options):
        rows = map(str.split, text.splitlines()[1:])
        return Timing([Phone(ipa, float(start), float(end)) for ipa, start, end in rows])

    row = registry.Format("Labels", "lab", (".lab",), ".lab", r"\A#lab\n", ("phones",))
    module = SimpleNamespace(read=read, write=write)
    monkeypatch.setitem(sys.modules, f"{registry.__package__}.lab", module)
    monkeypatch.setattr(registry, "FORMATS", (*registry.FORMATS, row))
    monkeypatch.setitem(registry.WRITERS, ".lab", row)
    export(first := performed("Pick a map."), tmp_path / "a.lab")
    back = perform(read_script(tmp_path / "a.lab"))
    assert [p.start for p in back.utterance.phones] == [p.start for p in first.utterance.phones]
