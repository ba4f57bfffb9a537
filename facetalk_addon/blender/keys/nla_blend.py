"""Make our NLA strips add to an owner's pose and animation, and leave all else as it plays.

Blender plays the owner's action last, and what no strip sets falls back to its default. So that
action must combine with our strips, and a pose needs a strip to hold it: the base. A combining
action no longer hides the user's own strips, so the base cancels those too.
"""

from collections.abc import Sequence
from dataclasses import replace

import bpy
import numpy as np

from ...editing import key_arrays
from ...motion.fit_keys import flat_keys
from ...rigs.controls import Control
from .. import compat
from ..compat import Animatable
from ..data import actions, fcurves
from ..data.actions import BASE, BASE_TRACK
from ..data.datablocks import Datablocks
from ..data.line_store import CurveRecord, NlaSettings

_BLEND, _EXTRAPOLATION, _INFLUENCE = "action_blend_type", "action_extrapolation", "action_influence"
_NEUTRAL: NlaSettings = {_BLEND: "REPLACE", _EXTRAPOLATION: "HOLD", _INFLUENCE: 1}


def takes_plain_keys(thing: Animatable, saved: NlaSettings) -> bool:
    """Return whether keys may go in the active action: not if it is a clip, or mixed specially."""
    animation = thing.animation_data
    if not animation or not animation.action:
        return True
    action, curves = animation.action, compat.active_fcurves(thing)
    loops = action.use_cyclic or any(m.type == "CYCLES" for c in curves for m in c.modifiers)
    is_kept = action.use_fake_user and any(
        curve.data_path.startswith("pose") and key.type != "GENERATED"
        for curve in curves
        for key in curve.keyframe_points[:1]
    )
    mixes = any(saved.get(n, getattr(animation, n)) != x for n, x in _NEUTRAL.items())
    is_clip = compat.is_action_shared(animation) or action.asset_data or loops or is_kept
    is_special = is_clip or (mixes and actions.paths_in_user_strips(thing))
    return actions.is_ours(action) or not is_special


def strips_are_muted(thing: Animatable) -> bool:
    """Return whether our strips cannot play, as the NLA is off or a track is solo."""
    animation = thing.animation_data
    return not animation.use_nla or any(track.is_solo for track in animation.nla_tracks)


def update_blending(
    blocks: Datablocks, name: str, curves: Sequence[CurveRecord], saved: NlaSettings
) -> NlaSettings:
    """Blend an owner's strips for all its `curves`, and return the user's settings that changed."""
    thing, animation = blocks[name], blocks[name].animation_data
    layered = [curve for curve in curves if curve.in_strip]
    offsets = _undo_blending(blocks, name, saved, is_last=not layered)
    below = actions.paths_in_user_strips(thing)
    active = fcurves.by_control(compat.active_channelbag(thing), name)
    wanted: NlaSettings = {}
    if layered:
        actions.raise_to_top(thing)
        absolute = [control for control in active if control not in offsets]
        wanted = _set_up_blending(blocks, layered, absolute, must_combine=bool(offsets))
    elif active and actions.is_ours(animation.action) and below & {c.control.path for c in curves}:
        wanted[_EXTRAPOLATION] = "NOTHING"  # Or it would hide a line that was pushed down.
    changed = {n: getattr(animation, n) for n, x in wanted.items() if getattr(animation, n) != x}
    for setting in changed:
        setattr(animation, setting, wanted[setting])
    for track in _spare_tracks(thing):
        animation.nla_tracks.remove(track)
    is_used = animation.action or animation.nla_tracks or animation.drivers
    if not is_used and not thing.override_library:
        thing.animation_data_clear()
    return changed


