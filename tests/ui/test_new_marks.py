"""A new mark takes only its row and its acting. This adds five to a copy of the package."""

import json
import shutil

import pytest

from tests.support import ROOT, python

ROWS = """
    _gesture("pout"),
    _mood("wistful"),
    MarkSpec(
        "gasp", "[gasp]", Button("Timing", "Gasp", "[gasp 0.4s]", "Gasp in silence"),
        argument="seconds", seconds=0.8,
    ),
    MarkSpec("wince", "[wince]", Button("Timing", "Wince", "[wince]", ""), "wistful", seconds=1.2),
    MarkSpec("sigh", "[sigh]", Button("Sound", "Sigh", "[sigh]", "Sigh aloud"), sound="hɑː"),
"""
FUNCTIONS = """
def _pout(context, timed):
    time = timed.middle
    yield Gesture("pout", time - 0.2, time, time + 0.4, time + 0.7, {"mentalis": 0.8})

def _gasp(context, timed):
    yield Gesture("gasp", timed.start, timed.middle, timed.middle, timed.end, {"mentalis": 0.8})

ACTING |= {"pout": _pout, "gasp": _gasp}
"""
EXPRESSION = 'EXPRESSIONS["wistful"] = {"mentalis": 0.8}'
PROBE = """
import json, bpy, facetalk_addon as facetalk
facetalk.register()
from facetalk_addon.ui.marks.ops import GROUPS

found = {}
for name in "plain", "pout", "wistful", "gasp", "wince", "sigh":
    panel = bpy.context.scene.facetalk
    panel.text = "So it "
    buttons = [b for group in GROUPS.values() for b in group if b.label.lower() == name]
    for button in buttons:
        bpy.ops.facetalk.insert_mark(mark=button.text)
    acted = facetalk.perform(panel.text + "goes on", facetalk.Settings(voice="espeak"))
    words = acted.utterance.words
    found[name] = {
        "groups": [button.group for button in buttons],
        "words": [timed.word.text for timed in words],
        "phones": [phone.ipa for phone in words[2].phones],
        "loudness": acted.utterance.loudness[round(100 * (words[2].end - 0.06))],
        "gap": words[2].start - words[1].end,
        "events": [gesture.name or gesture.kind for gesture in acted.gestures],
        "chin": acted.channels["mentalis"].max(),
    }
try:
    facetalk.perform("So [gassp] it goes")
except facetalk.InputError as error:
    found["hint"] = str(error)
print("found", json.dumps(found))
"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    package = tmp_path_factory.mktemp("marks") / "facetalk_addon"
    shutil.copytree(ROOT / "facetalk_addon", package)
    table = package / "script/marks.py"
    rows = table.read_text(encoding="utf-8").replace("\nMARKS = (", f"\nMARKS = ({ROWS}")
    table.write_text(rows, encoding="utf-8")
    for name, code in ("marked_gestures.py", FUNCTIONS), ("emotion/expressions.py", EXPRESSION):
        with (package / "motion/acting" / name).open("a") as file:
            file.write(code)
    lines = python(PROBE, cwd=package.parent).splitlines()  # Blender may log, too.
    return json.loads(next(line[6:] for line in lines if line.startswith("found ")))


@pytest.mark.parametrize(
    ("name", "group", "seconds", "event"),
    [
        ("pout", "Gesture", 0, "pout"),
        ("wistful", "Mood", 0, "wistful"),
        ("gasp", "Timing", 0.4, "gasp"),
        ("wince", "Timing", 1.2, "wistful"),
    ],
)
def test_a_new_mark_has_a_button_takes_its_time_and_is_acted(found, name, group, seconds, event):
    marked = found[name]
    assert marked["groups"] == [group]
    assert marked["words"] == ["So", "it", "goes", "on"]
    assert marked["gap"] == pytest.approx(seconds, abs=0.1)
    assert event in marked["events"]
    assert "word_search" not in marked["events"]
    assert marked["chin"] > 0.5 > found["plain"]["chin"]


def test_a_new_mark_with_a_sound_is_voiced(found):
    marked = found["sigh"]
    assert marked["words"] == ["So", "it", "[sigh]", "goes", "on"]
    assert [phone[0] for phone in marked["phones"]] == ["h", "ɑ"]
    assert marked["loudness"] > -35


def test_a_near_miss_of_a_new_mark_is_corrected(found):
    assert "Did you mean [gasp 0.8], in seconds?" in found["hint"]
