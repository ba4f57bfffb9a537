import json
import os
import shutil
import signal
import sys

import psutil
import pytest

from facetalk_addon.batch.jobs import fingerprints
from facetalk_addon.batch.jobs.folder_lock import lock_folder
from facetalk_addon.batch.jobs.ledger import Ledger
from facetalk_addon.cli import main
from tests.batch.helpers import contents, is_gone, many_lines, report, sheet, started, until
from tests.support import ROOT, facetalk

pytestmark = pytest.mark.thorough


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The command in this process, to save starting one. Its workers are real."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main([*map(str, arguments)]), capsys.readouterr().err)


def test_each_job_equals_its_single_run(tmp_path, run, neural):
    (home := tmp_path / "lines").mkdir()
    (home / "de.txt").write_text("Guten Tag!")
    (home / "still.json").write_text('{"head": 0}')
    run("animate", "Pick a map.", "--voice", "espeak", "-o", home / "take.wav")
    singles = {
        "first": ["Hello.", "--voice", neural],
        "second": ["Hello again.", "--voice", neural, "--style", home / "still.json"],
        "german": ["--script", home / "de.txt", "--language", "de", "--fps", 29.97, "--seed", 7],
        "take": ["Pick a map.", "--audio", home / "take.wav", "--voice-mood"],
    }
    (home / "jobs.csv").write_text(
        "Name;Text;Script;Audio;Voice;Language;FPS;Seed;Style;Voice Mood;Note\n"
        f"first;Hello.;;;{neural}\nsecond;Hello again.;;;{neural};;;;still.json\n"
        "german;;.\\de.txt;;;de;29,97;7;;FALSE;Retake\ntake;Pick a map.;;take.wav;;;;;;TRUE\n"
    )
    status, said = run("batch", home / "jobs.csv", "-o", "out", "--seed", 3, "--jobs", 1)
    assert (status, "column 'note'" in said, " left\n" in said) == (0, True, True)
    for name, arguments in singles.items():
        files = [f"{name}.{kind}" for kind in ("wav", "csv", "json")]
        outputs = [f"--output={tmp_path / file}" for file in files]
        assert facetalk("animate", "--seed", 3, *arguments, *outputs).returncode == 0
        for file in files:
            assert (tmp_path / "out" / file).read_bytes() == (tmp_path / file).read_bytes()


def test_a_rerun_does_only_what_has_changed(tmp_path, run, monkeypatch):
    def redone(*options):
        before = {file: file.stat().st_mtime_ns for file in tmp_path.glob("out/*.json")}
        assert run("batch", jobs, "-o", "out", "--formats", "json", "--jobs", 1, *options)[0] == 0
        files = sorted(tmp_path.glob("out/*.json"))
        return "".join(file.stem for file in files if file.stat().st_mtime_ns != before.get(file))

    (script := tmp_path / "a.txt").write_text("One.")
    rows = [["name", "script", "text"], ["a", "a.txt"], *([name, "", "Oh."] for name in "bcde")]
    jobs = sheet(tmp_path / "jobs.csv", *rows)
    assert redone() == "abcde"
    script.touch()
    assert redone() == ""
    script.write_text("Two.")
    sheet(jobs, *rows[:-1], ["e", "", "Ah."])
    (tmp_path / "out/b.json").unlink()
    (tmp_path / "out/c.json").write_text("{}")
    assert redone() == "abce"
    assert redone("--seed", 1) == "abcde"
    monkeypatch.setattr(fingerprints, "version", lambda: "99")
    assert redone("--seed", 1) == "abcde"


def test_a_folder_is_jobs_and_may_take_its_own_results(tmp_path, run):
    run("animate", "Pick a map.", "-o", "both.wav", "-o", "sound.WAV")
    for name in "both.txt", "text.txt", "._text.txt", "notes.md":
        (tmp_path / name).write_text("Pick a map.")
    before = contents(tmp_path)
    status, said = run("batch", ".", "-o", tmp_path, "--formats", "json,wav")
    assert (status, "also an input" in said, contents(tmp_path)) == (2, True, before)
    for summary in "3 done, 0 skipped", "0 done, 3 skipped":
        assert summary in run("batch", ".", "-o", ".", "--formats", "json,pho", "--jobs", 1)[1]
    assert list(report(tmp_path)) == ["both", "sound", "text"]
    assert report(tmp_path)["sound"]["message"].startswith("Heard: ")
    assert json.loads((tmp_path / "both.json").read_bytes())["words"][2]["text"] == "map"