def _undo_blending(
    blocks: Datablocks, name: str, saved: NlaSettings, *, is_last: bool
) -> set[Control]:
    """Remove the base strip and restore the settings, unless the user's keys now count on them.

    Returns the controls that the user has keyed since, which Blender stored as offsets.
    """
    thing, below = blocks[name], actions.paths_in_user_strips(blocks[name])
    held = fcurves.by_control(actions.find_channelbag(thing, BASE), name)
    active = fcurves.by_control(compat.active_channelbag(thing), name)
    offsets = {c for c in active if c.path in below and c not in held and _BLEND in saved}
    pushed = actions.paths_in_user_strips(thing, blend="COMBINE") if _BLEND in saved else set()
    stays = (offsets and is_last) or any(c.path in pushed and c not in active for c in held)
    for control, curve in () if stays else held.items():
        blocks.set(control, curve.evaluate(0))
    bases = [pair for pair in actions.nla_strips(thing) if actions.line_id_of(pair[1]) == BASE]
    for track, strip in bases:
        if stays:
            actions.disown(strip)
        else:
            actions.remove_strip(thing, track, strip)
    for setting, value in () if stays and offsets else saved.items():
        setattr(thing.animation_data, setting, value)
    return offsets


def _spare_tracks(thing: Animatable) -> list[bpy.types.NlaTrack]:
    """Return the empty tracks that keep a place for the base strip."""
    tracks = thing.animation_data.nla_tracks
    return [track for track in tracks if track.name.startswith(BASE_TRACK) and not track.strips]


def _set_up_blending(
    blocks: Datablocks, layered: list[CurveRecord], active: list[Control], *, must_combine: bool
) -> NlaSettings:
    """Add a base strip if one owner's `layered` curves need it, and return the settings to use."""
    thing = blocks[layered[0].control.owner]
    below = actions.paths_in_user_strips(thing)
    wanted = {} if below else dict(_NEUTRAL)  # With no strips, Blender had been ignoring these.
    poses = {curve.control: curve.pose_value for curve in layered}
    # The NLA takes a quaternion whole, even if the user has keyed only a part.
    for control in (c for c in active if c.path.endswith("quaternion") and blocks.has(c)):
        for part in (replace(control, index=index) for index in range(4)):
            poses.setdefault(part, blocks.value(part))
    base = {
        control: pose
        for control, pose in poses.items()
        if control not in active and control.path not in below and blocks.has(control)
        if pose != blocks.default(control)
    }
    shared = {curve.control.path for curve in layered} & {control.path for control in active}
    mixing = [wanted.get(n, getattr(thing.animation_data, n)) for n in (_BLEND, _INFLUENCE)]
    cancelled = []
    # An action with less influence lets our strips show through, and could not be made up for.
    if (shared or must_combine) and mixing == ["REPLACE", 1]:
        wanted[_BLEND] = "COMBINE"
        cancelled = [c for c in active if c.path in below and blocks.has(c)]
    base |= {control: blocks.default(control) for control in cancelled}
    if base:
        _add_base_strip(thing, base, cancels=bool(cancelled))
    return wanted


def _add_base_strip(thing: Animatable, values: dict[Control, float], *, cancels: bool) -> None:
    """Add a strip under ours that holds these values. It `cancels` the user's strips, if asked."""
    animation = thing.animation_data
    tracks, spare = list(animation.nla_tracks), _spare_tracks(thing)
    first = next(n for n, track in enumerate(tracks) if any(map(actions.line_id_of, track.strips)))
    track = spare[-1] if spare else animation.nla_tracks.new(prev=tracks[first - 1])
    strip = actions.new_strip(track, BASE_TRACK, BASE)
    span = [round(x) for x in animation.action.frame_range] if cancels else [0, 1]
    bag = compat.ensure_slot(strip, thing)
    for control, value in values.items():
        rows = key_arrays.from_keys(flat_keys(span[:1], value), np.zeros(0), stepped=True)
        fcurves.write(fcurves.ensure(bag, control), rows)
    actions.set_strip_range(strip, span[0], span[1])
    strip.extrapolation = animation.action_extrapolation if cancels else "HOLD"
    strip.blend_type = "REPLACE" if spare or first else "COMBINE"  # It may have to lie on top.
