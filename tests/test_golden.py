"""Varied lines keep the timing, channels and keys that are stored in tests/golden/.

After a change that is meant to alter them, store them again:

    python3 scripts/test.py tests/test_golden.py --refresh-golden
"""

import json
import lzma
from dataclasses import dataclass, field

import bpy
import numpy as np
import pytest

import facetalk_addon as facetalk
from facetalk_addon import Correction, Role, Settings, Style
from facetalk_addon.blender import compat
from tests.blender import puppets
from tests.support import ROOT

GOLDEN = ROOT / "tests" / "golden"
DECIMALS = 6
TOLERANCE = (
    2e-6  # In each value's own unit: seconds, degrees, frames or a share of a muscle's pull.
)
SAMPLES_A_SECOND = 100
MOST_REPORTED = 12
RECORDED = "Please bring me the blue map. Is it far?"


@dataclass
class Case:
    text: str = ""
    settings: Settings = field(default_factory=Settings)
    fps: float = 24
    suffix: str = ""  # The text is read from a file of this kind.
    is_recorded: bool = False
    start_frame: int = 1


SSML = """<speak>Room <say-as interpret-as="digits">42</say-as><break time="400ms"/>
<mark name="door"/><prosody rate="slow" pitch="+3st">is <emphasis>shut</emphasis>.</prosody>
<sub alias="doctor">Dr</sub> <phoneme ph="muː">Mu</phoneme>?</speak>"""
DIALOGUE = """ANNA: [happy] Ben! You made it.
BEN (sad): I missed the bus, and--
ANNA (to Ben): Never mind. [nod]"""
SUBTITLES = """1
00:00:00,300 --> 00:00:01,200
<i>Who goes there?</i>

2
00:00:01,900 --> 00:00:02,700
[afraid] Only me, from the village.
"""
RHUBARB = (
    "0.00\tX\n0.20\tA\n0.31\tD\n0.55\tG\n0.68\tB\n0.80\tF\n1.02\tH\n1.15\tE\n1.30\tC\n1.50\tX\n"
)
CAPTURE = """Timecode,BlendShapeCount,EyeBlinkLeft,JawOpen,MouthSmileLeft,BrowInnerUp,HeadYaw
10:00:00:00.000,61,0.0,0.1,0.0,0.0,0.0
10:00:00:15.000,61,1.0,0.7,0.2,0.1,0.1
10:00:00:30.000,61,0.0,0.3,0.8,0.6,0.2
10:00:00:59.000,61,0.0,0.0,0.1,0.0,-0.1
"""
CASES = {
    "prose": Case("Well, my father bought five boats. Was it, errr ... a good move?"),
    "moods": Case(
        "[sad 0.6] I *miss* it. [happy+surprised] You came! [neutral] Fine ;-) "
        '<expression="anger">Go away.</expression>'
    ),
    "gestures": Case(r"Yes [nod] :-) [pause 0.5] no [shake] \:O600 maybe [wink] so. [blink]"),
    "ssml": Case(SSML),
    "german": Case(
        "Äh, fünf Brötchen kosten 2 €. Schön, oder?",
        Settings(language="de", voice="espeak:female", style="lively", seed=7, rate=1.2, pitch=2),
        fps=30000 / 1001,
        start_frame=40,
    ),
    "mandarin": Case(
        "你好，妈妈买了苹果吗？",
        Settings(style=Style(lips=1.3, head=0.5, blinks=2), seed=3),
        fps=25,
    ),
    "corrections": Case(
        "Siobhan read my book.",
        Settings(
            corrections=(
                Correction("Siobhan", "shiv-awn"),
                Correction("read", "/ɹɛd/"),
                Correction("book", start=0.04, end=0.08),
            )
        ),
        fps=60,
    ),
    "dialogue": Case(DIALOGUE, Settings(cast=(Role("Ben", voice="espeak:m3", rate=1.1),))),
    "idling": Case("[sad 0.5] [idle 4]", Settings(seed=2)),
    "recording_with_transcript": Case(RECORDED, Settings(voice_mood=True), is_recorded=True),
    "recording_alone": Case(is_recorded=True),
    "subtitles": Case(SUBTITLES, suffix=".srt"),
    "rhubarb": Case(RHUBARB, suffix=".tsv"),
    "capture": Case(CAPTURE, fps=30, suffix=".csv"),
}


def rounded(values):
    return (np.round(np.array(values, float), DECIMALS) + 0).tolist()  # Adding zero mends -0.0.


def table(labels, rows):
    return {"labels": list(labels), "rows": rounded(rows)}


def spans(things, label):
    return table(map(label, things), [(thing.start, thing.end) for thing in things])


def performance_tables(performance):
    """Return the words, phones, events and channels, each person's included, by name."""
    tables = {
        "duration": table([performance.heard or ""], [(performance.duration,)]),
        "words": spans(performance.utterance.words, lambda timed: timed.word.text),
        "phones": spans(performance.utterance.phones, lambda phone: phone.ipa),
    }
    for person, own in (performance.people or {"": performance}).items():
        events = spans(own.gestures, lambda event: f"{event.kind} {event.name}".strip())
        tables[f"{person} events".strip()] = events
        for name, samples in own.channels.items():
            tables[f"{person} channel {name}".strip()] = table([], np.c_[samples])
    return tables


