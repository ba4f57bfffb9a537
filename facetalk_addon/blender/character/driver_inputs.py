"""Where a driver sets a control, key the driver's input instead. Its gain is measured."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...rigs.controls import Control, ControlTrack, quoted
from ...rigs.retarget.to_tracks import ControlTracks
from ..data import fcurves
from ..data.datablocks import Datablocks
from .shared_shape_keys import is_driven

MAX_CHAIN = 8  # Drivers in a row.
NUDGES = (0.002, -0.002, 0.1, -0.1, 1, -1)  # The smallest first: a driver may soon reach its limit.
_CHANNELS = {"LOC": "location", "ROT": "rotation_euler", "SCALE": "scale"}


def redirect_tracks(
    blocks: Datablocks, tracks: ControlTracks
) -> tuple[ControlTracks, list[Control]]:
    """Return the tracks, moved off driven controls; and the driven ones that nothing can move."""
    driven = {c: [*_root_inputs(blocks, c)] for c in tracks if is_driven(blocks, c)}
    found = {control: track for control, track in tracks.items() if control not in driven}
    readers = Counter(root for roots in driven.values() for root in set(roots))
    asked: dict[tuple[Control, bool], list[ControlTrack]] = defaultdict(list)
    stuck = []
    for control, roots in driven.items():
        track = tracks[control]
        if any(root in found for root in roots):  # It moves already, as its rigger meant it to.
            continue
        peak = track.values[np.abs(track.values).argmax()] or 1
        ranked = sorted(dict.fromkeys(roots), key=readers.__getitem__)
        gains = ((root, _measure_gain(blocks, root, control, peak)) for root in ranked)
        root, gain = next(((root, gain) for root, gain in gains if gain), (None, 0))
        if root is None or track.stepped:
            stuck.append(control)
        else:
            scaled = ControlTrack(track.values * gain, track.tolerances * abs(gain))
            asked[replace(root, group=control.group), gain * peak > 0].append(scaled)
    # One slider may serve both sides of a smile, and its other direction may frown.
    for (root, _), shared in asked.items():
        values = np.mean([track.values for track in shared], axis=0)
        values = values + (found[root].values if root in found else 0)
        found[root] = ControlTrack(values, np.min([track.tolerances for track in shared], axis=0))
    for root in [root for root, _ in asked if root.path.endswith("quaternion")]:
        for index in range(4):  # The NLA needs a quaternion whole.
            still = ControlTrack(0 * found[root].values, found[root].tolerances)
            found.setdefault(replace(root, index=index), still)
    return found, stuck


def _root_inputs(blocks: Datablocks, control: Control, depth: int = MAX_CHAIN) -> Iterator[Control]:
    """Yield the undriven controls from which a chain of drivers leads to this one."""
    curve = blocks.driver(control)
    if curve is None:
        yield control
        return
    for variable in curve.driver.variables if depth else ():
        for read in _read_by(blocks, variable):
            if blocks.has(read):
                yield from _root_inputs(blocks, read, depth - 1)


def _read_by(blocks: Datablocks, variable: Any) -> Iterator[Control]:
    """Yield the character's controls that a driver's variable may read, the likeliest first."""
    target = variable.targets[0]
    thing, path = target.id, target.data_path
    for step in "data", "shape_keys":
        if variable.type == "SINGLE_PROP" and path.startswith(f"{step}.") and thing:
            thing, path = getattr(thing, step, None), path.removeprefix(f"{step}.")
    owner = blocks.name_of(thing)
    if owner is None:
        return
    if variable.type == "SINGLE_PROP":
        start, dot, last = path.rpartition(".")
        if dot and last in "xyzw":
            axes = "wxyz" if "quaternion" in start else "xyz"
            yield Control(start, axes.find(last), owner=owner)
        elif path[-3:-1] in ("[0", "[1", "[2", "[3"):
            yield Control(path[:-3], int(path[-2]), owner=owner)
        else:
            yield Control(path, owner=owner)
    elif variable.type == "TRANSFORMS":
        bone = thing.pose.bones.get(target.bone_target) if thing.pose else None
        start = f"pose.bones{quoted(bone.name)}." if bone else ""
        kind, _, axis = target.transform_type.partition("_")
        name, first = _CHANNELS[kind], 0
        if kind == "ROT" and (bone or thing).rotation_mode == "QUATERNION":
            name, first = "rotation_quaternion", 1
        # In world space, another axis of its own may be the one.
        for index in sorted(range(3), key=lambda index: "XYZ"[index] != axis):
            yield Control(start + name, first + index, owner=owner)


def _measure_gain(blocks: Datablocks, root: Control, control: Control, peak: float) -> float:
    """Return how far `root` must move for each unit of `control`, or 0 if it has no effect."""
    before, curve = blocks.value(root), fcurves.find_active(blocks, root)
    was_muted = bool(curve and curve.mute)

    def outcome(nudge: float) -> float:
        blocks.set(root, before + nudge)
        bpy.context.view_layer.update()
        return blocks.value(control, evaluated=True)

    hidden = [thing for thing in blocks.parts if thing.hide_viewport]  # These are not evaluated.
    try:
        for thing in hidden:
            thing.hide_viewport = False
        if curve:
            curve.mute = True
        rest = outcome(0)
        for nudge in NUDGES:
            if (change := outcome(nudge) - rest) * np.sign(peak) > 1e-5:
                guess = nudge * peak / change
                reached = outcome(guess) - rest
                is_short = abs(reached - outcome(guess / 2) + rest) < 1e-5  # It is at its limit.
                return guess / (peak if is_short or reached * peak <= 0 else reached)
        return 0
    finally:
        blocks.set(root, before)
        for thing in hidden:
            thing.hide_viewport = True
        if curve:
            curve.mute = was_muted
