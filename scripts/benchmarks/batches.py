"""Time a batch of short lines on one core and on two, beside a command for each line."""

import csv
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
from environment import ROOT

from . import seconds

LINES = 1000
SINGLES = 50  # How many lines also get a command of their own.
FACETALK = [sys.executable, "-m", "facetalk_addon"]


def measure() -> None:
    lines = _lines()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        with (folder / "jobs.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("name", "text"), *lines.items()])
        one, two = _time_batch(folder, 1), _time_batch(folder, 2)
        some = random.Random(0).sample(list(lines), SINGLES)
        each = sum(seconds(partial(_run_single, folder, n, lines[n])) for n in some) / SINGLES
        commands = each * LINES
        print(f"a command for each line  {commands:6.1f} s, from {SINGLES} of them")
        print(f"one core and two are {commands / one:.1f} and {commands / two:.1f} times as fast")
        print(f"two cores are {one / two:.2f} times as fast as one")
        equal = _count_equal(folder, folder / "2")
        print(f"equal to their single runs: {equal} of {2 * SINGLES} files")
        equal = _count_equal(folder / "1", folder / "2")
        print(f"equal on one core and two: {equal} of {2 * LINES}")


def _lines() -> dict[str, str]:
    """Return named lines of three to eight words each, as a game's barks are."""
    words = (ROOT / "sample_scenes" / "prose.txt").read_text(encoding="utf-8").split()
    rng = random.Random(0)
    starts = [rng.randrange(len(words) - 8) for _ in range(LINES)]
    return {f"line{n}": " ".join(words[at : at + rng.randint(3, 8)]) for n, at in enumerate(starts)}


def _time_batch(folder: Path, cores: int) -> float:
    """Run the batch, held to that many cores where the system allows, and return its seconds."""
    output = folder / str(cores)
    options = ["-o", output, "--formats", "wav,csv", "--jobs", str(cores)]
    start, memory = time.perf_counter(), []
    run = psutil.Popen([*FACETALK, "batch", folder / "jobs.csv", *options], stderr=subprocess.PIPE)
    if hasattr(run, "cpu_affinity"):
        run.cpu_affinity(run.cpu_affinity()[:cores])
    workers: list[psutil.Process] = []
    while run.poll() is None:
        with suppress(psutil.Error):
            workers = workers if len(workers) == cores else run.children()  # This is slow.
            memory.append(sum(each.memory_info().rss for each in (run, *workers)) / 1e6)
        time.sleep(0.25)
    took, count = time.perf_counter() - start, len(list(output.glob("*.wav")))
    if count != LINES:
        sys.exit(run.stderr.read().decode())
    shown = ", ".join(f"{memory[len(memory) * tenths // 10]:.0f}" for tenths in (1, 5, 9))
    print(f"{count} lines, --jobs {cores}     {took:6.1f} s; {shown} MB at 10, 50 and 90% of it")
    return took


def _run_single(folder: Path, name: str, text: str) -> None:
    outputs = [f"--output={folder / name}.{kind}" for kind in ("wav", "csv")]
    subprocess.run([*FACETALK, "animate", *outputs, "--", text], check=True, capture_output=True)


def _count_equal(one: Path, other: Path) -> int:
    return sum(file.read_bytes() == (other / file.name).read_bytes() for file in one.glob("line*"))
