"""Time the skin's solvers beside shape keys, and on flesh with more particles."""

import os
from collections import deque
from functools import partial
from statistics import median

import bpy
from head.subdivide import catmull_clark

import facetalk_addon as facetalk
from facetalk_addon.blender.data.typed import current_scene, mesh_data
from facetalk_addon.blender.skin import build_flesh, objects
from facetalk_addon.face.head.anatomy import reference_anatomy
from facetalk_addon.face.skin.flesh import Flesh, create_flesh
from facetalk_addon.face.skin.reference_flesh import cage
from facetalk_addon.face.skin.solver import Solver

from . import seconds

RUNS, FRAMES, FPS = 5, 48, 24
LINE = "[happy] Maybe Bob moved five plump sheep through the mud."


def play(things: list[bpy.types.Object]) -> None:
    """Evaluate every frame. Asking for each mesh makes Blender do what it would leave to a GPU."""
    for frame in range(1, FRAMES + 1):
        current_scene().frame_set(frame)
        graph = bpy.context.evaluated_depsgraph_get()
        for thing in things:
            len(mesh_data(thing.evaluated_get(graph)).vertices)


def simulate(solver: Solver) -> float:
    """Return the median seconds that the numpy solver takes for the line's first frames."""
    channels = facetalk.perform(LINE, fps=FPS).on_frames()
    poses = [{name: float(values[n]) for name, values in channels.items()} for n in range(FRAMES)]
    return median(seconds(lambda: deque(solver.simulate(poses, FPS), 0)) for _ in range(RUNS))


def flesh_by_density() -> list[Flesh]:
    """Return the reference flesh, and the same subdivided once and twice."""
    points, quads = cage()
    found = []
    for _ in range(3):
        found.append(create_flesh(points, quads, reference_anatomy()))
        matrix, quads = catmull_clark(quads, len(points))
        points = matrix @ points
    return found


def measure() -> None:
    bpy.ops.wm.read_homefile(use_empty=True)
    rig = facetalk.add_head()
    facetalk.speak(rig, LINE)
    current_scene().frame_end, parts = FRAMES, list(rig.children)

    def played(mode: str) -> float:
        facetalk.set_skin(rig, mode)
        return FRAMES / seconds(partial(play, parts))

    rounds = [[played(mode) for mode in ("keys", "live", "baked")] for _ in range(RUNS)]
    keys, live, baked = map(median, zip(*rounds, strict=True))
    print(f"Blender {bpy.app.version_string}, {os.cpu_count()} cores, median of {RUNS} runs")
    print(f"the whole head, shape keys {keys:6.0f} frames a second")
    print(f"the whole head, live       {live:6.0f} frames a second (goal 24)")
    print(f"the whole head, baked      {baked:6.0f} frames a second")

    # The solvers alone: nothing follows the flesh, since the bindings are to the usual one.
    facetalk.set_skin(rig, "live")
    thing = objects.under_skin(rig, objects.FLESH)
    assert thing
    bpy.data.batch_remove(parts)
    thing.hide_viewport = False
    print("particles  numpy, frames a second (goal 120)  nodes, frames a second")
    for flesh in flesh_by_density():
        thing.data = build_flesh.build_mesh(flesh, "Flesh")
        build_flesh.put_muscles(thing.data, flesh, 0)
        nodes = median(seconds(partial(play, [thing])) for _ in range(RUNS))
        print(
            f"{len(flesh.rest):9}  {FRAMES / simulate(Solver(flesh)):33.1f}  {FRAMES / nodes:22.1f}"
        )
