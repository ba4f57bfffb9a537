"""A Performance as fresh keys for one character, beside its own animation. Nothing is written."""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...arrays import Floats
from ...motion.channels import GAZE, HEAD
from ...motion.fit_keys import Keys
from ...motion.performance import Performance
from ...motion.signals import ease
from ...rigs.controls import Control, ControlTrack
from ...rigs.retarget import to_tracks
from ...rigs.retarget.aim import AHEAD, Listener, follow_listeners
from ..character import driver_inputs, shared_shape_keys
from ..character.mapping_store import MappedRig
from ..head import fap_zones
from . import keyframes, look_at
from .keyframes import Draft, Drafts
from .placement import KeyPlacement

FADING_S = 0.35

LookTargets = Sequence[
    tuple[float, bpy.types.Object]
]  # From each time in seconds on, the listener.


def generate_keys(
    scene: bpy.types.Scene,
    mapped: MappedRig,
    placement: KeyPlacement,
    performance: Performance,
    looks: LookTargets,
    notes: list[str],
) -> tuple[Drafts, dict[Control, Control]]:
    """The curves, and the shape keys that are to follow others. Warnings go to `notes`."""
    blocks, description, mapping = mapped.blocks, mapped.description, mapped.mapping
    joints = (joint for k in mapping.links if (joint := description.joint(k.kind, k.target)))
    bases = {joint.rotation: placement.base_rotation(joint) for joint in joints}
    acts = any(performance.channels[name].any() for name in (*HEAD, *GAZE))
    acts &= not performance.is_captured
    heard = (
        _aim_at_listener(scene, mapped, placement, looks, performance.fps, notes)
        if acts and looks
        else AHEAD
    )
    leeway = fap_zones.tolerance_scale(blocks.character, performance)
    tracks = to_tracks.tracks(performance, mapping, description, heard, bases, leeway)
    tracks = fap_zones.with_zones(tracks, blocks.character, performance)
    tracks, stuck = driver_inputs.redirect_tracks(blocks, tracks)
    if stuck:
        names = ", ".join(list(dict.fromkeys(control.name for control in stuck))[:8])
        notes.append(
            f"Not keyed: {names}. Their drivers read nothing on this character that moves them, "
            "or are scripts that may not run. Link what drives them in the Mapping panel."
        )

    def may_follow(control: Control, lead: Control) -> bool:
        is_alike = placement.pose(control) == placement.pose(lead)
        is_alike &= np.array_equal(tracks[control].values, tracks[lead].values)
        is_used = (
            placement.is_animated(control)
            or placement.is_animated(lead)
            or placement.is_keyed(control)
        )
        return is_alike and not is_used

    followers = shared_shape_keys.choose_followers(blocks, tracks, may_follow)
    curves = {
        c: placement.curve(c, stepped=t.stepped) for c, t in tracks.items() if c not in followers
    }
    wanted = {
        c: _fade_ends(tracks[c], performance.fps) if curves[c].in_strip else tracks[c]
        for c in curves
    }
    drafts = {}
    for control, keys in to_tracks.fit_keyframes(wanted).items():
        curve = curves[control]
        keys = Keys(
            keys.frames + placement.line.start_frame, keys.values + curve.neutral_value, keys.slopes
        )
        drafts[control] = Draft(curve, keys, placement.leftover_edits(curve))
    return drafts, followers


def _aim_at_listener(
    scene: bpy.types.Scene,
    mapped: MappedRig,
    placement: KeyPlacement,
    looks: LookTargets,
    fps: float,
    notes: list[str],
) -> Listener:
    """Where the animator has pointed the head, only the eyes turn. Eyes that are keyed stay so."""
    links = mapped.mapping.links
    joints = [
        (k.group, joint) for k in links if (joint := mapped.description.joint(k.kind, k.target))
    ]
    taken = {
        group
        for group, joint in joints
        if placement.is_animated(joint.rotation)
        or placement.is_posed(joint)
        or (group == "Eyes" and placement.is_animated(joint.location))
    }
    if "Eyes" in taken or not any(link.group in ("Head", "Eyes") for link in links):
        return AHEAD
    rig, frames, turns = mapped.blocks.character, placement.line.frames, "Head" not in taken
    found: dict[bpy.types.Object, Floats | None] = {rig: AHEAD.angles}
    with keyframes.mute_group(mapped.blocks, placement.lines, "Head"):
        for target in dict.fromkeys(target for _, target in looks if target != rig):
            found[target] = look_at.angles_to(
                scene, mapped, target, frames, turns=turns, is_mutual=bool(placement.line.role)
            )
    remedy = "Turn them to each other." if placement.line.role else "Pick another listener."
    behind = (target.name for target, angles in found.items() if angles is None)
    notes += [f"'{name}' is behind '{rig.name}', who looks ahead. {remedy}" for name in behind]
    angles = [AHEAD.angles if (own := found[target]) is None else own for _, target in looks]
    eyes, head = follow_listeners(np.array([time for time, _ in looks]), angles, len(frames), fps)
    return Listener(eyes, turns, head)


def _fade_ends(track: ControlTrack, fps: float) -> ControlTrack:
    """A strip holds nothing beyond its ends, so a head that faces the listener must turn back."""
    count = len(track.values)
    left = 1 - ease(np.arange(count) / min(FADING_S * fps, (count - 1) / 2))
    ends = track.values[0] * left + track.values[-1] * left[::-1]
    return replace(track, values=track.values - ends)
