"""What several test files share."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

import bpy
import numpy as np
import pytest

from facetalk_addon import Settings, perform

ROOT = Path(__file__).resolve().parent.parent
PROSE = (ROOT / "sample_scenes" / "prose.txt").read_text(encoding="utf-8")
FIGURES = {}
needs_sound = pytest.mark.skipif(
    not bpy.app.build_options.audaspace, reason="this bpy has no sound"
)


def figure(name, value):
    """A measure that the manual quotes. `pytest --figures` runs only such tests, and prints it."""
    test = os.environ.get("PYTEST_CURRENT_TEST", "").rpartition("/")[2].removesuffix(" (call)")
    FIGURES.setdefault(test, []).append((name, value))
    return value


def shared(path):
    """Return a path in the folder of third-party data, or skip the test if it is not there."""
    folder = Path(os.environ.get("FACETALK_SHARED", ROOT.parent / "shared"))
    if not (folder / path).exists():
        pytest.skip(f"{folder} has no {path}")
    return folder / path


@cache
def performed(text, fps=24, **settings):
    return perform(text, Settings(**settings), fps=fps)


def during(performance, channel, start, end):
    return performance.channels[channel][max(0, round(start * 100)) : round(end * 100) + 1]


def events(performance, kind):
    return [gesture for gesture in performance.gestures if gesture.kind == kind]


def word(performance, text):
    return next(timed for timed in performance.utterance.words if timed.word.text == text)


def frames_of(performance, letters):
    """For each phone that starts with one of the letters, the frames that show it."""
    fps, phones = performance.fps, performance.utterance.phones
    found = [
        slice(round(p.start * fps), round(p.end * fps) + 1) for p in phones if p.ipa[0] in letters
    ]
    assert found
    return found


def take(name):
    """A real recording, and its transcript."""
    path = shared(f"data/{name}.wav")
    return path, path.with_suffix(".txt").read_text(encoding="utf-8").strip()


def starts(performance):
    return np.array([timed.start for timed in performance.utterance.words if timed.word.text])


def ffmpeg(*arguments):
    subprocess.run(["ffmpeg", "-v", "error", "-y", *map(str, arguments)], check=True)


def facetalk(*arguments, cwd=ROOT, **options):
    command = [sys.executable, "-m", "facetalk_addon", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, **options)


def python(code, *arguments, **options):
    """Run code in a Python of its own, which leaves before bpy can hang on its way out."""
    leave = "\nimport os, sys; sys.stdout.flush(); os._exit(0)"
    command = [sys.executable, "-c", code + leave, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def decoded_sound(path, rate):
    command = [
        "ffmpeg",
        "-v",
        "error",
        "-i",
        path,
        "-ac",
        "1",
        "-ar",
        str(rate),
        "-f",
        "s16le",
        "-",
    ]
    return np.frombuffer(subprocess.check_output(command), np.int16).astype(float)


def lag(sound, reference):
    """How many samples later the sound comes than the reference."""
    size = 2 * max(len(sound), len(reference))
    likeness = np.fft.irfft(np.fft.rfft(sound, size) * np.fft.rfft(reference, size).conj())
    return (int(likeness.argmax()) + size // 2) % size - size // 2
