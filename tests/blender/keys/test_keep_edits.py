"""Hand edits survive."""

import bpy
import numpy as np
import pytest

from facetalk_addon import (
    Correction,
    FaceTalkWarning,
    InputError,
    Settings,
    discard_edits,
    lines,
    lock_parts,
    move_line,
    redo_line,
    remove_line,
    speak,
)
from facetalk_addon.blender import compat
from facetalk_addon.rigs.controls import PARTS
from tests.blender import measure, puppets
from tests.support import ROOT, performed, word

pytestmark = pytest.mark.filterwarnings("ignore:Kept")
SHORT, LONG = (f"Well, {x}, my father has a large farm, you know?" for x in ("Al", "Alexandra"))
JAW = 'key_blocks["jawOpen"].value'


def curve(path=JAW):
    found = [c for a in bpy.data.actions for c in compat.curves_in(a) if c.data_path == path]
    return found[0] if found else None


def keys():
    return {key.co.x: round(key.co.y, 5) for key in curve().keyframe_points}


def peak(text, name):
    timed = word(performed(text), name)
    inside = (f for f in keys() if timed.start * 24 <= f <= timed.end * 24 + 1)
    return max(inside, key=keys().get)


def key_at(frame):
    return next(key for key in curve().keyframe_points if key.co.x == frame)


def edit():
    """Returns the frames of a moved, an added and a deleted key."""
    moved, deleted = peak(SHORT, "father"), peak(SHORT, "farm")
    if moved + 1 in keys():  # As when one key is dragged onto another.
        curve().keyframe_points.remove(key_at(moved + 1))
    key_at(moved).co_ui = (moved + 1, 0.875)
    added = next(f for f in range(int(peak(SHORT, "large")), 200) if f not in keys())
    curve().keyframe_points.insert(added, 0.75).interpolation = "LINEAR"
    curve().keyframe_points.remove(key_at(deleted))
    return moved + 1, added, deleted


def by_part(rig):
    (line,) = lines(rig)
    found = {part: {} for part in PARTS}
    for control in (each.control for each in line.curves):
        fcurve = measure.curves(rig)[control.path, control.index]
        found[control.part][control] = [fcurve.evaluate(frame) for frame in line.frames]
    return found


@pytest.mark.parametrize("nla", [False, True])
def test_three_edits_follow_their_words_through_a_reopened_file(scene, tmp_path, nla):
    rig, face = puppets.puppet()
    speak(rig, SHORT, nla=nla)
    moved, added, deleted = edit()
    with pytest.warns(FaceTalkWarning, match="Kept 2 keys"):
        speak(rig, LONG)
    shift = 24 * (word(performed(LONG), "father").start - word(performed(SHORT), "father").start)
    assert shift > 8
    edited = {value: frame for frame, value in keys().items() if value in (0.875, 0.75)}
    assert edited == pytest.approx({0.875: moved + shift, 0.75: added + shift}, abs=1)
    assert key_at(edited[0.75]).interpolation == "LINEAR"
    assert puppets.gap_mm(face, int(edited[0.875])) > 20
    assert all(abs(frame - deleted - shift) > 0.99 for frame in keys())
    once = keys()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    rig = bpy.data.objects["Rig"]
    with pytest.warns(FaceTalkWarning, match="Kept 2 keys"):
        redo_line(rig, *lines(rig))
    assert keys() == once
    speak(rig, SHORT)
    assert (keys()[moved], keys()[added], deleted in keys()) == (0.875, 0.75, False)


def test_edits_move_with_the_line_and_can_be_discarded(scene):
    rig, _ = puppets.puppet()
    line = speak(rig, SHORT)
    generated = keys()
    edit()
    edited = keys()
    move_line(rig, line, 101)
    assert keys() == {frame + 100: value for frame, value in edited.items()}
    discard_edits(rig, line, "brows")
    assert 0.875 in keys().values()
    discard_edits(rig, line)
    assert keys() == {frame + 100: value for frame, value in generated.items()}


def test_edits_go_from_plain_keys_into_a_strip(scene):
    rig, _ = puppets.puppet()
    speak(rig, SHORT)
    edit()
    edited = keys()
    speak(rig, SHORT, nla=True)
    assert keys() == edited


def test_a_changed_handle_a_deleted_curve_and_a_modifier_survive(scene):
    rig, face = puppets.puppet()
    speak(rig, SHORT)
    frame = peak(SHORT, "father")
    key_at(frame).handle_right.x += 0.5
    handle = key_at(frame).handle_right[:]
    curve().modifiers.new("NOISE")
    brow = 'key_blocks["browInnerUp"].value'
    compat.active_channelbag(face.data.shape_keys).fcurves.remove(curve(brow))
    for seed in 1, 2:
        line = speak(rig, SHORT, Settings(seed=seed))
        assert (key_at(frame).handle_right[:], len(curve().modifiers)) == (handle, 1)
        assert curve(brow) is None
    discard_edits(rig, line)
    assert len(curve(brow).keyframe_points) > 2


