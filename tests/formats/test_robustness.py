"""Whatever a file holds, the outcome is a result or our own error, soon."""

import sys

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon import InputError, perform, read_script
from facetalk_addon.errors import collect_warnings
from facetalk_addon.formats.registry import ReadOptions
from facetalk_addon.sources import read_source
from facetalk_addon.speech.imported.labels import Subtitles
from tests.formats import samples
from tests.support import ROOT, python

PIECES = st.sampled_from(
    [*' \t\n"<>{}[](),;:-_#0', "", "1e999", "-1", "nan", "99999999999", "null", "[]", "é", "٣", "²"]
)


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        piece = draw(PIECES | st.just(text[at // 2 : at]))
        text = text[:at] + piece + text[at + draw(st.sampled_from([0, 1, 1, 2, 9, 999])) :]
    return text


@pytest.mark.parametrize("name", samples.ALL)
@settings(max_examples=60)
@given(data=st.data())
def test_a_damaged_file(name, data):
    text = data.draw(damaged(samples.ALL[name]))
    try:
        with collect_warnings():
            found = read_source(text).parse(ReadOptions())
            if found is None or isinstance(found, Subtitles):  # A voice is slow to start.
                return
            acted = perform(text)
    except InputError as error:
        assert len(str(error)) < 300
    else:
        assert all(np.isfinite(values).all() for values in acted.channels.values())


@given(data=st.binary(max_size=40), language=st.sampled_from([None, "el", "zh", "de"]))
def test_any_bytes(tmp_path_factory, data, language):
    file = tmp_path_factory.getbasetemp() / "bytes.txt"
    file.write_bytes(data)
    try:
        with collect_warnings():
            assert read_script(file, language=language).encode() is not None
    except InputError as error:
        assert "bytes.txt" in str(error)


def oversized():
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    return {
        "a.srt": ("1\n9999:00:00,000 --> 9999:00:01,000\nHi\n", "hours is too long"),
        "a.TextGrid": (samples.TEXTGRID.replace("xmax = 1\n", "xmax = 1e9\n"), "hours is too long"),
        "b.TextGrid": (samples.TEXTGRID.replace("size = 4", "size = 4000000000"), "too many"),
        "a.pho": ("_ 10\n" + "a 9000000\n" * 3, "hours is too long"),
        "b.pho": ("_ 1\n" * 1_000_000, "too many lines"),
        "a.dat": (samples.MOHO + "999999999 AI\n", "hours is too long"),
        "a.pgo": (samples.PAPAGAYO.replace("15 MBP", "999999999 MBP"), "hours is too long"),
        "a.tsv": (samples.RHUBARB_TSV + "99999999.00\tX\n", "hours is too long"),
        "a.csv": (samples.TAKE + "9999:00:00:00.000,61,0,0,0,0\n", "hours is too long"),
        "a.json": (
            samples.RESULT.replace('"duration": 1', '"duration": 1e12'),
            "hours is too long",
        ),
        "b.json": ('{"phones": ' + "[" * 100_000, "nested too deeply"),
        "c.json": ('{"phones": [' + "[]," * 15_000_000, "too many"),
        "a.xml": (samples.MARYXML.replace('d="250"', 'd="9e12"'), "hours is too long"),
        "b.xml": ("<speak>" + "<s>" * 150 + "Hi" + "</s>" * 150 + "</speak>", "nested too deeply"),
        "c.xml": ("<speak>" + "<s>" * 100_000 + "Hi", "nested too deeply"),
        "d.xml": ("<speak>" + "<s/>" * 5_000_000 + "Hi</speak>", "too large"),
        "e.xml": (f'<!DOCTYPE speak [<!ENTITY e0 "ha">{laughs}]><speak>&e9;</speak>', "not loaded"),
        "a.txt": ("Many words. " * 4_000_000, "too long"),
        "b.txt": ("[pause 600s] a " * 1000, "hours is too long"),
        "c.txt": ("x" * (65 << 20), "too large"),
    }


@pytest.mark.thorough
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
def test_what_is_oversized_is_refused_within_a_gigabyte(tmp_path):
    wanted = {}
    for name, (text, message) in oversized().items():
        (tmp_path / name).write_text(text, encoding="utf-8")
        wanted[name] = message
    with soundfile.SoundFile(tmp_path / "a.flac", "w", 4000, 1) as file:
        for _ in range(5):
            file.write(np.zeros(3600 * 4000, np.int16))
    wanted["a.flac"] = "hours is too long"
    code = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
from facetalk_addon.cli import main
sys.stderr = sys.stdout
for path in sys.argv[1:]:
    option = "--audio" if path.endswith("flac") else "--script"
    print(main(["animate", option, path, "-o", path + ".wav"]), end="|")
"""
    said = python(code, *(tmp_path / name for name in wanted), cwd=ROOT).split("|")
    for (name, message), output in zip(wanted.items(), said, strict=False):
        assert message in output and output.endswith("\n2"), name
    assert len(said) == len(wanted) + 1
