"""Turn a Performance into new keys for one character, without writing them yet."""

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

LookTargets = Sequence[tuple[float, bpy.types.Object]]  # From when, in seconds, to look at what.


def generate_keys(
    scene: bpy.types.Scene,
    mapped: MappedRig,
    placement: KeyPlacement,
    performance: Performance,
    looks: LookTargets,
    notes: list[str],
) -> tuple[Drafts, dict[Control, Control]]:
    """Return a draft for each control, and the shape keys that follow others. Adds to `notes`."""
    blocks, mapping, fps, listener = mapped.blocks, mapped.mapping, performance.fps, AHEAD
    bases = {joint.rotation: placement.base_rotation(joint) for _, joint in mapped.joints()}
    turns = any(performance.channels[name].any() for name in (*HEAD, *GAZE))
    if looks and turns and not performance.is_captured:
        listener = _aim_at_listener(scene, mapped, placement, looks, fps, notes)
    scale = fap_zones.tolerance_scale(blocks.character, performance)
    tracks = to_tracks.tracks(performance, mapping, mapped.description, listener, bases, scale)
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
        is_animated = placement.is_animated(control) or placement.is_animated(lead)
        return is_alike and not is_animated and not placement.is_keyed(control)

    followers = shared_shape_keys.choose_followers(blocks, tracks, may_follow)
    leads = {control: track for control, track in tracks.items() if control not in followers}
    curves = {c: placement.curve(c, stepped=track.stepped) for c, track in leads.items()}
    leads |= {c: _fade_ends(track, fps) for c, track in leads.items() if curves[c].in_strip}
    drafts = {}
    for control, keys in to_tracks.fit_keyframes(leads).items():
        curve, frames = curves[control], keys.frames + placement.line.start_frame
        keys = Keys(frames, keys.values + curve.neutral_value, keys.slopes)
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
    """Return where to look on each frame. A head or eyes that the user aims stay as they are."""
    taken = {
        link.group
        for link, joint in mapped.joints()
        if placement.is_animated(joint.rotation)
        or placement.is_posed(joint)
        or (link.group == "Eyes" and placement.is_animated(joint.location))
    }
    if "Eyes" in taken or not any(link.group in ("Head", "Eyes") for link in mapped.mapping.links):
        return AHEAD
    rig, frames, turns = mapped.blocks.character, placement.line.frames, "Head" not in taken
    found: dict[bpy.types.Object, Floats | None] = {rig: AHEAD.angles}
    with keyframes.mute_head(mapped.blocks, placement.lines):
        for target in dict.fromkeys(target for _, target in looks if target != rig):
            found[target] = look_at.angles_to(scene, mapped, target, placement.line, turns=turns)
    remedy = "Turn them to each other." if placement.line.role else "Pick another listener."
    behind = (target.name for target, angles in found.items() if angles is None)
    notes += [f"'{name}' is behind '{rig.name}', who looks ahead. {remedy}" for name in behind]
    angles = [AHEAD.angles if (own := found[target]) is None else own for _, target in looks]
    eyes, head = follow_listeners(np.array([time for time, _ in looks]), angles, len(frames), fps)
    return Listener(eyes, turns, head)


def _fade_ends(track: ControlTrack, fps: float) -> ControlTrack:
    """Return the track, eased to zero at both ends: a strip holds nothing beyond them."""
    count = len(track.values)
    left = 1 - ease(np.arange(count) / min(FADING_S * fps, (count - 1) / 2))
    ends = track.values[0] * left + track.values[-1] * left[::-1]
    return replace(track, values=track.values - ends)