def test_a_locked_curve_is_left_alone(scene):
    rig, _ = puppets.puppet()
    speak(rig, SHORT)
    curve().lock, before = True, keys()
    line = speak(rig, LONG)
    assert keys() == before
    curve().lock = False
    remove_line(rig, line)
    assert curve() is None


def test_edits_survive_renaming_the_key_the_mesh_and_a_bone(scene):
    rig, face = puppets.puppet()
    line = speak(rig, SHORT)
    edit()
    edited, path = keys(), 'key_blocks["Jaw_Open"].value'
    face.data.shape_keys.key_blocks["jawOpen"].name = "Jaw_Open"
    face.name, rig.data.bones["Head"].name = "Skin", "my:head"
    redo_line(rig, line)
    assert {key.co.x: round(key.co.y, 5) for key in curve(path).keyframe_points} == edited
    remove_line(rig, line, discard_edits=True)
    assert not bpy.data.actions


def test_an_edit_beyond_a_shortened_line_does_not_freeze_the_face(scene):
    rig, face = puppets.puppet()
    speak(rig, SHORT)
    edit()
    line = speak(rig, "No.")
    assert {0.875, 0.75} < set(keys().values())
    assert puppets.gap_mm(face, 200) == pytest.approx(0, abs=0.01)
    remove_line(rig, line, discard_edits=True)
    assert not bpy.data.actions


@pytest.mark.parametrize("part", ["brows", "eyes", "head"])
def test_one_part_is_redone_and_keeps_its_take(rig, part):
    line = speak(rig, LONG)
    before = by_part(rig)
    redo_line(rig, line, parts=part, new_take=True)
    after = by_part(rig)
    assert [name for name in PARTS if after[name] != before[name]] == [part]
    redo_line(rig, line)
    assert by_part(rig)[part] == after[part]


def test_a_range_is_redone(rig):
    line = speak(rig, LONG)
    before = by_part(rig)
    redo_line(rig, line, settings=Settings(style="cartoon", seed=4), frames=(40, 70))
    curves = ((c, x) for part in by_part(rig).values() for c, x in part.items())
    changes = np.array([np.subtract(x, before[c.part].get(c, 0)) for c, x in curves])
    assert np.sum(np.abs(changes[:, 39:70]).max(axis=1) > 0.01) > 10
    assert np.abs(np.delete(changes, range(39, 70), axis=1)).max() < 1e-4
    with pytest.raises(InputError, match="within the line"):
        redo_line(rig, line, frames=(500, 600))


def test_a_locked_part_stays_and_follows_its_words(rig):
    line = lock_parts(rig, speak(rig, SHORT), ["head", "brows"])
    before = by_part(rig)
    speak(rig, SHORT, Settings(seed=5))
    after = by_part(rig)
    assert [name for name in PARTS[1:] if after[name] == before[name]] == ["brows", "head"]
    line = speak(rig, LONG, Settings(seed=6))
    for control, values in by_part(rig)["head"].items():
        assert values[-40:] == pytest.approx(before["head"][control][-40:], abs=0.02)
    with pytest.raises(InputError, match="not locked"):
        redo_line(rig, line, parts="head")
    with pytest.raises(InputError, match="no part"):
        lock_parts(rig, line, "ears")


def test_the_mouth_follows_a_corrected_word(rig):
    def seals():
        curve = measure.curves(rig).get(('["orbicularis_oris_seal"]', 0))
        return [key.co.x for key in curve.keyframe_points if key.co.y > 0.99] if curve else []

    line = speak(rig, "Say Siobhan, then.", Settings(corrections=[Correction("siobhan", "/ʃɔːn/")]))
    assert seals() == []
    redo_line(rig, line, settings=Settings(corrections=[Correction("Siobhan", "Shabon")]))
    early = seals()[0]
    late = Settings(corrections=[Correction("Siobhan", "Shabon", start=0.25, end=0.25)])
    redo_line(rig, line, settings=late)
    assert seals()[0] - early == pytest.approx(6, abs=1)
    assert lines(rig)[0].settings == late


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_line_tells_edits_from_its_own_keys(version):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / f"tests/stored/line_{version}.blend"))
    rig = bpy.data.objects["Head"]
    line = lines(rig)[0]
    measure.curves(rig)['["jaw_open"]', 0].keyframe_points[2].co_ui.y = 0.875
    with pytest.raises(InputError, match="Speak it once more"):
        redo_line(rig, line)
    move_line(rig, line, 501)
    with pytest.warns(FaceTalkWarning, match="Kept 1 key "):
        speak(rig, "Something else.", start_frame=501)
