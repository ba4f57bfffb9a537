"""Each stored format, against files that a release wrote. Never regenerate those files."""

import json
import shutil
from dataclasses import dataclass, replace

import bpy
import numpy as np
import pytest

from facetalk_addon import (
    Correction,
    Link,
    Mapping,
    Role,
    Settings,
    Style,
    export,
    lines,
    mapping_of,
    perform,
    read_landmarks,
    remove_line,
    set_mapping,
    speak,
    write_landmarks,
)
from facetalk_addon.batch.jobs import fingerprints, ledger
from facetalk_addon.batch.jobs.job import File, Job
from facetalk_addon.blender.data import line_store
from facetalk_addon.blender.skin import form_store, muscle_mesh
from facetalk_addon.blender.skin import skin_store as skin_record
from facetalk_addon.face.head.mesh import ASSETS, reference_head
from facetalk_addon.formats.documents import mapping_json, result_json, style_json
from facetalk_addon.formats.registry import ReadOptions
from facetalk_addon.stored_keys import StoredKeys
from scripts.head.save import save_head
from tests.blender.puppets import mesh
from tests.faps import stream
from tests.support import ROOT, needs_sound

STORED = ROOT / "tests" / "stored"
RESULT = "result_1.json"
STYLE = Style(lips=0.9, head=0.5, brows=1.5, eyes=0.7, blinks=1.1, emotion=0.6, thinking_pause=0.8)


def opened(file, name):
    bpy.ops.wm.open_mainfile(filepath=str(STORED / file))
    return bpy.data.objects[name]


def key_paths(value, path=""):
    """Return the path to every key in parsed JSON, with a list's items taken together."""
    if isinstance(value, dict):
        return {path}.union(*(key_paths(each, f"{path}/{key}") for key, each in value.items()))
    if isinstance(value, list):
        return {path}.union(*(key_paths(each, path) for each in value))
    return {path}


@dataclass
class Renamed:
    name: str
    loudness: float = 1.0


def test_a_renamed_field_keeps_its_stored_key():
    keys = StoredKeys(Renamed, "gain name", gain="loudness")
    assert list(keys.to_plain(Renamed("a", 2)).items()) == [("gain", 2), ("name", "a")]
    assert keys.from_plain({"name": "a", "gain": 2}) == Renamed("a", 2)
    assert keys.from_plain({"name": "a"}) == Renamed("a", 1)
    with pytest.raises(TypeError, match="no stored key 'loudness'"):
        keys.from_plain({"name": "a", "loudness": 2})


@pytest.mark.parametrize("keys", ["name", "name gain", "name loudness gain"])
def test_keys_that_do_not_match_the_fields_are_refused(keys):
    with pytest.raises(TypeError, match="Renamed's fields and stored keys differ"):
        StoredKeys(Renamed, keys)


def test_a_stored_dialogue_opens_whole():
    (line,) = lines(opened("dialogue_3.blend", "Left"))
    (other,) = lines(bpy.data.objects["Right"])
    anna = Role("ANNA", voice="espeak:female", language="en-us", rate=1.25, pitch=-1)
    assert line.settings == Settings(
        language="en",
        voice="espeak:male",
        rate=1.5,
        pitch=2,
        style=STYLE,
        seed=7,
        voice_mood=True,
        corrections=[Correction("Hi", say="high", start=0.01, end=0.02)],
        cast=[
            replace(anna, style=Style(head=2), character="Left"),
            Role("BEN", style="calm", character="Right"),
        ],
    )
    assert (line.text, line.start_frame, line.end_frame) == ("ANNA: Hi.\nBEN: Bye.", 5, 47)
    assert (line.locked, list(line.takes), len(line.earlier)) == (("lips",), ["eyes"], 1)
    assert (line.role, other.role) == ("ANNA", "BEN")
    assert line.dialogue == other.dialogue != ""
    assert line.words[0][0] == line.markers[0][0] == "Hi"
    jaw = line.curves[0].control
    assert (jaw.name, jaw.index, jaw.group, jaw.owner) == ("jawOpen", 0, "Jaw", "keys:Left")
    links = Link("jawOpen", "shape", "jawOpen", 0.9), Link("eyeBlink", "shape", "eyeBlinkLeft")
    assert mapping_of(bpy.data.objects["Left"]) == Mapping(links, "Ours", 3)


