"""Time a recording to keys, beside PocketSphinx's bare alignment of the same sound."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import partial
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
import soundfile

from . import seconds

RUNS = 3
HZ = 16000


def join_clips(
    clips: Sequence[Path], length: float, silence: float, path: Path
) -> tuple[list[Path], float]:
    """Write clips end to end, with a silence after every fourth, and their transcript beside.

    Return the clips that were used, and the time at which the last speech ends.
    """
    used: list[Path] = []
    pieces = []
    for clip in cycle(clips):
        pieces.append(np.zeros(round(silence * HZ) if len(used) % 4 == 3 else 0, np.int16))
        start = sum(map(len, pieces)) / HZ
        pieces.append(soundfile.read(clip, dtype="int16")[0])
        used.append(clip)
        if start + len(pieces[-1]) / HZ >= length:
            break
    soundfile.write(path, np.concatenate(pieces), HZ)
    path.with_suffix(".txt").write_text(" ".join(map(transcript, used)))
    closing_silence = used[-1].with_suffix(".tsv").read_text().splitlines()[-1]
    return used, start + float(closing_silence.split()[0])


def transcript(clip: Path) -> str:
    return clip.with_suffix(".txt").read_text().strip()


def bare_alignment(clips: Sequence[Path]) -> float:
    """Return PocketSphinx's seconds to align words, then phones. It can fail on joined clips."""
    from pocketsphinx import Decoder

    decoder = Decoder(lm=None, bestpath=False, loglevel="FATAL")

    def align(sound: bytes, words: list[str]) -> None:
        for prepare in partial(decoder.set_align_text, " ".join(words)), decoder.set_alignment:
            prepare()
            decoder.start_utt()
            decoder.process_raw(sound, full_utt=True)
            decoder.end_utt()

    total = 0.0
    for clip in clips:
        words = list(filter(decoder.lookup_word, re.findall("[a-z']+", transcript(clip).lower())))
        total += seconds(partial(align, soundfile.read(clip, dtype="int16")[0].tobytes(), words))
    return total


def run_command(path: Path) -> tuple[float, float]:
    """Animate a recording. Return the peak megabytes, with Blender, and when the last word ends."""
    outputs = [f"--output={path.with_suffix(suffix)}" for suffix in (".json", ".blend")]
    inputs = [f"--audio={path}", f"--script={path.with_suffix('.txt')}"]
    arguments = [sys.executable, "-m", "facetalk_addon", "animate", *inputs, *outputs]
    child = subprocess.Popen(arguments, stderr=subprocess.DEVNULL)
    peak = os.wait4(child.pid, 0)[2].ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return peak, json.loads(path.with_suffix(".json").read_bytes())["words"][-1]["end"]


def measure(shared: Path) -> None:
    clips = sorted((shared / "data" / "speech").glob("*.wav"))
    with tempfile.TemporaryDirectory() as folder:
        minute, dense, sparse = (Path(folder, f"{name}.wav") for name in "abc")
        used, _ = join_clips(clips, 60, 0, minute)
        join_clips(clips, 600, 0, dense)
        _, last = join_clips(clips, 600, 20, sparse)
        peak, found = run_command(sparse)

        import bpy

        import facetalk_addon as facetalk

        bpy.ops.wm.read_homefile(use_empty=True)
        rig = facetalk.add_head()

        def to_keys(path: Path, *, alone: bool = False) -> float:
            for line in facetalk.lines(rig):
                facetalk.remove_line(rig, line)
            text = "" if alone else transcript(path)
            return seconds(partial(facetalk.speak, rig, text, audio=path))

        rounds = [(bare_alignment(used), to_keys(minute), to_keys(dense)) for _ in range(RUNS)]
        alone = to_keys(minute, alone=True)
    bare, short, long = map(median, zip(*rounds, strict=True))
    print(f"Recordings, median of {RUNS} runs")
    print(f"PocketSphinx aligning a minute  {bare:6.2f} s")
    print(f"a minute with its transcript    {short:6.2f} s  {short / bare:4.1f} x that (goal 1.5)")
    print(f"ten minutes, all speech         {long:6.2f} s  {long / short:4.1f} x one minute")
    print(f"a minute with no transcript     {alone:6.2f} s")
    print(f"ten minutes with long silences  {peak:6.0f} MB (goal 1000)", end="; ")
    print(f"the last word ends {1000 * (found - last):+.0f} ms from its label")
