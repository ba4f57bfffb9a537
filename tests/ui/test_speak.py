import time

import bpy
import pytest

import facetalk_addon
from facetalk_addon import InputError, Settings, Style, lines, perform
from facetalk_addon.blender import compat
from facetalk_addon.runtime.background import BackgroundTask
from facetalk_addon.script.parse import parse
from facetalk_addon.ui.marks.ops import BUTTONS
from tests.blender import measure
from tests.support import PROSE, ROOT, performed


def test_in_an_empty_scene_speak_brings_a_head_but_a_refusal_does_not(scene, panel):
    panel.text = "[hapy] Hello."
    with pytest.raises(RuntimeError, match="happy"):
        bpy.ops.facetalk.speak()
    assert not scene.objects
    panel.text = "Hello."
    bpy.ops.facetalk.speak()
    assert [line.text for line in facetalk_addon.lines(panel.character)] == ["Hello."]
    assert scene.camera


def test_a_dropped_recording_follows_the_last_line_and_brings_its_transcript(panel, tmp_path):
    facetalk_addon.export(performed("Pick a map."), tmp_path / "take.wav")
    (tmp_path / "take.TXT").write_text("Pick a map.\n", encoding="utf-16")
    panel.text = "Hello."
    bpy.ops.facetalk.speak()
    with pytest.raises(RuntimeError, match="does not exist"):
        bpy.ops.facetalk.drop_recording(filepath=str(tmp_path / "lost.wav"))
    assert (panel.sound, panel.text) == ("VOICE", "Hello.")
    bpy.ops.facetalk.drop_recording(filepath=str(tmp_path / "take.wav"))
    first, second = facetalk_addon.lines(panel.character)
    assert (second.text, second.start_frame) == ("Pick a map.", first.end_frame + 1)
    assert second.audio.endswith("take.wav")


def test_selecting_another_character_offers_it(scene, panel):
    for _ in range(2):
        bpy.ops.facetalk.add_head()
    assert not bpy.ops.facetalk.use_selected.poll()
    bpy.context.view_layer.objects.active = skin = scene.objects["Head Skin"]
    skin.select_set(True)
    bpy.ops.facetalk.use_selected()
    assert panel.character == scene.objects["Head"]


def test_a_new_script_is_a_dialogue_that_plays(scene, panel):
    bpy.ops.facetalk.edit_script()
    bpy.ops.facetalk.speak()
    assert [facetalk_addon.lines(scene.objects[n])[0].role for n in ("Anna", "Ben")] == [
        "ANNA",
        "BEN",
    ]


def test_add_a_head_type_and_speak(scene, panel):
    bpy.ops.facetalk.add_head()
    panel.text, panel.start_frame, panel.voice = "Hello there.", 30, "espeak:female"
    assert bpy.ops.facetalk.speak() == {"FINISHED"}
    assert measure.keys(panel.character)['["jaw_open"]', 0][0][0] == scene.frame_current == 30
    assert [compat.strip_span(s)[0] for s in compat.all_strips(scene)] == [30] * compat.HAS_SOUND


def test_the_head_is_not_hidden_in_the_default_cube(panel):
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.facetalk.add_head()
    assert panel.character.location.x > 2


def test_speaking_is_one_undo_step(panel):
    bpy.ops.facetalk.add_head()
    panel.text = "Hello there."
    bpy.ops.ed.undo_push()
    bpy.ops.facetalk.speak("EXEC_DEFAULT", True)
    assert measure.keys(panel.character)
    bpy.ops.ed.undo()
    assert (measure.keys(bpy.data.objects["Head"]), compat.all_strips(bpy.context.scene)) == (
        {},
        [],
    )


def test_a_new_take_changes_the_head_and_not_the_jaw(panel):
    bpy.ops.facetalk.add_head()
    panel.source, panel.block = "BLOCK", bpy.data.texts.new("Speech")
    panel.block.from_string("Hello there.\nHow are you?")
    bpy.ops.facetalk.speak()
    first = measure.keys(panel.character)
    bpy.ops.facetalk.new_take()
    second, nod = measure.keys(panel.character), ('pose.bones["head"].rotation_euler', 0)
    assert (panel.seed, len(lines(panel.character))) == (1, 1)
    assert first['["jaw_open"]', 0] == second['["jaw_open"]', 0]
    assert first[nod] != second[nod]