def test_lines_and_their_mapping_are_written_as_they_were_stored():
    thing = opened("dialogue_3.blend", "Left")
    stored = thing["facetalk_lines"], thing["facetalk_mapping"]
    kept, mapping = lines(thing), mapping_of(thing)
    line_store.store(thing, [replace(kept[0], text="Changed")])
    set_mapping(thing, None)
    assert '"Changed"' in thing["facetalk_lines"]
    line_store.store(thing, kept)
    set_mapping(thing, mapping)
    assert (thing["facetalk_lines"], thing["facetalk_mapping"]) == stored


@needs_sound
def test_a_new_line_and_its_playback_have_the_stored_keys():
    old = opened("dialogue_3.blend", "Left")
    stored, settings = json.loads(old["facetalk_lines"]), lines(old)[0].settings
    playback = json.loads(bpy.context.scene["facetalk_playback"])
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene, thing = bpy.context.scene, mesh("Left", ["jawOpen"])
    scene.frame_end = 10
    scene.sequence_editor_clear()
    line = speak(thing, "ANNA: Hi.\nBEN: Bye.", replace(settings, speaker="ANNA"))
    assert key_paths(json.loads(thing["facetalk_lines"])) == key_paths(stored) - {
        "/lines/takes/eyes"
    }
    playback["changed"] |= {"frame_end": [10, line.end_frame], "has_editor": [False, True]}
    assert json.loads(scene["facetalk_playback"]) == playback


def test_stored_playback_goes_back_with_the_last_line():
    thing = opened("dialogue_3.blend", "Left")
    assert bpy.context.scene.frame_end == 47
    remove_line(thing, lines(thing)[0])  # The other person's goes with it.
    scene = bpy.context.scene
    assert (scene.frame_end, scene.sync_mode, scene.use_audio_scrub) == (10, "NONE", False)


def test_a_skin_and_its_muscles_are_written_as_they_were_stored():
    """To the letter: a bake is out of date once the muscles' text differs."""
    rig = opened("skin_1.blend", "Head")
    data = bpy.data.objects["Head Muscles"].data
    skin, its_muscles = skin_record.read(rig), muscle_mesh.read(rig)
    stored = rig.pop("facetalk_skin"), data.pop("facetalk_muscles")
    skin_record.write(rig, skin)
    muscle_mesh.write(rig, its_muscles)
    assert (rig["facetalk_skin"], data["facetalk_muscles"]) == stored


def test_a_form_is_written_as_it_was_stored():
    rig = opened("rigged_1.blend", "Suzanne Rig")
    stored, form = rig.data["facetalk_form"].to_dict(), form_store.read(rig)
    del rig.data["facetalk_form"]
    form_store.write(rig, form)
    assert rig.data["facetalk_form"].to_dict() == stored


def test_a_head_and_its_zones_have_the_stored_names(rig):
    speak(rig, stream({3: 100, 39: 150}, {3: 200, 39: 200}, {39: 50}))
    zones = {"fap_39_puff_l_cheek", "fap_40_puff_r_cheek"}
    shapes = {key.name for keys in bpy.data.shape_keys for key in keys.key_blocks}
    assert dict(rig.data.items()) == {"facetalk_head": 1, "facetalk_zones": 1}
    assert {name for name in rig.keys() if name.startswith("fap_")} == zones  # noqa: SIM118
    assert {name for name in shapes if name.startswith("fap_")} == zones


