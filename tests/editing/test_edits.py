import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from facetalk_addon.editing import edits, splice, time_warp
from facetalk_addon.editing.edits import Edits
from facetalk_addon.editing.key_arrays import FRAME, VALUE
from facetalk_addon.motion import fit_keys

NONE = np.zeros(0)
seeds = st.integers(0, 10**6)


def fitted(seed, length=80):
    values = np.convolve(np.random.default_rng(seed).random(length + 4), np.ones(5) / 5, "valid")
    return fit_keys.fit([values], [np.full(length, 0.02)])[0]


def words(seed, texts):
    edges = np.cumsum(np.random.default_rng(seed).uniform(0.2, 9, 2 * len(texts))).reshape(-1, 2)
    return [(text, *edge) for text, edge in zip(texts, edges, strict=True)]


@given(seeds, st.sets(st.integers(0, 99), max_size=6), st.sets(st.integers(0, 99), max_size=6))
def test_writing_again_gives_the_curve_that_the_user_left(seed, changed, deleted):
    keys = fitted(seed)
    rows, baseline = edits.merge(keys, Edits(), NONE, stepped=False)
    changed = {n % len(rows) for n in changed}
    rows[list(changed), VALUE] += 0.3
    rows = np.delete(rows, list({n % len(rows) for n in deleted} - changed), axis=0)
    known = np.zeros((0, 3))
    for _ in range(2):
        found = edits.find_edits(rows, baseline, known, stepped=False)
        assert len(found.changed) == len(changed)
        again, baseline = edits.merge(keys, found, NONE, stepped=False)
        again, known = again[np.argsort(again[:, FRAME])], found.deleted
        assert np.array_equal(again[:, :2], rows[:, :2])
        rows = again


@given(seeds, st.text("abc", max_size=8), st.text("abc", max_size=8), st.booleans())
def test_no_edit_is_lost_or_overtaken_however_the_words_change(seed, old, new, fit):
    moving = time_warp.match_words(
        range(150), words(seed, old), range(150), words(seed + 1, new), fit=fit
    )
    frames = np.unique(np.random.default_rng(seed).integers(0, 300, 40)) / 2
    assert np.diff(frames + moving.ordered_shift(frames)).min() >= 0.5
    assert np.diff(moving.move_keys(fitted(seed)).frames).min(initial=1) >= 1


@given(seeds, st.floats(0, 30))
def test_a_word_that_only_moves_takes_its_keys_along_as_one(seed, delay):
    old = words(seed, "abcd")
    new = [(text, start + delay, end + delay) for text, start, end in old[1:]]
    moving = time_warp.match_words(range(100), old, range(130), [("x", 0, 0.1), *new], fit=False)
    shifts = moving.shift(np.linspace(old[1][1], old[3][2] - 0.01, 50))
    assert np.abs(shifts - delay).max() <= 0.501


@given(seeds, st.integers(-5, 85), st.integers(1, 60))
def test_a_splice_changes_nothing_outside_its_frames(seed, first, count):
    old, new, frames = fitted(seed), fitted(seed + 1), np.arange(80)
    values = splice.replace_range(old, new, range(first, first + count), stepped=False).at(frames)[
        0
    ]
    outside = (frames < first) | (frames >= first + count)
    middle = (frames >= first + 4) & (frames < first + count - 4)
    assert np.allclose(values[outside], old.at(frames)[0][outside])
    assert np.allclose(values[middle], new.at(frames)[0][middle])


def test_the_example_in_the_docs():
    def keys(values):
        frames = np.array(list(values))
        return fit_keys.Keys(frames, np.array(list(values.values())), np.zeros(len(frames)))

    old = keys({1: 0, 12: 0.1, 16: 0.6, 22: 0.3, 28: 0})
    rows, baseline = edits.merge(old, Edits(), NONE, stepped=False)
    rows[2, VALUE] = 0.9
    found = edits.find_edits(np.delete(rows, 3, axis=0), baseline, np.zeros((0, 3)), stepped=False)
    assert (found.changed[:, FRAME].tolist(), found.deleted[:, 0].tolist()) == ([16], [16, 22])

    start = [("Pick", 1, 9), ("a", 9, 12)]
    before, after = [*start, ("map", 12, 28)], [*start, ("big", 12, 18), ("map", 18, 34)]
    moved = found.retime(
        time_warp.match_words(range(1, 29), before, range(1, 35), after, fit=False)
    )
    assert (moved.changed[:, FRAME].tolist(), moved.deleted[:, 0].tolist()) == ([22], [22, 28])

    new = keys({1: 0, 14: 0.4, 18: 0.1, 22: 0.5, 29: 0.3, 34: 0})
    rows, baseline = edits.merge(new, moved, NONE, stepped=False)
    assert dict(rows[:, :2].round(3).tolist()) == {1: 0, 14: 0.4, 18: 0.1, 22: 0.9, 34: 0}
    assert baseline[:, 0].tolist() == new.frames.tolist()
