import sys

import bpy
import numpy as np
import pytest
import soundfile

import facetalk_addon
from facetalk_addon import InputError, export, lines, remove_line, speak
from facetalk_addon.blender import compat
from tests.blender import measure
from tests.support import ROOT, decoded_sound, ffmpeg, frames_of, lag, needs_sound, performed

TEXT = "Hello there. Maybe Bob has my map."
JAW = ('["jaw_open"]', 0)
pytestmark = [needs_sound, pytest.mark.filterwarnings("ignore::DeprecationWarning")]


@pytest.fixture
def take(tmp_path):
    export(performed(TEXT), path := tmp_path / "第一 take.wav")
    return path


def assert_lips_shut_on_time(scene, rig, zero, first=0):
    for frames in (f for f in frames_of(performed(TEXT), "pbm") if f.start >= first):
        gaps = []
        for frame in range(frames.start, frames.stop):
            scene.frame_set(zero + frame)
            gaps.append(measure.lip_gaps(measure.vertices(rig, "skin")).max())
        assert min(gaps) < 1


@pytest.mark.parametrize("suffix", ["wav", "mp3", "m4a"])
def test_a_file_is_keyed_and_packed_in_step(scene, rig, take, tmp_path, suffix):
    ffmpeg("-i", take, file := tmp_path / f"mine.{suffix}")
    line = speak(rig, TEXT, audio=str(file), start_frame=25)
    assert (line.start_frame, line.audio, line.text) == (25, str(file), TEXT)
    file.unlink()
    assert_lips_shut_on_time(scene, rig, 25)
    bpy.ops.sound.mixdown(filepath=str(tmp_path / "mix.wav"), container="WAV", codec="PCM")
    late = lag(decoded_sound(tmp_path / "mix.wav", 16000), decoded_sound(take, 16000))
    assert late == pytest.approx(16000, abs=16)


def test_m4a_is_read_by_a_blender_with_no_aud_module(scene, rig, take, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "aud", None)
    ffmpeg("-i", take, file := tmp_path / "mine.m4a")
    speak(rig, TEXT, audio=file)
    assert_lips_shut_on_time(scene, rig, 1)
    file.write_bytes(b"not a sound" * 99)
    with pytest.raises(InputError, match="not a sound file"):
        speak(rig, audio=file)
    assert (len(bpy.data.scenes), len(bpy.data.sounds)) == (1, 1)


def state(strip):
    return *compat.strip_span(strip), strip.frame_start, strip.channel, strip.mute, strip.volume


def test_a_strip_keeps_its_place_trim_and_channel(scene, rig, take):
    strip = compat.strips(scene).new_sound("Hers", str(take), 5, 100)
    compat.strips(scene).new_sound("Music", str(take), 1, 107)
    trim = round(performed(TEXT).utterance.words[2].start * 24) - 5
    strip.frame_offset_start, strip.mute, strip.volume = trim, True, 0.25
    strip.keyframe_insert("volume", frame=1)
    before, actions = state(strip), len(bpy.data.actions)
    line = speak(rig, "Maybe Bob has my map.", audio=strip)
    assert (line.start_frame, line.strip) == (100 + trim, "Hers")
    assert_lips_shut_on_time(scene, rig, 100, first=trim)
    assert (len(bpy.data.scenes), len(bpy.data.actions)) == (1, actions + 1)
    remove_line(rig, line)
    assert (state(strip), len(compat.all_strips(scene))) == (before, 2)


def test_a_strip_that_was_slid_takes_its_line_along_when_run_again(scene, rig, take):
    strip = compat.strips(scene).new_sound("Hers", str(take), 1, 1)
    speak(rig, TEXT, audio=strip)
    strip.frame_start, strip.name = 301, "Renamed"
    speak(rig, TEXT, audio=strip)
    assert [line.start_frame for line in lines(rig)] == [301]
    assert measure.keys(rig)[JAW][0][0] == 301


def test_a_reused_name_is_another_strip(scene, rig, take):
    for frame in 1, 300:
        strip = compat.strips(scene).new_sound("take", str(take), 1, frame)
        speak(rig, TEXT, audio=strip)
        strip.name = f"At {frame}"
    assert [line.start_frame for line in lines(rig)] == [1, 300]