@pytest.mark.parametrize(
    ("name", "read", "write"),
    [
        ("style_1.json", style_json.read_style, style_json.write_style),
        ("mapping_1.json", mapping_json.read_mapping, mapping_json.write_mapping),
        ("landmarks_1.json", read_landmarks, write_landmarks),
    ],
)
def test_a_file_is_written_as_it_was_stored(name, read, write, tmp_path):
    write(read(STORED / name), tmp_path / name)
    assert json.loads((tmp_path / name).read_text()) == json.loads((STORED / name).read_text())


def test_a_link_writes_each_key_that_is_not_as_usual():
    plain = {"source": "jawOpen", "kind": "property", "target": "location"}
    plain |= {"gain": 0.5, "owner": "object:Jaw", "index": 2}
    link = Link("jawOpen", "property", "location", gain=0.5, owner="object:Jaw", index=2)
    assert json.loads(mapping_json.to_json(Mapping([link])))["links"] == [plain]


def test_a_result_has_the_stored_keys(tmp_path):
    settings = Settings(voice="espeak:male", rate=2.5)
    export(perform("ANNA: [happy] Hi.\nBEN: No. [nod]", settings), tmp_path / "new.json")
    new, stored = (json.loads(p.read_bytes()) for p in (tmp_path / "new.json", STORED / RESULT))
    assert key_paths(new) == key_paths(stored)


def test_a_stored_result_opens_whole():
    text = (STORED / RESULT).read_text(encoding="utf-8")
    found, stored = result_json.read(text, ReadOptions()), json.loads(text)
    assert {name: list(values) for name, values in found.channels.items()} == stored["channels"]
    assert [phone.ipa for phone in found.timing.phones] == ["h", "aɪ", "n", "oʊ"]
    assert [word.text for word in found.timing.words] == ["Hi", "No"]
    assert [event.kind for event in found.events] == [each["kind"] for each in stored["events"]]
    assert (found.rate, found.fps) == (100, 24)


def test_a_batch_state_is_written_as_it_was_stored(tmp_path):
    folder = shutil.copytree(STORED / "batch_1", tmp_path / "out")
    state = ledger.Ledger(folder)
    (folder / ledger.STATE).unlink()
    state.save()
    stored = (STORED / "batch_1" / ".facetalk-state").read_text()
    assert (folder / ".facetalk-state").read_text() == stored


def test_a_job_has_the_fingerprint_that_the_release_gave_it(monkeypatch):
    monkeypatch.setattr(
        fingerprints, "version", lambda: "0.1.0"
    )  # Another version runs every job again.
    options = {"text": "Hi", "voice": "espeak:male", "audio": None, "character": None}
    options |= {"size": (64, 48), "style": File(str(STORED / "style_1.json"), ("", ""))}
    assert fingerprints.JobInputs(lambda _: []).fingerprint(Job("hi", options)) == (
        "0d75c6c937d9aeb5f6f02bab92d4492b2bb508b379d631bf27c9e5772a97d9ac"
    )


def test_with_two_downloaded_voices_the_fingerprint_is_the_releases_too(monkeypatch, tmp_path):
    monkeypatch.setattr(fingerprints, "version", lambda: "0.1.0")
    monkeypatch.setenv("FACETALK_VOICES", str(tmp_path))
    for name in "en_US-a-low", "en_US-b-low":
        (tmp_path / f"{name}.onnx").write_text(name)
        (tmp_path / f"{name}.onnx.json").write_text(f'{{"{name}": 1}}')
    job = Job("hi", {"text": "Hi", "voice": None, "audio": None, "character": None})
    assert fingerprints.JobInputs(lambda _: []).fingerprint(job) == (
        "1fedb51cccd937eb479da613d938ca4559beb9e7e72241dfb69b956f115e7343"
    )


def test_the_reference_head_is_written_as_it_was_stored(tmp_path):
    save_head(reference_head(), tmp_path / "head.npz")
    with np.load(tmp_path / "head.npz") as new, np.load(ASSETS / "head.npz") as stored:
        assert set(new) == set(stored)
        assert [name for name in stored if not np.array_equal(new[name], stored[name])] == []
