"""Make our NLA strips add to an owner's pose and animation, and leave all else as it plays.

Blender plays the owner's action last, and what no strip sets falls back to its default. So that
action must combine with our strips, and a pose needs a strip to hold it: the base. A combining
action no longer hides the user's own strips, so the base cancels those too.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...editing import key_arrays
from ...motion.fit_keys import flat_keys
from ...rigs.controls import Control
from .. import compat
from ..data import actions, fcurves
from ..data.actions import BASE, BASE_TRACK, MADE_BY_FACETALK
from ..data.datablocks import Datablocks, default_of
from ..data.line_store import CurveRecord

_BLEND = "action_blend_type"
_NEUTRAL = {_BLEND: "REPLACE", "action_extrapolation": "HOLD", "action_influence": 1}

NlaSettings = dict[str, Any]


def takes_plain_keys(thing: Any, borrowed: NlaSettings) -> bool:
    """Not an action that is a clip for use elsewhere, or that is mixed in some special way."""
    animation = thing.animation_data
    if not animation or not animation.action:
        return True
    action, curves = animation.action, getattr(compat.active_channelbag(thing), "fcurves", ())
    loops = action.use_cyclic or any(m.type == "CYCLES" for c in curves for m in c.modifiers)
    is_kept = action.use_fake_user and any(
        curve.data_path.startswith("pose") and key.type != "GENERATED"
        for curve in curves
        for key in curve.keyframe_points[:1]
    )
    mixes = any(borrowed.get(n, getattr(animation, n)) != x for n, x in _NEUTRAL.items())
    is_clip = compat.is_action_shared(animation) or action.asset_data or loops or is_kept
    return MADE_BY_FACETALK in action or not (
        is_clip or (mixes and actions.paths_in_user_strips(thing))
    )


def strips_are_muted(thing: Any) -> bool:
    """Whether our strips cannot play."""
    animation = thing.animation_data
    return not animation.use_nla or any(track.is_solo for track in animation.nla_tracks)


def update_blending(
    blocks: Datablocks, name: str, curves: Sequence[CurveRecord], borrowed: NlaSettings
) -> NlaSettings:
    """`curves` are the owner's, in all its lines. Returns the user's settings that were changed."""
    thing, animation = blocks[name], blocks[name].animation_data
    layered = [curve for curve in curves if curve.in_strip]
    offsets = _undo_blending(blocks, name, borrowed, is_last=not layered)
    below, active = (
        actions.paths_in_user_strips(thing),
        _fcurves_by_control(compat.active_channelbag(thing), name),
    )
    wanted: NlaSettings = {}
    if layered:
        actions.raise_to_top(thing)
        whole = [control for control in active if control not in offsets]
        wanted = _set_up_blending(blocks, name, layered, whole, bool(offsets))
    elif (
        active
        and MADE_BY_FACETALK in animation.action
        and any(c.control.path in below for c in curves)
    ):
        wanted["action_extrapolation"] = "NOTHING"  # Or it would hide a line that was pushed down.
    changed = {n: getattr(animation, n) for n, x in wanted.items() if getattr(animation, n) != x}
    for setting in changed:
        setattr(animation, setting, wanted[setting])
    for track in _spare_tracks(animation):
        animation.nla_tracks.remove(track)
    is_used = animation.action or animation.nla_tracks or animation.drivers
    if not is_used and not thing.override_library:
        thing.animation_data_clear()
    return changed


def _undo_blending(
    blocks: Datablocks, name: str, borrowed: NlaSettings, *, is_last: bool
) -> set[Control]:
    """Take the base away and give the settings back, unless the user's keys now count on them.

    What the user has keyed since, Blender has stored as offsets from the strips. Returns those.
    """
    thing = blocks[name]
    below, held = (
        actions.paths_in_user_strips(thing),
        _fcurves_by_control(actions.find_channelbag(thing, BASE), name),
    )
    active = _fcurves_by_control(compat.active_channelbag(thing), name)
    offsets = {c for c in active if c.path in below and c not in held and _BLEND in borrowed}
    pushed = actions.paths_in_user_strips(thing, blend="COMBINE") if _BLEND in borrowed else set()
    stays = (offsets and is_last) or any(c.path in pushed and c not in active for c in held)
    for control, curve in () if stays else held.items():
        blocks.set(control, curve.evaluate(0))
    for track, strip in [
        pair for pair in actions.nla_strips(thing) if actions.line_id_of(pair[1]) == BASE
    ]:
        if stays:
            actions.disown(strip)
        else:
            actions.remove_strip(thing, track, strip)
    for setting, value in () if stays and offsets else borrowed.items():
        setattr(thing.animation_data, setting, value)
    return offsets


def _spare_tracks(animation: Any) -> list[Any]:
    return [t for t in animation.nla_tracks if t.name.startswith(BASE_TRACK) and not t.strips]


def _fcurves_by_control(holder: Any, owner: str) -> dict[Control, Any]:
    curves = getattr(holder, "fcurves", ())
    return {Control(curve.data_path, curve.array_index, owner=owner): curve for curve in curves}


def _set_up_blending(
    blocks: Datablocks,
    name: str,
    layered: list[CurveRecord],
    active: list[Control],
    must_combine: bool,
) -> NlaSettings:
    thing, animation = blocks[name], blocks[name].animation_data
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
        if pose != default_of(thing, control)
    }
    meets = {curve.control.path for curve in layered} & {control.path for control in active}
    mixing = [wanted.get(n, getattr(animation, n)) for n in (_BLEND, "action_influence")]
    cancelled = []
    # An action with less influence lets our strips show through, and could not be made up for.
    if (meets or must_combine) and mixing == ["REPLACE", 1]:
        wanted[_BLEND] = "COMBINE"
        cancelled = [c for c in active if c.path in below and blocks.has(c)]
    base |= {control: default_of(thing, control) for control in cancelled}
    if base:
        _add_base_strip(thing, base, cancels=bool(cancelled))
    return wanted


def _add_base_strip(thing: Any, values: dict[Control, float], *, cancels: bool) -> None:
    animation = thing.animation_data
    tracks = list(animation.nla_tracks)
    spare = _spare_tracks(animation)
    first = next(n for n, track in enumerate(tracks) if any(map(actions.line_id_of, track.strips)))
    track = spare[-1] if spare else animation.nla_tracks.new(prev=tracks[first - 1])
    strip = actions.new_strip(track, BASE_TRACK, BASE)
    span = [round(x) for x in animation.action.frame_range] if cancels else [0, 1]
    held = compat.channelbag_of(strip, create_for=thing)
    for control, value in values.items():
        made = key_arrays.from_keys(flat_keys(span[:1], value), np.zeros(0), stepped=True)
        fcurves.write(fcurves.ensure(held, control), made)
    actions.set_strip_range(strip, span[0], span[1])
    strip.extrapolation = animation.action_extrapolation if cancels else "HOLD"
    strip.blend_type = "REPLACE" if spare or first else "COMBINE"  # It may have to lie on top.
