"""A new mark takes only its row and its acting. This adds three to a copy of the package."""

import json
import shutil

import pytest

from tests.support import ROOT, python

ROWS = """
    _gesture("pout"),
    _mood("wistful"),
    MarkSpec(
        "hiccup", "[hiccup]", Button("Sound", "Hiccup", "[hiccup]", "Hiccup here"),
        seconds=1.2, makes_sound=True,
    ),
"""
FUNCTIONS = """
def _pout(context, timed):
    time = timed.middle
    yield Gesture("pout", time - 0.2, time, time + 0.4, time + 0.7, {"mentalis": 0.8})

def _hiccup(context, timed):
    yield Gesture("hiccup", timed.start, timed.middle, timed.middle, timed.end, {"mentalis": 0.8})

ACTING |= {"pout": _pout, "hiccup": _hiccup}
"""
EXPRESSION = 'EXPRESSIONS["wistful"] = {"mentalis": 0.8}'
PROBE = """
import json, bpy, facetalk_addon as facetalk
facetalk.register()
from facetalk_addon.ui.marks.ops import GROUPS

found = {}
for name in "plain", "pout", "wistful", "hiccup":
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
        "gap": words[2].start - words[1].end,
        "events": [gesture.name or gesture.kind for gesture in acted.gestures],
        "chin": acted.channels["mentalis"].max(),
    }
try:
    facetalk.perform("So [hicup] it goes")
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
    ("name", "group", "seconds"),
    [("pout", "Gesture", 0), ("wistful", "Mood", 0), ("hiccup", "Sound", 1.2)],
)
def test_a_new_mark_has_a_button_takes_its_time_and_is_acted(found, name, group, seconds):
    marked = found[name]
    assert marked["groups"] == [group]
    assert marked["words"] == ["So", "it", "goes", "on"]
    assert marked["gap"] == pytest.approx(seconds, abs=0.1)
    assert name in marked["events"]
    assert "word_search" not in marked["events"]
    assert marked["chin"] > 0.5 > found["plain"]["chin"]


def test_a_near_miss_of_a_new_mark_is_corrected(found):
    assert "Did you mean [hiccup]?" in found["hint"]
