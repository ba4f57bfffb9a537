import os
import shutil
import sys
import warnings

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from facetalk_addon import InputError, export, perform
from facetalk_addon.formats.audio.read_audio import read_recording
from tests.support import facetalk, ffmpeg, lag, needs_sound, performed, starts

TEXT = "Maybe Bob bumped into my purple map."


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    path = tmp_path_factory.mktemp("source") / "line.wav"
    export(performed(TEXT), path)
    return path


def likeness(recording, source):
    ours, theirs = (each.clear.samples * 1.0 for each in (recording, read_recording(source)))
    assert abs(lag(ours, theirs)) <= 1
    count = min(len(ours), len(theirs))
    return abs(np.corrcoef(ours[:count], theirs[:count])[0, 1])


@pytest.mark.parametrize(
    "options",
    [
        *(
            f"-f wav -c:a pcm_{kind}"
            for kind in ("u8", "s24le", "s32le", "f32le", "f64le", "mulaw")
        ),
        *(f"-f wav -ar {rate}" for rate in (8000, 44100, 192000)),
        "-f wav -rf64 always",
        "-f mp3 -q:a 2",
        "-f ogg",
        "-f opus",
        "-f flac",
        "-f aiff",
        "-f flac -seekable 0",
        "-f wav -seekable 0",
    ],
)
def test_any_format_is_read_by_its_content(tmp_path, source, options):
    ffmpeg("-i", source, *options.split(), path := tmp_path / "第一 take.wav")
    recording = read_recording(path)
    assert recording.audio.duration == pytest.approx(performed(TEXT).duration, abs=0.03)
    assert likeness(recording, source) > 0.93


SPREADS = {
    "left": lambda x, noise: [x, 0 * x],
    "out of phase": lambda x, noise: [x, -x],
    "louder hiss beside it": lambda x, noise: [noise, x],
    "centre of 5.1": lambda x, noise: [noise / 9, noise / 9, x, 0 * x, 0 * x, 0 * x],
    "one side, then the other": lambda x, noise: [
        x * (np.arange(len(x)) // 25000 % 2 == n) for n in (0, 1)
    ],
    "very quiet": lambda x, noise: [x * 1e-5],
    "off centre, with rumble": lambda x, noise: [x + 0.3 + 0.5 * np.sin(np.arange(len(x)) / 150)],
    "with a broken sample": lambda x, noise: [np.r_[np.nan, np.inf, x[2:]]],
}


@pytest.mark.parametrize("spread", SPREADS)
def test_the_voice_is_found_however_it_is_spread(tmp_path, source, spread):
    sound, rate = soundfile.read(source)
    channels = SPREADS[spread](sound, np.random.default_rng(0).normal(0, 0.2, len(sound)))
    soundfile.write(tmp_path / "a.wav", np.transpose(channels), rate, "FLOAT")
    assert likeness(read_recording(tmp_path / "a.wav"), source) > 0.97


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_name_need_not_be_utf_8(tmp_path, source):
    path = shutil.copy(source, tmp_path / os.fsdecode(b"caf\xe9.wav"))
    assert facetalk("animate", TEXT, "--audio", path, "-o", tmp_path / "a.blend").returncode == 0


def test_a_clipped_take_aligns(tmp_path, source):
    sound, rate = soundfile.read(source)
    soundfile.write(tmp_path / "a.wav", np.clip(20 * sound, -1, 1), rate)
    found = starts(perform(TEXT, audio=tmp_path / "a.wav"))
    assert found == pytest.approx(starts(perform(TEXT, audio=source)), abs=0.06)


def test_a_recording_is_written_back_untouched(tmp_path, source):
    export(perform(TEXT, audio=source), tmp_path / "a.wav")
    assert (tmp_path / "a.wav").read_bytes() == source.read_bytes()


@pytest.mark.parametrize("suffix", ["wav", "mp3", "ogg", "opus", "flac", "aiff", "m4a"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, source, suffix):
    ffmpeg("-i", source, path := tmp_path / f"a.{suffix}")
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match="cut short"):
        read_recording(path)


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg"])
def test_damage_anywhere_is_read_or_refused(tmp_path, source, suffix):
    ffmpeg("-i", source, "-t", 0.6, path := tmp_path / f"a.{suffix}")
    whole = path.read_bytes()

    @settings(max_examples=60)
    @given(st.integers(0, 90), st.binary(min_size=1, max_size=4), st.integers(0, 2 * len(whole)))
    def check(place, noise, length):
        path.write_bytes((whole[:place] + noise + whole[place + len(noise) :])[:length])
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                assert read_recording(path).clear.duration >= 0.05
        except InputError as error:
            assert path.name in str(error)

    check()


@pytest.mark.slow
@needs_sound
@pytest.mark.parametrize(
    "options", ["a.m4a", "-f lavfi -i color=s=32x32:d=1 a.mp4", "-q:a 2 -write_xing 0 a.mp3"]
)
def test_the_command_has_blender_decode_the_rest(tmp_path, source, options):
    *how, name = options.split()
    ffmpeg("-i", source, *how, path := tmp_path / f"录音 {name}")
    done = facetalk("animate", TEXT, "--audio", path, "-o", tmp_path / "a.wav")
    assert (done.returncode, done.stdout) == (0, "")
    ours, theirs = (read_recording(file).clear for file in (tmp_path / "a.wav", source))
    # With no header to say so, an MP3 keeps its encoder's delay.
    assert abs(lag(ours.samples, theirs.samples)) <= (900 if "mp3" in name else 1)
    assert ours.duration == pytest.approx(theirs.duration, abs=0.12)


@needs_sound
def test_a_video_with_no_sound_is_refused(tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=s=32x32:d=1", tmp_path / "a.mp4")
    done = facetalk("animate", "--audio", tmp_path / "a.mp4", "-o", tmp_path / "a.json")
    assert (done.returncode, "video with sound" in done.stderr) == (2, True)


def test_the_recording_is_never_overwritten(source):
    before = source.read_bytes()
    assert "also an input" in facetalk("animate", "--audio", source, "-o", source).stderr
    with pytest.raises(InputError, match="the recording itself"):
        export(perform(TEXT, audio=source), source)
    assert source.read_bytes() == before
