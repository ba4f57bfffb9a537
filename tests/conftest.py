import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=120, database=None)
settings.load_profile("quick")
_status = []
# A neural voice that the developer has downloaded would become the default.
os.environ["FACETALK_VOICES"] = os.devnull


@pytest.fixture
def scene():
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


@pytest.fixture
def rig(scene):
    from facetalk_addon import add_head

    return add_head()


@pytest.fixture
def panel(scene):
    from facetalk_addon import register, unregister

    register()
    yield scene.facetalk
    unregister()


@pytest.fixture
def neural(monkeypatch):
    """A real Piper voice, installed. It is downloaded once, and kept between runs."""
    from facetalk_addon import FaceTalkError, download_voice
    from facetalk_addon.speech.voices.piper import voice_files
    from tests.support import ROOT

    monkeypatch.setenv("FACETALK_VOICES", str(ROOT / ".cache" / "voices"))
    name = "en_US-ljspeech-medium"
    try:
        return f"piper:{name}" if name in voice_files.installed_models() else download_voice(name)
    except FaceTalkError as error:
        if "The download failed" not in str(error):
            raise
        pytest.skip(f"no network: {error}")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="run the slow tests too")
    parser.addoption("--figures", action="store_true", help="print what the manual quotes")
    parser.addoption("--refresh-golden", action="store_true", help="store tests/golden/ again")
    parser.addoption("--shared", type=Path, metavar="FOLDER", help="has third-party data in data/")


def pytest_configure(config):
    if folder := config.getoption("shared"):
        os.environ["FACETALK_SHARED"] = str(folder.absolute())  # For `support.shared`.


def pytest_collection_modifyitems(config, items):
    if config.getoption("figures"):
        items[:] = [item for item in items if "figure" in item.function.__code__.co_names]
    elif not config.getoption("slow"):
        config.hook.pytest_deselected(items=[item for item in items if is_slow(item)])
        items[:] = [item for item in items if not is_slow(item)]


def is_slow(item):
    return any(mark.name in ("slow", "thorough") for mark in item.iter_markers())


def pytest_report_header(config):
    runs_slow = config.getoption("slow") or config.getoption("figures")
    return None if runs_slow else "The slow tests are left out. --slow runs them."


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("figures"):
        from tests.support import FIGURES

        for test, figures in FIGURES.items():
            terminalreporter.line(test)
            for name, value in figures:
                terminalreporter.line(f"  {value:8.3g}  {name}")


def pytest_sessionfinish(exitstatus):
    _status.append(int(exitstatus))


@pytest.hookimpl(trylast=True)
def pytest_unconfigure():
    """The bpy module can crash or hang while Python shuts it down."""
    if _status and "bpy" in sys.modules:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(_status[0])
