"""Time what a user waits for: enabling, a short line, and the lips' blending beside openfacefx."""

import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median

from environment import ROOT

from . import seconds
from .typed import a_minute_of_prose, bare_synthesizer

RUNS = 9
LINE = "Hello there. Have we met before?"
_ENABLE = """
import os, time, bpy, addon_utils
start = time.perf_counter()
{}
print(time.perf_counter() - start, flush=True)
os._exit(0)
"""


def measure() -> None:
    _time_enabling()
    _time_short_line()
    _time_dialogue()
    for minutes in 1, 10:
        _time_blending(minutes)


def _medians(works: Sequence[Callable[[], float]], runs: int = RUNS) -> list[float]:
    """Return each work's median. They take turns, so that a busy moment slows all alike."""
    rounds = [[work() for work in works] for _ in range(runs)]
    return list(map(median, zip(*rounds, strict=True)))


def _time_enabling() -> None:
    def in_new_blender(code: str) -> float:
        said = subprocess.check_output([sys.executable, "-c", _ENABLE.format(code)])
        return float(said.split()[-1])

    codes = (
        "import facetalk_addon; facetalk_addon.register()",
        "addon_utils.enable('rigify', default_set=True)",
    )
    ours, rigify = _medians([partial(in_new_blender, code) for code in codes])
    print(f"enabling the add-on        {ours:6.3f} s (goal 0.1); Rigify {rigify:.3f} s")


def _time_short_line() -> None:
    import bpy

    import facetalk_addon
    from facetalk_addon.ui.speak.props import scene_props

    bpy.ops.wm.read_homefile(use_empty=True)
    facetalk_addon.register()
    scene_props(bpy.context.scene).text = LINE
    speak = bpy.ops.facetalk.speak  # type: ignore[attr-defined]
    first = seconds(speak)
    works = speak, partial(bare_synthesizer(), LINE)
    click, bare = _medians([partial(seconds, work) for work in works])
    facetalk_addon.unregister()
    print(f"a short line, click to keys{click:6.3f} s (goal 0.3); eSpeak alone {bare:.3f} s")
    print(f"the first, with a new head {first:6.3f} s")


def _time_dialogue() -> None:
    import bpy

    from facetalk_addon import add_head, converse

    text = (ROOT / "sample_scenes" / "dialogue.txt").read_text(encoding="utf-8")
    for times in 1, 10:
        bpy.ops.wm.read_homefile(use_empty=True)
        add_head("Anna")
        add_head("Ben", (1, 0, 0), studio=False)
        took = seconds(partial(converse, text * times))
        print(f"a dialogue of {6 * times:2} turns     {took:6.3f} s")


def _time_blending(minutes: int) -> None:
    """Time ours and openfacefx's blending of the same timed phones, at 100 samples a second."""
    from openfacefx.alignment import PhonemeSegment
    from openfacefx.coarticulation import build_viseme_curves
    from openfacefx.phonemes import from_ipa

    from facetalk_addon import Settings, perform
    from facetalk_addon.motion import animate_face as acting
    from facetalk_addon.speech.utterance import RATE

    said = perform(a_minute_of_prose() * minutes, Settings(style="lips")).utterance
    phones = [PhonemeSegment(from_ipa(p.ipa.rstrip("ː")), p.start, p.end) for p in said.phones]
    works = (
        partial(acting.animate_face, said, Settings(style="lips"), 24),
        partial(build_viseme_curves, phones, RATE),
    )
    ours, theirs = _medians([partial(seconds, work) for work in works], 3 if minutes == 1 else 1)
    print(f"blending {len(phones):5} phones      {ours:6.3f} s; openfacefx {theirs:.3f} s")