def test_a_bad_job_fails_alone_even_if_it_crashes(tmp_path, run, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(  # Any child that opens this script dies.
        "import os, sys\n"
        "sys.addaudithook(lambda event, a: event == 'open' and 'fatal' in str(a) and os._exit(139))"
    )
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "fatal.txt").write_text("Bang.")
    rows = [["a", "Hi."], ["b", "", "fatal.txt"], ["c", "", "lost.txt"], ["d", "Hi.", "", "1.000"]]
    jobs = sheet(tmp_path / "jobs.csv", ["name", "text", "script", "seed"], *rows, ["e", "Bye."])
    status, said = run("batch", jobs, "-o", "out", "--formats", "wav", "--jobs", 1)
    assert (status, "2 done" in said, "Traceback" in said) == (1, True, False)
    assert sorted(file.name for file in tmp_path.glob("out/*.wav")) == ["a.wav", "e.wav"]
    outcomes = report(tmp_path / "out")
    for name, cause in ("b", "crashed (status 139)"), ("c", "not exist"), ("d", "Line 5: seed"):
        assert (outcomes[name]["outcome"], cause in outcomes[name]["message"]) == ("failed", True)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
def test_a_killed_batch_leaves_nothing_half_done_and_ends_as_one_left_alone(tmp_path, run):
    jobs, out = many_lines(tmp_path / "jobs.csv", 30), tmp_path / "out"
    assert run("batch", jobs, "-o", "alone", "--jobs", 2)[0] == 0
    alone = contents(tmp_path / "alone")
    for count, how in (2, signal.SIGINT), (12, signal.SIGKILL):
        with started(jobs, "-o", out, "--jobs", 2) as batch:
            until(lambda n=count: len(list(out.glob("*.wav"))) >= n, "some results")
            workers = psutil.Process(batch.pid).children(recursive=True)
            batch.send_signal(how)
            assert ("same command" in batch.stderr.read()) == (how == signal.SIGINT)
        assert workers
        until(lambda left=workers: all(map(is_gone, left)), "the workers to end")
        results = {name: data for name, data in contents(out).items() if name.startswith("l")}
        assert 0 < len(results) < 90
        assert results.items() <= alone.items()
    (out / ".facetalk-batch-0.part").write_text("What a kill in the middle of writing leaves")
    with (out / ".facetalk-state").open("a") as state:
        state.write('{"file": "l2')
    status, said = run("batch", jobs, "-o", out, "--jobs", 2)
    assert (status, ", 0 skipped" in said) == (0, False)
    assert contents(out) == alone


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("name,text\na,Hi\nA,Ho", [], "duplicate"),
        ("name,text\nb,Hi\n../a,Hi", [], "outside"),
        ("name,text\n", [], "no jobs"),
        ("name,line\na,Hi", [], "nothing to say"),
        ("name,text\njobs,Hi", ["-o", "."], "also an input"),
        ("name,text,audio\na,Hi\nb,,out/a.wav", [], "also an input"),
        ("name,text\na,Hi", ["-o", "jobs.csv"], "it is a file"),
        ("name,text\na,Hi", ["--formats", "avi"], "mp4"),
        ("name,text\na,Hi", ["--jobs", "0"], "1 or more"),
        ("name,text\na,Hi", ["--style", "clam"], "calm"),
        ("name,text\na,Hi", ["--voice", "piper:x"], "Unknown voice"),
        ("name,text\na,Hi", ["--character", "x.glb"], "does not exist"),
        ("name,text\na,Hi", ["--tls-cert", "jobs.csv"], "--tls-ca-file"),
    ],
)
def test_a_bad_batch_is_refused_and_changes_nothing(tmp_path, run, text, options, message):
    (tmp_path / "jobs.csv").write_text(text)
    status, said = run("batch", "jobs.csv", "-o", "out", *options)
    assert (status, message in said) == (2, True)
    assert contents(tmp_path) == {"jobs.csv": text.encode()}


def test_two_batches_cannot_share_a_folder(tmp_path, run):
    with lock_folder(tmp_path / "out"):
        status, said = run("batch", many_lines(tmp_path / "jobs.csv", 1), "-o", "out")
    assert (status, "Another batch" in said) == (2, True)
    assert os.listdir("out") == [".facetalk-lock"]  # noqa: PTH208


def test_the_stored_state_is_read_and_a_newer_one_is_refused(tmp_path, run):
    shutil.copytree(ROOT / "tests/stored/batch_1", out := tmp_path / "out")
    assert Ledger(out).is_result(out / "hello.tsv")
    assert Ledger(out).notes(["hello.tsv"]) == [report(out)["hello"]["message"]]
    (out / ".facetalk-state").write_text('{"format": 2}\n')
    status, said = run("batch", many_lines(tmp_path / "jobs.csv", 1), "-o", out)
    assert (status, "newer FaceTalk" in said) == (2, True)