def key_tables():
    """Return each curve's keys by name: frame, value, and the value halfway to the next key."""
    tables = {}
    for action in bpy.data.actions:
        for curve in compat.curves_in(action):
            keys = np.array([key.co for key in curve.keyframe_points])
            halfway = (keys[:, 0] + np.r_[keys[1:, 0], keys[-1, 0]]) / 2
            rows = np.c_[keys, [curve.evaluate(frame) for frame in halfway]]
            tables[f"keys of {action.name}: {curve.data_path}[{curve.array_index}]"] = table(
                [], rows
            )
    assert tables
    return tables


def first_difference(name, stored, found):
    """Return a sentence on the first row in which two tables differ, or None."""
    for number in range(max(len(stored["rows"]), len(found["rows"]))):
        (old_label, old), (new_label, new) = (
            (each["labels"][number : number + 1], each["rows"][number : number + 1])
            for each in (stored, found)
        )
        if (old_label, old) == (new_label, new):
            continue
        if old and new and old_label == new_label and np.allclose(old, new, 0, TOLERANCE):
            continue
        if name.startswith("keys"):
            place = f"frame {(old or new)[0][0]:g}"
        elif "channel" in name:
            place = f"{number / SAMPLES_A_SECOND:g} s"
        else:
            place = f"{(old or new)[0][0]:g} s"
        was, now = old_label + old or "absent", new_label + new or "absent"
        return f"{name}, at {place}: was {was}, is {now}"
    return None


def differences(stored, found):
    for name in stored | found:
        if name not in found:
            yield f"{name} is gone"
        elif name not in stored:
            yield f"{name} is new"
        elif difference := first_difference(name, stored[name], found[name]):
            yield difference


@pytest.fixture
def check_golden(request):
    """A function that compares tables with the stored ones, or stores them if asked to."""

    def check(name, found):
        path = GOLDEN / f"{name}.json.xz"
        stored = json.loads(lzma.decompress(path.read_bytes())) if path.exists() else {}
        if not (changes := list(differences(stored, found))):
            return  # Even in a refresh, so that another machine's rounding changes no file.
        if request.config.getoption("refresh_golden"):
            path.write_bytes(lzma.compress(json.dumps(found, separators=(",", ":")).encode()))
            return
        title = f"The line '{name}' differs from {path.name} in {len(changes)} places."
        remedy = "If that is meant, run this file with --refresh-golden."
        pytest.fail("\n".join([title, *changes[:MOST_REPORTED], remedy]), pytrace=False)

    return check


@pytest.mark.parametrize("name", CASES)
def test_a_line_keeps_its_timing_channels_and_keys(name, scene, tmp_path, check_golden):
    case = CASES[name]
    text, audio = case.text, None
    if case.suffix:
        path = tmp_path / f"line{case.suffix}"
        path.write_text(text, encoding="utf-8")
        text = facetalk.read_script(path)
    if case.is_recorded:
        audio = tmp_path / "take.wav"
        facetalk.export(facetalk.perform(RECORDED), audio)
    scene.render.fps = round(case.fps)
    scene.render.fps_base = round(case.fps) / case.fps

    performance = facetalk.perform(text, case.settings, audio=audio, fps=case.fps)
    options = {"audio": audio, "start_frame": case.start_frame}
    if performance.people:
        facetalk.converse(text, case.settings, add_heads=True, **options)
    else:
        facetalk.speak(facetalk.add_head(), text, case.settings, **options)
    check_golden(name, performance_tables(performance) | key_tables())


def test_a_character_with_arkit_shapes_and_bones_keeps_its_keys(scene, check_golden):
    rig, _ = puppets.puppet()
    facetalk.speak(rig, "[happy] Move the *blue* map. [nod] Why? [blink]")
    check_golden("arkit_character", key_tables())


@pytest.mark.parametrize("name", ["strips_walking", "strips_standing"])
def test_a_line_in_nla_strips_keeps_its_keys(name, scene, check_golden):
    """Only a head that is not animated turns to the listener, and back at the strip's ends."""
    rig, _ = puppets.puppet()
    if name == "strips_walking":
        puppets.walk(rig)
    listener = bpy.data.objects.new("Listener", None)
    listener.location = (1, -2, 1.5)
    scene.collection.objects.link(listener)
    facetalk.speak(rig, "Follow me. [nod]", listener=listener, nla=True)
    check_golden(name, key_tables())


@pytest.mark.filterwarnings("ignore:Kept 1 key")
def test_a_line_that_is_edited_redone_and_moved_keeps_its_keys(rig, check_golden):
    line = facetalk.speak(rig, "Pick a map.")
    rig["jaw_open"] = 0.9
    rig.keyframe_insert('["jaw_open"]', frame=12)
    line = facetalk.redo_line(rig, line, "Now pick a map.", new_take=True)
    facetalk.move_line(rig, line, 30)
    facetalk.idle(rig, 1, 120)
    check_golden("edited", key_tables())


def test_drawn_mouths_keep_their_keys(scene, check_golden):
    face = puppets.mesh(keys=())
    face["mouth"] = 8
    face.id_properties_ui("mouth").update(min=0, max=8)
    facetalk.speak(face, RECORDED)
    check_golden("drawn_mouths", key_tables())