@pytest.mark.slow
@pytest.mark.parametrize("way", ["files", "files, the later first", "strips", "strips, one by one"])
def test_takes_cut_end_to_end_each_get_a_line(scene, rig, tmp_path, way):
    audio, file = performed("Maybe not").utterance.audio, tmp_path / "a.wav"
    length = round(audio.duration * 24) - 12
    soundfile.write(file, audio.samples[: length * audio.rate // 24], audio.rate)
    frames = [1, 1 + length]
    strips = (compat.strips(scene).new_sound("Take", str(file), 1, frame) for frame in frames)
    if way.startswith("files"):
        for frame in frames[:: 1 if way == "files" else -1]:
            speak(rig, "[happy] Maybe not", audio=file, start_frame=frame)
    else:
        for strip in list(strips) if way == "strips" else strips:
            speak(rig, "[happy] Maybe not", audio=strip)
    assert [line.start_frame for line in lines(rig)] == frames
    assert lines(rig)[0].end_frame == length
    assert max(abs(curve.evaluate(length)) for curve in measure.curves(rig).values()) < 0.2
    for line in lines(rig):
        remove_line(rig, line)
    assert measure.keys(rig) == {}


def test_a_bad_recording_leaves_the_scene_as_it_was(scene, rig, take):
    strip = compat.strips(scene).new_sound("Hers", str(take), 1, 1)
    take.write_bytes(b"not a sound" * 99)
    with pytest.raises(InputError, match="not a sound file"):
        speak(rig, audio=take)
    take.unlink()
    with pytest.raises(InputError, match="Relink"):
        speak(rig, audio=strip)
    with pytest.raises(InputError, match="sound strip of the scene"):
        speak(rig, audio=rig)
    assert (measure.keys(rig), len(compat.all_strips(scene)), len(bpy.data.scenes)) == ({}, 1, 1)


@pytest.fixture
def panel(scene, rig):
    facetalk_addon.register()
    yield scene.facetalk
    facetalk_addon.unregister()


def test_the_panel_shows_what_it_heard_for_correcting(scene, rig, panel, take):
    panel.sound, panel.audio, panel.text = "FILE", str(take), "[sad]"
    assert bpy.ops.facetalk.speak() == {"FINISHED"}
    assert (panel.text, " there. " in (heard := panel.heard)) == ("[sad]", True)
    bpy.ops.facetalk.correct_heard()
    assert (panel.heard, panel.text) == ("", f"[sad] {heard}")
    panel.text = TEXT
    bpy.ops.facetalk.speak()
    assert ([line.text for line in lines(rig)], len(compat.all_strips(scene))) == ([TEXT], 1)
    panel.sound, panel.audio = "VOICE", ""
    bpy.ops.facetalk.edit_line(line=lines(rig)[0].id)
    assert (panel.sound, panel.audio) == ("FILE", str(take))


def test_a_line_whose_file_has_gone_is_retaken_from_its_packed_sound(scene, rig, panel, take):
    line = speak(rig, TEXT, audio=take, start_frame=20)
    take.unlink()
    bpy.ops.facetalk.edit_line(line=line.id)
    assert bpy.ops.facetalk.new_take() == {"FINISHED"}
    ((strip,), (again,)) = compat.all_strips(scene), lines(rig)
    assert (strip.sound.packed_file.size > 0, again.start_frame) == (True, 20)
    assert_lips_shut_on_time(scene, rig, 20)


def test_the_panel_takes_the_only_strip(scene, rig, panel, take):
    panel.sound, panel.text = "STRIP", TEXT
    with pytest.raises(RuntimeError, match="Choose a sound strip"):
        bpy.ops.facetalk.speak()
    compat.strips(scene).new_sound("Hers", str(take), 2, 40)
    bpy.ops.facetalk.speak()
    assert (lines(rig)[0].start_frame, len(compat.all_strips(scene))) == (40, 1)


def test_lines_of_format_2_open(panel):
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "tests/stored/line_2.blend"))
    rig, stored = bpy.data.objects["Head"], bpy.context.scene.facetalk
    assert [(line.text, line.audio[-8:], line.strip) for line in lines(rig)] == [
        ("Hello there.", "take.wav", ""),
        ("Hello there.", "", "Hers"),
    ]
    assert (stored.sound, stored.strip, stored.voice, stored.voice_mood) == (
        "STRIP",
        "Hers",
        "system",
        True,
    )
    assert np.ptp(np.array(measure.keys(rig)[JAW])[:, 1]) > 0.2
    for line in lines(rig):
        remove_line(rig, line)
    assert (measure.keys(rig), [s.name for s in compat.all_strips(bpy.context.scene)]) == (
        {},
        ["Hers"],
    )
