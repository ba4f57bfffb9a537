"""Every row of the table of marks parses, has its button, and is acted."""

from dataclasses import replace
from typing import get_args

import numpy as np
import pytest

from facetalk_addon import Settings
from facetalk_addon.motion.animate_face import animate_face
from facetalk_addon.script.marks import MARKS, SPEC_OF_KIND, SPELLINGS, MarkKind
from facetalk_addon.script.parse import parse
from tests.support import performed

WRITTEN = [spec for spec in MARKS if spec.spellings]


def first_spelling(spec):
    return spec.spellings.split()[0]


def test_every_kind_has_a_row_and_no_two_rows_share_a_spelling():
    assert set(get_args(MarkKind)) == SPEC_OF_KIND.keys() - {None}
    assert len(SPELLINGS) == sum(len(spec.spellings.split()) for spec in MARKS)


@pytest.mark.parametrize("spec", WRITTEN, ids=first_spelling)
def test_every_spelling_parses_as_its_row_says(spec):
    blend = {spec.emotion: 1} if spec.emotion else {}
    for spelling in spec.spellings.split():
        script = parse(f"Well, {spelling} so it goes.")
        (mark,) = script.marks
        assert (mark.kind, mark.blend, mark.seconds) == (spec.kind, blend, spec.seconds), spelling
        assert (mark.spec.takes_time, mark.spec.is_acted) == (spec.takes_time, spec.is_acted)
        assert len(script.words) == (5 if spec.sound else 4)


@pytest.mark.parametrize("spec", WRITTEN, ids=first_spelling)
def test_every_row_has_a_button_that_writes_it(spec):
    if spec.kind == "hold" and not spec.button:  # One button stands for all the holds.
        spec = next(other for other in MARKS if other.kind == "hold")
    (mark,) = parse(f"Well, {spec.button.text} so it goes.").marks
    assert (mark.kind, list(mark.blend)) == (spec.kind, spec.emotion.split())


@pytest.mark.parametrize("spec", [spec for spec in WRITTEN if spec.is_acted], ids=first_spelling)
def test_every_acted_row_is_an_event_and_moves_the_face(spec):
    is_neutral = spec.kind == "mood" and not spec.emotion  # It shows only as the end of a mood.
    text = f"{'[sad]' if is_neutral else ''} Well now {first_spelling(spec)} so it goes on."
    marked = performed(text)
    unmarked = replace(marked.utterance, marks=marked.utterance.marks[:-1])
    plain = animate_face(unmarked, Settings(), 24)
    if not is_neutral:
        added = [gesture for gesture in marked.gestures if gesture not in plain.gestures]
        assert (spec.emotion or spec.kind) in [gesture.name or gesture.kind for gesture in added]
    assert max(np.abs(x - plain.channels[name]).max() for name, x in marked.channels.items()) > 0.2
