import json
import os
import subprocess
import wave

import bpy
import numpy as np
import pytest
from PIL import Image

from facetalk_addon import lines, skin_of
from tests.support import decoded_sound, facetalk, lag, needs_sound

LINE = "Ah, Bob."


@pytest.mark.slow
@needs_sound
def test_every_format_at_once_with_sound_and_picture_in_step(tmp_path):
    names = [
        tmp_path / f"my #{{1}} 话.{kind}" for kind in ("mp4", "wav", "json", "csv", "png", "blend")
    ]
    outputs = [part for name in names for part in ("-o", name)]
    done = facetalk(
        "animate",
        LINE,
        "--style",
        "lips",
        "--fps",
        29.97,
        "--start-frame",
        50,
        "--size",
        "161x160",
        *outputs,
    )
    assert (done.returncode, done.stdout) == (0, "")
    assert sorted(tmp_path.iterdir()) == sorted(names)
    video, sound, result, _, sheet, blend = names

    with wave.open(str(sound)) as file:
        rate, samples = file.getframerate(), np.frombuffer(file.readframes(-1), np.int16)
    assert abs(lag(decoded_sound(video, rate), samples)) / rate < 0.005
    probe = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", video]
    streams = json.loads(subprocess.check_output(probe))["streams"]
    assert [float(stream["start_time"]) for stream in streams] == [0, 0]
    assert streams[0]["r_frame_rate"] == "30000/1001"

    raw = ["ffmpeg", "-v", "error", "-i", video, "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    pictures = (
        np.frombuffer(subprocess.check_output(raw), np.uint8).reshape(-1, 160 * 162).astype(float)
    )
    change = np.abs(pictures - pictures[0]).mean(axis=1)
    jaw = json.loads(result.read_bytes())["channels"]["jaw_open"]
    jaw = np.interp(np.arange(len(change)) / 29.97 * 100, np.arange(len(jaw)), jaw)
    assert lag(change - change.mean(), jaw - jaw.mean()) == 0
    assert np.corrcoef(change, jaw)[0, 1] > 0.75  # The lips change the picture too.

    picture = np.asarray(Image.open(sheet))
    assert picture[10:160, 10:160].std() > 15
    assert picture[-400:].std() > 10
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    assert lines(bpy.data.objects["Head"])[0].start_frame == bpy.context.scene.frame_start == 50


@pytest.mark.slow
def test_a_blend_takes_another_line_at_its_own_frame_rate(tmp_path):
    first, second, script = tmp_path / "a.blend", tmp_path / "b.blend", tmp_path / "line.txt"
    script.write_text("Grüß dich!", encoding="utf-16")
    assert facetalk("animate", LINE, "--fps", 50, "-o", first).returncode == 0
    options = ["--character", first, "--script", script, "--language", "de", "--start-frame", 200]
    assert facetalk("animate", *options, "-o", second, "-o", tmp_path / "b.json").returncode == 0
    assert json.loads((tmp_path / "b.json").read_bytes())["fps"] == 50
    assert "50 fps" in facetalk("animate", *options, "--fps", 24, "-o", second).stderr
    bpy.ops.wm.open_mainfile(filepath=str(second))
    assert [line.text for line in lines(bpy.data.objects["Head"])] == [LINE, "Grüß dich!"]


@pytest.mark.slow
def test_with_no_opengl_cycles_renders(tmp_path):
    no_gl = {**os.environ, "__EGL_VENDOR_LIBRARY_FILENAMES": os.devnull, "DISPLAY": ""}
    options = ["animate", "Ah", "--size", "32x32", "-o", tmp_path / "a.png"]
    refused = facetalk(*options, "--engine", "eevee", env=no_gl)
    assert (refused.returncode, "needs OpenGL" in refused.stderr) == (2, True)
    assert facetalk(*options, env=no_gl).returncode == 0
    assert np.asarray(Image.open(tmp_path / "a.png"))[6:38, 6:38].std() > 10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([""], "empty"),
        (["?!"], "nothing to say"),
        ([], "--script"),
        (["Hi", "--voice", "piper:x"], "Unknown voice"),
        (["Hi", "--voice", "piper:x.onnx"], "does not exist"),
        (["Hi", "--voice", "piper"], "--download en"),
        (["Hi", "--voice", "system:nobody"], "Unknown voice"),
        (["--audio", "missing.wav"], "does not exist"),
        (["--audio", "tests"], "Give a sound file"),
        (["--audio", "README.md"], "README.md"),
        (["Hi", "--language", "xx"], "Unknown language"),
        (["日本語です"], "kanji"),
        (["Hi", "--fps", "0"], "fps"),
        (["Hi", "--size", "big"], "1280x720"),
        (["--script", "missing.txt"], "does not exist"),
        (["Hi", "--character", "missing.blend"], "does not exist"),
        (["Hi", "--character", "README.md"], "cannot open"),
        (["Hi", "-o", "missing/a.wav"], "folder does not exist"),
        (["Hi", "-o", "a.avi"], ".mp4"),
    ],
)
@pytest.mark.thorough
def test_bad_input_is_a_short_message_and_changes_nothing(tmp_path, arguments, message):
    (kept := tmp_path / "a.json").write_text("mine")
    done = facetalk("animate", *arguments, "-o", kept, "-o", tmp_path / "new.csv")
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(kept, "mine")]


@pytest.mark.thorough
def test_the_listed_voices_speak(tmp_path):
    ids = [line.split()[0] for line in facetalk("voices").stdout.splitlines()]
    assert {"espeak:de", "espeak:el", "espeak:cmn", "espeak:female"} <= set(ids)
    for voice in ids[::40]:
        assert (
            facetalk("animate", "mama", "--voice", voice, "-o", tmp_path / "a.wav").returncode == 0
        )


@pytest.mark.slow
def test_the_skin_is_baked_after_the_line_is_keyed(tmp_path):
    assert facetalk("animate", "Ah.", "--skin", "baked", "-o", tmp_path / "a.blend").returncode == 0
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    skin = skin_of(bpy.data.objects["Head"])
    assert (skin.mode, skin.is_out_of_date) == ("baked", False)