def test_a_line_comes_back_into_the_panel_and_is_removed(panel):
    bpy.ops.facetalk.add_head()
    panel.text = "Hello."
    bpy.ops.facetalk.speak()
    panel.text, panel.start_frame = "", 99
    (line,) = lines(panel.character)
    bpy.ops.facetalk.edit_line(line=line.id)
    assert (panel.text, panel.start_frame) == ("Hello.", 1)
    bpy.ops.facetalk.remove_line(line=line.id)
    assert lines(panel.character) == []


def test_bad_text_is_reported_and_nothing_changes(panel):
    bpy.ops.facetalk.add_head()
    panel.text = "[hapy] Hello"
    with pytest.raises(RuntimeError, match=r"Did you mean \[happy\]"):
        bpy.ops.facetalk.new_take()
    assert (panel.seed, measure.keys(panel.character)) == (0, {})


def test_every_button_writes_a_mark_that_works(panel):
    for mark in BUTTONS:
        panel.text = "So it goes"
        bpy.ops.facetalk.insert_mark(mark=mark)
        script = parse(panel.text)
        assert [word.text for word in script.words] == ["So", "it", "goes"]
        assert script != parse("So it goes")


def test_a_mood_button_colours_the_sentence_just_typed(panel):
    panel.text = "Hello. I lost it."
    for mark in "[angry]", "[sad]":
        bpy.ops.facetalk.insert_mark(mark=mark)
    assert panel.text == "Hello. [sad] I lost it."


def test_a_mark_goes_in_at_a_text_blocks_cursor(panel):
    panel.source, panel.block = "BLOCK", bpy.data.texts.new("Speech")
    panel.block.from_string("Über alles, ja")
    panel.block.current_character = 10
    for mark in "*", "[nod]", ":-)":
        bpy.ops.facetalk.insert_mark(mark=mark)
    assert panel.block.as_string() == "Über *alles* [nod] :-) , ja"


def test_a_language_picked_by_its_name_is_spoken(panel):
    panel.language = "de: German"
    assert panel.settings().language == "de"


def test_a_style_sets_the_amounts(panel):
    assert panel.style() == Style()
    bpy.ops.facetalk.use_style(name="Lips")
    assert (panel.lips, panel.head, panel.emotion) == (1, 0, 0)


def test_every_setting_and_button_has_a_tooltip(panel):
    own = [p for p in panel.bl_rna.properties if p.identifier not in ("rna_type", "name", "source")]
    buttons = [getattr(bpy.ops.facetalk, name).get_rna_type() for name in dir(bpy.ops.facetalk)]
    assert len(buttons) > 5
    assert all(len(thing.description) > 10 for thing in (*own, *buttons))


def test_the_settings_of_format_1_open(panel):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/stored/line_1.blend"))
    stored = bpy.context.scene.facetalk
    assert (stored.character.name, stored.text, stored.start_frame) == ("Head", "Hello there.", 10)
    assert stored.settings() == Settings(
        language="en-gb", voice="espeak:female", seed=3, style=Style(head=2)
    )


def test_a_background_job_gives_what_the_foreground_does():
    job = BackgroundTask(perform, PROSE, Settings())
    while not job.is_done:
        time.sleep(0.02)
    assert job.progress == (0.9, "Acting")
    assert job.result().gestures == performed(PROSE).gestures
    job.close()


def test_a_background_job_passes_its_error_on():
    job = BackgroundTask(perform, "[hapy] a")
    with pytest.raises(InputError, match="happy"):
        job.result()
    job.close()


def test_the_skin_and_a_muscle_are_set_from_the_panel(scene, panel):
    bpy.ops.facetalk.add_head()
    rig, anatomy, scene.frame_end = panel.character, scene.facetalk_muscle, 2
    assert bpy.ops.facetalk.show_muscles() == {"FINISHED"}
    tubes = bpy.data.objects["Head Muscles"].evaluated_get(bpy.context.evaluated_depsgraph_get())
    assert len(tubes.data.polygons) > 1000
    assert tubes.hide_render
    assert bpy.ops.facetalk.set_skin(mode="baked") == {"FINISHED"}
    anatomy.muscle = "Risorius.L"
    anatomy.strength = 0.5
    assert [m.name for m in facetalk_addon.muscles_of(rig) if m.strength == 0.5] == [
        "Risorius.L",
        "Risorius.R",
    ]
    assert facetalk_addon.skin_of(rig).is_out_of_date
    bpy.ops.facetalk.reset_muscles()
    assert anatomy.strength == 1
    assert not facetalk_addon.skin_of(rig).is_out_of_date
