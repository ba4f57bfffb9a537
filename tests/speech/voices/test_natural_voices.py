import hashlib
import json
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from facetalk_addon import (
    FaceTalkError,
    InputError,
    Settings,
    download_voice,
    export,
    list_voices,
    perform,
)
from facetalk_addon.motion.channels import SEAL
from facetalk_addon.speech.voices.piper import voice_files
from facetalk_addon.speech.voices.system import system_engine
from tests.support import events, facetalk, frames_of, performed, word

TEXT = "Maybe Bob, my brother, paid $5 for the map of the bay. [pause 1] Perhaps *not*?"


@pytest.fixture(params=["piper", "system"])
def voice(request):
    if request.param == "system" and not system_engine.system_voices():
        pytest.skip("this system has no voices")
    return request.getfixturevalue("neural") if request.param == "piper" else "system"


def test_a_natural_voice_says_every_word_with_its_closures_on_time(voice, tmp_path):
    said = perform(TEXT, Settings(voice=voice))
    assert [w.word.text for w in said.utterance.words] == [
        w.word.text for w in performed(TEXT).utterance.words
    ]
    assert word(said, "Perhaps").start - word(said, "bay").end == pytest.approx(1, abs=0.01)
    assert len(events(said, "question")) == 1
    level = said.utterance.loudness
    for phone in (p for p in said.utterance.phones if p.ipa in "pb"):
        first, last = round(phone.start * 100), round(phone.end * 100)
        assert level[max(0, first - 1) : last + 1].min() < level[first - 12 : last + 12].max() - 8
    export(said, tmp_path / "a.wav")
    seal = said.on_frames()[SEAL]
    for frames in frames_of(perform(TEXT, audio=tmp_path / "a.wav"), "pbm"):
        assert seal[frames].max() > 0.95


def test_a_natural_voice_takes_a_rate_and_a_pitch(voice):
    usual, changed = (
        perform("The weather is really lovely today.", Settings(voice=voice, **more)).utterance
        for more in ({}, {"rate": 1.5, "pitch": 3})
    )
    lengths = [u.phones[-1].end - u.phones[0].start for u in (usual, changed)]
    assert 1.2 < lengths[0] / lengths[1] < 1.8
    hertz = [np.median(u.pitch[u.pitch > 0]) for u in (usual, changed)]
    assert 12 * np.log2(hertz[1] / hertz[0]) == pytest.approx(3, abs=2)


def test_an_installed_voice_is_its_languages_default_and_always_sounds_the_same(neural):
    assert neural in [voice.id for voice in list_voices()]
    model = voice_files.installed_models()[neural.removeprefix("piper:")]
    default, by_file, espeak = (
        perform("Hello there.", Settings(voice=name, seed=seed)).utterance.audio.samples
        for seed, name in enumerate((None, f"piper:{model}", "espeak"))
    )
    assert np.array_equal(default, by_file)
    assert not np.array_equal(default, espeak)
    german = perform("Hallo.", Settings(language="de")).utterance.phones
    assert german == performed("Hallo.", language="de", voice="espeak").utterance.phones
    with pytest.raises(InputError, match="speaks 'en-us', not 'de'"):
        perform("Hallo.", Settings(language="de", voice=neural))


def test_a_damaged_voice_says_so(neural, tmp_path):
    model = voice_files.installed_models()[neural.removeprefix("piper:")]
    (tmp_path / "a.onnx").write_bytes(model.read_bytes()[:1_000_000])
    shutil.copy(f"{model}.json", tmp_path / "a.onnx.json")
    with pytest.raises(InputError, match="damaged"):
        perform("Hello.", Settings(voice=f"piper:{tmp_path / 'a.onnx'}"))
    for settings in "", "[]", '{"audio": 1}':
        (tmp_path / "a.onnx.json").write_text(settings)
        with pytest.raises(InputError, match="not a Piper voice's settings"):
            perform("Hello.", Settings(voice=f"piper:{tmp_path / 'a.onnx'}"))


def test_with_no_system_voices_it_says_so_and_the_rest_work(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['pyttsx3'] = None")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    listed = facetalk("voices")
    assert (listed.returncode, "no voices of its own" in listed.stderr) == (0, True)
    assert "espeak:de" in listed.stdout
    refused = facetalk("animate", "Hi", "--voice", "system", "-o", tmp_path / "a.wav")
    assert (refused.returncode, "no voices of its own" in refused.stderr) == (2, True)


NAME = "it_IT-test-medium"
CONFIG = {
    "audio": {"sample_rate": 22050},
    "espeak": {"voice": "it"},
    "phoneme_id_map": {"^": [1], "_": [0], "$": [2]},
}


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    """A server of our own on this machine, laid out as Hugging Face is."""
    folder = tmp_path / "site/rhasspy/piper-voices/resolve/main"
    folder.mkdir(parents=True)
    files = {
        f"{NAME}.onnx": bytes(3_000_000),
        f"{NAME}.onnx.json": json.dumps(CONFIG).encode(),
        "MODEL_CARD": b"## Dataset\n\n* License: CC-BY 4.0\n",
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    checks = {
        name: {"size_bytes": len(content), "md5_digest": hashlib.md5(content).hexdigest()}
        for name, content in files.items()
    }
    (folder / "voices.json").write_text(json.dumps({NAME: {"files": checks}}))
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("FACETALK_VOICES", str(tmp_path / "voices"))
        yield folder
        server.shutdown()


def test_a_download_by_language_shows_size_licence_and_progress(mirror):
    assert f"piper:{NAME}" in facetalk("voices", "--online").stdout
    done = facetalk("voices", "--download", "it")
    assert done.returncode == 0
    assert f"{NAME} (3 MB, licence: CC-BY 4.0): 100%" in done.stderr
    assert (
        voice_files.installed_models()[NAME].read_bytes() == (mirror / f"{NAME}.onnx").read_bytes()
    )
    voice_files.installed_models()[NAME].write_bytes(b"damaged")
    assert download_voice(NAME) == f"piper:{NAME}"
    assert voice_files.installed_models()[NAME].stat().st_size == 3_000_000
    with pytest.raises(InputError, match=f"Did you mean '{NAME}'"):
        download_voice("it_IT-tset-medium")


@pytest.mark.parametrize("fault", ["short", "missing", "stopped"])
def test_a_broken_download_leaves_nothing(mirror, tmp_path, fault):
    def progress(share, stage):
        if fault == "stopped" and share > 0.5:
            raise KeyboardInterrupt

    if fault == "short":
        (mirror / f"{NAME}.onnx").write_bytes(bytes(2_000_000))
    if fault == "missing":
        (mirror / f"{NAME}.onnx").unlink()
    with pytest.raises(KeyboardInterrupt if fault == "stopped" else FaceTalkError):
        download_voice(NAME, progress=progress)
    assert list((tmp_path / "voices").iterdir()) == []
