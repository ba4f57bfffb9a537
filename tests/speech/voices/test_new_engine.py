"""A voice engine that is only added to the table is listed, downloaded, cast and spoken with."""

import hashlib
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

from facetalk_addon import InputError, Settings, download_voice, list_voices, perform
from facetalk_addon.cli import main
from facetalk_addon.motion.channels import SEAL
from facetalk_addon.runtime import model_store
from facetalk_addon.runtime.model_download import download_model
from facetalk_addon.script.ssml.read_ssml import VOICE_PREFIXES
from facetalk_addon.speech.espeak import espeak_client
from facetalk_addon.speech.voices import catalog
from facetalk_addon.speech.voices.say_and_align import say_and_align
from facetalk_addon.speech.voices.voice_engine import Download, MenuItem, Voice, VoiceEngine
from tests.support import ROOT, frames_of, python

MODELS = {"low": b'{"pitch": 20}', "high": b'{"pitch": 95}'}


class ToyEngine(VoiceEngine[Voice]):
    """Each voice is a downloaded file of settings for eSpeak. It gives sound, and no times."""

    name = "toy"
    menu = (MenuItem(name, "Toy", "A toy voice", 99, "toy_voice"),)
    offers = tuple(Download(f"toy:{name}", "en-us", 1, "CC0") for name in MODELS)

    def voices(self):
        return [Voice(each.id, each.language, each.name) for each in self.downloaded()]

    def downloaded(self):
        files = sorted(model_store.folders()[0].glob("toy/*.json"))
        return [Download(f"toy:{file.stem}", "en-us", files=(file,)) for file in files]

    def download(self, name, progress):
        if name not in MODELS:
            raise InputError(f"There is no toy voice '{name}'.")
        checksums = {f"{name}.json": hashlib.sha256(MODELS[name]).hexdigest()}
        download_model("toy", "toys/voices", checksums, lambda _: progress(1, name), lambda _: None)
        return f"toy:{name}"

    def say(self, voice, runs):
        model = json.loads((model_store.folders()[0] / "toy" / f"{voice.name}.json").read_bytes())

        def render(text, speed):
            clause = espeak_client.Clause("en-us", text, round(160 * speed), 80, model["pitch"], 50)
            (said,) = espeak_client.say([clause])
            return said.samples.astype(np.float32), said.rate

        return say_and_align(voice, runs, render)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    folder = tmp_path / "site/toys/voices/resolve/main"
    folder.mkdir(parents=True)
    for name, content in MODELS.items():
        (folder / f"{name}.json").write_bytes(content)
    monkeypatch.setattr(catalog, "ENGINES", [ToyEngine(), *catalog.ENGINES])
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("FACETALK_VOICES", str(tmp_path / "voices"))
        yield
        server.shutdown()


def hertz(performance):
    return np.median(performance.utterance.pitch[performance.utterance.pitch > 0])


def test_it_is_offered_downloaded_and_listed(toy, capsys):
    with pytest.raises(InputError, match="--download en"):
        perform("Hello.", Settings(voice="toy"))
    assert download_voice("toy:low") == "toy:low"
    assert Voice("toy:low", "en-us", "low") in list_voices()
    main(["voices"])
    listed, offered = capsys.readouterr()
    assert ("toy:low" in listed, "toy:low" in offered) == (True, False)
    assert ("toy:high" in listed, "toy:high" in offered) == (False, True)


def test_it_speaks_with_the_lips_in_time_and_becomes_the_default(toy):
    download_voice("low")
    said = perform("Bob made a map, maybe.", Settings(voice="toy:low"))
    assert [w.word.text for w in said.utterance.words] == "Bob made a map maybe".split()
    closures = [said.on_frames()[SEAL][frames].max() for frames in frames_of(said, "pbm")]
    assert len(closures) == 7
    assert min(closures) > 0.95
    default = perform("Bob made a map, maybe.")
    assert np.array_equal(default.utterance.audio.samples, said.utterance.audio.samples)


def test_its_voices_are_dealt_out_to_a_cast(toy):
    for name in MODELS:
        download_voice(f"toy:{name}")
    people = perform("TOM: Good morning to you.\nBEN: Good morning to you.").people
    high, low = map(hertz, people.values())
    assert high > 1.5 * low


def test_the_panel_lists_it():
    code = """
import bpy, facetalk_addon
from facetalk_addon.speech.voices import catalog
from tests.speech.voices.test_new_engine import ToyEngine
catalog.ENGINES.append(ToyEngine())
facetalk_addon.register()
panel = bpy.context.scene.facetalk
panel.show_voice("toy:low")
print("chose", panel.voice, panel.toy_voice, panel.settings().voice, flush=True)
"""
    assert "chose toy low toy:low" in python(code, cwd=ROOT).splitlines()


def test_ssml_can_name_every_engine_and_no_two_share_a_menu_number():
    assert all(f"{engine.name}:a".startswith(VOICE_PREFIXES) for engine in catalog.ENGINES)
    numbers = [item.number for engine in catalog.ENGINES for item in engine.menu]
    assert len({7, *numbers}) == len(numbers) + 1  # 7 is "Best Installed".
