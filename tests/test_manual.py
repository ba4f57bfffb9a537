"""The manual's commands and examples run, and its links lead somewhere."""

import re
import shlex
import shutil

import bpy
import pytest

from facetalk_addon import (
    Settings,
    add_head,
    export,
    export_character,
    perform,
    read_landmarks,
    set_mapping,
)
from facetalk_addon.cli import main, parser
from facetalk_addon.formats.documents.style_json import read_style
from facetalk_addon.motion.acting.context import ActingContext
from tests.support import ROOT, ffmpeg, needs_sound, performed, shared

PAGES = {page.name: page for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
TEXTS = {name: page.read_text(encoding="utf-8") for name, page in PAGES.items()}
BORROWED = {
    "scan.glb": "data/characters/scan_unrigged.glb",
    "front.jpg": "data/photos/004_front.jpg",
    "profile.jpg": "data/photos/004_profile.jpg",
}
SOURCES = ("facetalk_addon", "scripts", "tests")
ELSEWHERE = {"--download", "--online", "--scheduler"}


def blocks(page, kind):
    return re.findall(rf"(?ms)^```{kind}\n(.*?)^```", TEXTS[page])


def commands(page):
    """Those with a placeholder, such as OUT, only show the form."""
    found = re.findall(r"(?m)^    (?:blender -c )?facetalk (.*)", TEXTS[page])
    return [shlex.split(line, comments=True) for line in found if "[-" not in line]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """What the pages suppose that the reader has."""
    folder = tmp_path_factory.mktemp("manual")
    for name in "take.wav", "take.TextGrid", "capture.csv":
        export(performed("Pick a map."), folder / name)
    ffmpeg("-i", folder / "take.wav", folder / "take.m4a")
    (folder / "takes").mkdir()
    shutil.copy(folder / "take.wav", folder / "takes")
    shutil.copytree(ROOT / "sample_scenes", folder / "sample_scenes")
    (folder / "lines.csv").write_text(*blocks("batches.md", "csv"))
    (folder / "talk.txt").write_text(*blocks("dialogue.md", "text"))
    bpy.ops.wm.read_homefile(use_empty=True)
    export_character(add_head(studio=False), folder / "hero.glb")
    return folder


@pytest.fixture
def desk(files, tmp_path, monkeypatch):
    shutil.copytree(files, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PWD", str(tmp_path))  # Blender goes by this.
    return tmp_path


@needs_sound
@pytest.mark.thorough
@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_run(desk, capfd, page):
    for words in commands(page):
        if ELSEWHERE & set(words):
            assert parser().parse_args(words).run
            continue
        for name in BORROWED.keys() & set(words):
            shutil.copy(shared(BORROWED[name]), name)
        outputs = [words[n + 1] for n, word in enumerate(words) if word == "-o"]
        is_rendered = words[0] == "animate" and any(o.endswith((".mp4", ".png")) for o in outputs)
        status = main(words + ["--size", "32x32", "--fps", "4"] * is_rendered)
        said = capfd.readouterr().err
        assert (status, "facetalk: warning" in said) == (0, False), (words, said)
        assert all((desk / output).stat().st_size for output in outputs)


def test_the_python_example_runs(desk, scene):
    (code,) = blocks("python.md", "python")
    exec(code.replace("from bl_ext.user_default import", "import facetalk_addon as"), {})
    assert (desk / "hello.blend").stat().st_size > 1e6


def test_the_architectures_examples_work():
    exec("\n".join(blocks("architecture.md", "python")), made := {})
    context = ActingContext(performed("Not *that* [pause] one.").utterance, Settings(), 24)
    assert len(list(made["squints"](context))) == 1
    (gasp,) = made["gasp"](context, *context.utterance.marks)
    assert gasp.end - gasp.start == pytest.approx(made["GASP"].seconds, abs=0.1)
    assert made["RobotEngine"]().find("TIN").id == "robot:tin"
    assert made["PUPPET"].name == "Puppet"


@pytest.mark.parametrize("page", PAGES)
def test_the_source_files_that_a_page_names_exist(page):
    files = [path.as_posix() for top in SOURCES for path in (ROOT / top).rglob("*.py")]
    named = re.findall(r"`([\w/]+/\w+\.py)`", TEXTS[page])
    assert [name for name in named if not any(f.endswith(f"/{name}") for f in files)] == []


def test_the_sample_files_are_read(tmp_path, rig):
    def saved(page, number=0):
        (path := tmp_path / "sample.json").write_text(blocks(page, "json")[number])
        return path

    assert len(read_landmarks(saved("rigging.md")).mesh) == 10
    assert read_landmarks(saved("photos.md")).front["chin"] == (642, 1020)
    assert read_style(saved("command-line.md", 1)).head == 0.5
    rig.data.bones["head"].name = "Kopf"
    bpy.data.shape_keys[0].key_blocks[1].name = "Klappe"
    set_mapping(rig, saved("characters.md"))
    assert perform(saved("command-line.md").read_text(), Settings()).utterance.words
    assert perform(re.search(r"(?m)(?:^    .*\n)+", TEXTS["script.md"])[0]).gestures


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", TEXTS[page]):
        target = PAGES[page].parent / (path or page)
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", t).replace(" ", "-") for t in titles], path


def test_every_option_is_in_the_manual():
    manual = "".join(TEXTS.values())
    (listed,) = parser()._subparsers._group_actions
    actions = (action for command in listed.choices.values() for action in command._actions)
    flags = {action.option_strings[0] for action in actions if action.option_strings}
    assert len(flags) > 25
    assert [flag for flag in flags - {"-h"} if flag not in manual] == []
