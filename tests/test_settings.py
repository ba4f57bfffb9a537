"""Each declared setting reaches the command line, a job sheet, the stored form and the panel."""

import argparse
import json
from dataclasses import replace

import bpy
import numpy as np
import pytest

from facetalk_addon import Correction, InputError, Role, Settings, Style, perform
from facetalk_addon.batch.plan_jobs import load_jobs
from facetalk_addon.cli import batch, parser
from facetalk_addon.cli.animate import flag_arguments
from facetalk_addon.headless.run_animate import settings_of
from facetalk_addon.setting_spec import UNLIMITED, Spec
from facetalk_addon.settings import (
    ACTING_ONLY,
    SETTING_SPECS,
    check_limits,
    from_plain,
    style_of,
    to_plain,
)
from facetalk_addon.style import STYLE_SPECS
from facetalk_addon.ui.common.setting_props import setting_property
from facetalk_addon.ui.speak import fill_panel
from tests.batch.helpers import sheet
from tests.support import performed
from tests.ui.sidebar import Sidebar

# For what is no plain number or switch: a value that is not the default, and how it is typed.
SAMPLES = {
    "language": ("de", "de"),
    "voice": ("espeak:f2", "espeak:f2"),
    "style": ("lively", "lively"),
    "corrections": ((Correction("Hi", say="high"),), None),
    "speaker": ("ANNA", "ANNA"),
    "cast": ((Role("ANNA", voice="espeak:f2", pitch=2),), "ANNA: voice=espeak:f2, pitch=2"),
}
TYPED = [name for name in SETTING_SPECS if name != "corrections"]
IN_PANEL = [name for name in TYPED if name != "speaker"]
LINE = "[sad] I waited, [pause 0.7] all day. [happy] And then you *came*!"


def sample(name):
    if name in SAMPLES:
        return SAMPLES[name]
    spec = SETTING_SPECS.get(name) or STYLE_SPECS[name]
    if spec.type is bool:
        return not spec.default, "no" if spec.default else "yes"
    if spec.choices:
        return (next(each for each in spec.choices if each != spec.default),) * 2
    least, most = spec.limits
    value = least if spec.default == most else spec.type(min(int(spec.default) + 1, most))
    return value, str(value)


def changed(name):
    return Settings(**{name: sample(name)[0]})


@pytest.mark.parametrize("name", TYPED)
def test_each_setting_is_a_flag(name):
    (value, typed), flag = sample(name), name.replace("_", "-")
    words = [f"--{flag}", typed]
    if isinstance(value, bool):
        words = [f"--{flag}" if value else f"--no-{flag}"]
    options = parser().parse_args(["animate", "Hi", "-o", "hi.wav", *words])
    assert settings_of(options) == changed(name) != Settings()


@pytest.mark.parametrize("name", TYPED)
def test_each_setting_is_a_column_of_a_job_sheet(name, tmp_path):
    sheet(tmp_path / "jobs.csv", ["name", "text", name], ["one", "Hi", sample(name)[1]])
    options = parser().parse_args(["batch", str(tmp_path / "jobs.csv"), "-o", "out"])
    (job,) = load_jobs(options, batch.sheet_columns())
    vars(options).update(job.options)
    assert settings_of(options) == changed(name)


def test_the_flags_have_the_defaults_that_finished_batches_were_fingerprinted_with():
    options = parser().parse_args(["batch", "jobs.csv", "-o", "out"])
    assert json.dumps([options.rate, options.pitch, options.cast]) == "[1, 0, null]"
    assert settings_of(options) == Settings()


@pytest.mark.parametrize("name", SETTING_SPECS)
def test_each_setting_is_stored(name):
    assert from_plain(json.loads(json.dumps(to_plain(changed(name))))) == changed(name)


@pytest.mark.parametrize("name", TYPED)
def test_a_line_stored_before_a_setting_existed_opens_with_its_default(name):
    stored = to_plain(changed(name))
    del stored[SETTING_SPECS[name].key]
    assert from_plain(stored) == Settings()


@pytest.mark.parametrize("name", [*IN_PANEL, *STYLE_SPECS])
def test_each_setting_goes_into_the_panel_and_back(name, panel):
    panel.text = "ANNA: Hi.\nBEN: Bye."
    given = {name: sample(name)[0]}
    wanted = Settings(style=Style(**given)) if name in STYLE_SPECS else Settings(**given)
    fill_panel.show_settings(panel, wanted)
    assert panel.settings() == replace(wanted, style=style_of(wanted))


def test_each_setting_is_drawn(panel):
    panel.source = "BLOCK"
    sidebar = Sidebar()
    assert sidebar.shows("Speak")
    expected = {*IN_PANEL, *STYLE_SPECS} - {"style", "cast"}  # These two are a menu and buttons.
    assert expected - sidebar.properties == set()


@pytest.mark.parametrize("name", [n for n, o in SETTING_SPECS.items() if o.limits != UNLIMITED])
def test_each_limit_holds_in_python_and_in_the_panel(name, panel):
    least, most = SETTING_SPECS[name].limits
    for limit, beyond in (least, least - 1), (most, most + 1):
        with pytest.raises(InputError, match=f"The {name} is {beyond:g}. Give a number from"):
            perform("Hi", Settings(**{name: beyond}))
        setattr(panel, name, beyond)
        assert getattr(panel, name) == pytest.approx(limit)


def test_a_choice_is_a_list_on_the_command_line_a_menu_in_the_panel_and_checked(monkeypatch):
    spec = Spec("voice", "low", "speech", "Which voice", choices=("low", "very_high"), type=str)
    monkeypatch.setitem(SETTING_SPECS, "voice", spec)
    flags = argparse.ArgumentParser(exit_on_error=False)
    flags.add_argument("--voice", **flag_arguments(spec))
    assert flags.parse_args([]).voice == "low"
    with pytest.raises(argparse.ArgumentError, match="invalid choice"):
        flags.parse_args(["--voice", "high"])
    check_limits(Settings(voice="very_high"))
    with pytest.raises(InputError, match=r"The voice is 'high'\. Choose from low, very_high"):
        check_limits(Settings(voice="high"))
    bpy.types.Scene.trial = setting_property("voice")
    try:
        items = bpy.types.Scene.bl_rna.properties["trial"].enum_items
        assert [(item.identifier, item.name) for item in items][1] == ("very_high", "Very High")
    finally:
        del bpy.types.Scene.trial


def test_the_panel_gives_a_limit_that_32_bits_cannot_hold_exactly(panel, monkeypatch):
    monkeypatch.setitem(SETTING_SPECS, "rate", replace(SETTING_SPECS["rate"], limits=(0.7, 2)))
    panel.rate = 0.7
    assert panel.rate < 0.7 == panel.settings().rate


def is_spoken_as_usual(settings):
    usual, other = performed(LINE).utterance, perform(LINE, settings).utterance
    return np.array_equal(usual.audio.samples, other.audio.samples) and usual.phones == other.phones


@pytest.mark.parametrize("name", ACTING_ONLY)
def test_an_acting_setting_leaves_the_sound_and_the_phones_as_they_are(name):
    assert is_spoken_as_usual(changed(name))


@pytest.mark.parametrize("name", STYLE_SPECS)
def test_a_style_reaches_the_speech_only_where_it_says_so(name):
    settings = Settings(style=Style(**{name: 0}))
    assert is_spoken_as_usual(settings) == (STYLE_SPECS[name].affects == "acting")
