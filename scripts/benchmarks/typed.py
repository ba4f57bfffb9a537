"""Time text to keys beside eSpeak's bare synthesis of the same text, and time playback."""

import ctypes
import os
from collections.abc import Callable
from functools import partial
from statistics import median

from environment import ROOT

from . import seconds

RUNS = 7
PLAYED_FRAMES = 240


def bare_synthesizer() -> Callable[[str], object]:
    """Start eSpeak in this process, and return a function that speaks and discards the sound."""
    import espeakng_loader

    espeak = ctypes.CDLL(espeakng_loader.get_library_path())
    espeak.espeak_Initialize(2, 2000, os.fsencode(espeakng_loader.get_data_path()), 0)
    espeak.espeak_SetVoiceByName(b"en-us")
    discard = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 0)

    def synthesize(text: str) -> None:
        espeak.espeak_SetSynthCallback(discard)
        data = text.encode()
        espeak.espeak_Synth(data, ctypes.c_size_t(len(data) + 1), 0, 1, 0, 1, None, None)

    return synthesize


def a_minute_of_prose() -> str:
    from facetalk_addon import perform

    prose = (ROOT / "sample_scenes" / "prose.txt").read_text(encoding="utf-8")
    count = sum(word.end <= 60 for word in perform(prose).utterance.words)
    return " ".join(prose.split()[:count]).rstrip(",.") + ". "


def measure() -> None:
    import bpy

    import facetalk_addon as facetalk
    from facetalk_addon.blender.data.typed import armature_data, current_scene, mesh_data

    bpy.ops.wm.read_homefile(use_empty=True)
    rig, scene = facetalk.add_head(), current_scene()
    minute, bare = a_minute_of_prose(), bare_synthesizer()

    def to_keys(text: str, style: str, rig: bpy.types.Object = rig) -> float:
        for line in facetalk.lines(rig):
            facetalk.remove_line(rig, line)
        return seconds(partial(facetalk.speak, rig, text, facetalk.Settings(style=style)))

    def on_users_character() -> tuple[float, float]:
        """Time the head as an ARKit character that must be recognized, then with a word added."""
        other = facetalk.add_head(studio=False)
        del armature_data(other)["facetalk_head"]
        for keys in filter(None, (mesh_data(part).shape_keys for part in other.children)):
            keys.animation_data_clear()
        first = to_keys(minute, "natural", other)
        again = seconds(partial(facetalk.speak, other, f"Well. {minute}"))
        facetalk.remove_line(other, *facetalk.lines(other))
        bpy.data.batch_remove([other, *other.children])
        return first, again

    def play() -> None:
        """Evaluate each frame. Asking for meshes makes Blender do what it would leave to a GPU."""
        for frame in range(1, PLAYED_FRAMES + 1):
            scene.frame_set(frame)
            graph = bpy.context.evaluated_depsgraph_get()
            for part in rig.children:
                len(mesh_data(part.evaluated_get(graph)).vertices)

    # Interleaved, so that a busy moment on the machine slows all of them alike.
    rounds = [
        (
            seconds(partial(bare, minute)),
            to_keys(minute, "lips"),
            to_keys(minute * 10, "natural"),
            to_keys(minute, "natural"),
            PLAYED_FRAMES / seconds(play),
            *on_users_character(),
        )
        for _ in range(RUNS)
    ]
    baseline, lips, long, acted, fps, users, again = map(median, zip(*rounds, strict=True))
    print(f"Blender {bpy.app.version_string}, {os.cpu_count()} cores, median of {RUNS} runs")
    print(f"eSpeak alone, one minute   {baseline:6.3f} s")
    print(f"lips only, one minute      {lips:6.3f} s  {lips / baseline:4.1f} x eSpeak (goal 10)")
    print(f"with acting, one minute    {acted:6.3f} s  {acted / baseline:4.1f} x eSpeak (goal 15)")
    print(f"with acting, ten minutes   {long:6.3f} s  {long / acted:4.1f} x one minute (goal 12)")
    print(f"another character, a minute{users:6.3f} s  {users / baseline:4.1f} x eSpeak")
    print(f"the same, with a word added{again:6.3f} s  {again / baseline:4.1f} x eSpeak")
    print(f"evaluating the scene       {fps:6.0f} frames a second (goal 100)")
