"""Where a line's curves lie: in an owner's own action, or in an NLA strip of the line's own."""

from collections.abc import Iterator
from typing import Any

import bpy

from .. import compat
from .line_store import Line

MADE_BY_FACETALK = "facetalk"  # On every action that FaceTalk made.
BASE, BASE_TRACK = "base", "FaceTalk Pose"
_LINE = "facetalk_line"  # On a strip's action: its line's id, or BASE.
_SPAN = "facetalk_span"  # And the frames of its keys when the strip was last fitted to them.
_STRIP_SETTINGS = (
    "blend_type",
    "extrapolation",
    "blend_in",
    "blend_out",
    "mute",
    "use_sync_length",
)


def find_channelbag(thing: Any, line_id: str | None) -> Any:
    """What holds the curves of that line's strip; or, with None, those of the owner's action."""
    if line_id is None:
        return compat.active_channelbag(thing)
    return compat.channelbag_of(
        next((s for _, s in nla_strips(thing) if line_id_of(s) == line_id), None)
    )


def ensure_channelbag(thing: Any, line: Line | None) -> Any:
    """The same, made if need be. A shared action is copied, so that its other users play on."""
    animation = thing.animation_data or thing.animation_data_create()
    if line is None:
        player = animation
        if animation.action is None:
            animation.action = _new_action(f"{thing.name} Action")
    else:
        player = next((s for _, s in nla_strips(thing) if line_id_of(s) == line.id), None)
        player = player or _new_line_strip(thing, line)
    if compat.is_action_shared(player):
        compat.make_action_single_user(player)
    return compat.channelbag_of(player, create_for=thing)


def transfer_strip(thing: Any, old: Line, new: Line) -> None:
    """The strip stays, with all that the user has set on it."""
    for track, strip in nla_strips(thing):
        if line_id_of(strip) == old.id:
            ensure_channelbag(thing, old)
            strip.action[_LINE] = new.id
            if track.name == _title(old):
                track.name = strip.name = strip.action.name = _title(new)


def disown_copies(thing: Any) -> None:
    """A copy that the user has made of a line's strip is the user's."""
    ours = sorted((s for _, s in nla_strips(thing) if line_id_of(s)), key=lambda s: abs(_offset(s)))
    ids = [line_id_of(strip) for strip in ours]
    for strip in (strip for n, strip in enumerate(ours) if ids[n] in ids[:n]):
        compat.make_action_single_user(strip)
        disown(strip)


def disown(strip: Any) -> None:
    del strip.action[_LINE]


def paths_in_user_strips(thing: Any, *, generated: bool = False, blend: str = "") -> set[str]:
    """The data paths that the user's own strips animate; or do so with keys that we made."""
    playing = (s for track, s in nla_strips(thing) if not (track.mute or s.mute or line_id_of(s)))
    playing = (strip for strip in playing if blend in ("", strip.blend_type))
    holders = (compat.channelbag_of(each) for strip in playing for each in _with_inner(strip))
    return {
        curve.data_path
        for each in filter(None, holders)
        for curve in each.fcurves
        if not generated or any(key.type == "GENERATED" for key in curve.keyframe_points)
    }


def tidy_strips(thing: Any, ids: set[str]) -> None:
    """Fit the strips of these lines to their keys, and drop what is empty."""
    animation = thing.animation_data
    for track, strip in list(nla_strips(thing)):
        held, name = compat.channelbag_of(strip), line_id_of(strip)
        if name in ("", BASE):
            continue
        if not (held and held.fcurves):
            remove_strip(thing, track, strip)
        elif name not in ids:  # What is left of a removed line is the user's own keys.
            disown(strip)
            strip.mute = True
        elif list(strip.action.get(_SPAN, ())) != list(span := strip.action.curve_frame_range):
            set_strip_range(strip, *span)
            strip.action[_SPAN] = list(span)
    own = compat.active_channelbag(thing)
    if animation.action and MADE_BY_FACETALK in animation.action and not (own and own.fcurves):
        action, animation.action = animation.action, None
        _remove_if_unused(action)


def raise_to_top(thing: Any) -> None:
    """A track that the user has added since would hide ours. Blender cannot move one."""
    tracks = thing.animation_data.nla_tracks
    is_ours = [all(map(line_id_of, track.strips)) for track in tracks]
    highest = max((n for n, t in enumerate(tracks) if not is_ours[n] and not t.mute), default=0)
    below = [t for n, t in enumerate(tracks) if n < highest and is_ours[n] and len(t.strips) == 1]
    movable = [t for t in below if not (t.strips[0].fcurves or t.strips[0].modifiers)]
    if movable:
        tracks.new().name = BASE_TRACK
    for track in movable:
        old, new = track.strips[0], tracks.new()
        strip = new.strips.new(old.name, 0, old.action)
        compat.channelbag_of(strip, create_for=thing)
        set_strip_range(strip, old.action_frame_start, old.action_frame_end, _offset(old))
        for name in _STRIP_SETTINGS:
            setattr(strip, name, getattr(old, name))
        names, new.mute = (track.name, old.name), track.mute
        tracks.remove(track)
        new.name, strip.name = names


def new_strip(track: Any, name: str, line_id: str) -> Any:
    action = _new_action(name)
    action[_LINE] = line_id
    track.name = name
    strip = track.strips.new(name, 0, action)
    strip.name, strip.blend_type, strip.extrapolation = name, "COMBINE", "NOTHING"
    strip.use_sync_length = True
    return strip


def remove_strip(thing: Any, track: Any, strip: Any) -> None:
    action = strip.action
    track.strips.remove(strip)
    if not track.strips and not track.name.startswith(BASE_TRACK):
        thing.animation_data.nla_tracks.remove(track)
    _remove_if_unused(action)


def set_strip_range(strip: Any, start: float, end: float, offset: float | None = None) -> None:
    """A strip's keys keep the scene's frame numbers, unless the user has slid it."""
    offset = _offset(strip) if offset is None else offset
    end, blends = max(end, start + 1), (strip.blend_in, strip.blend_out)
    for _ in range(2):  # Neither end may pass the other on its way.
        strip.action_frame_start, strip.action_frame_end = start, end
    strip.frame_start_raw, strip.frame_end_raw = start + offset, end + offset
    strip.blend_in, strip.blend_out = blends


def nla_strips(thing: Any) -> Iterator[tuple[Any, Any]]:
    tracks = thing.animation_data.nla_tracks if thing.animation_data else ()
    return ((track, strip) for track in tracks for strip in track.strips)


def line_id_of(strip: Any) -> str:
    return strip.action.get(_LINE, "") if strip.action else ""


def _new_line_strip(thing: Any, line: Line) -> Any:
    tracks = thing.animation_data.nla_tracks
    if not any(line_id_of(strip) for _, strip in nla_strips(thing)):
        tracks.new().name = BASE_TRACK  # Later, no track could be put at the very bottom.
    return new_strip(tracks.new(), _title(line), line.id)


def _offset(strip: Any) -> float:
    return strip.frame_start - strip.action_frame_start


def _new_action(name: str) -> bpy.types.Action:
    action = bpy.data.actions.new(name)
    action[MADE_BY_FACETALK] = True
    return action


def _remove_if_unused(action: bpy.types.Action) -> None:
    if not action.users:
        bpy.data.actions.remove(action)


def _title(line: Line) -> str:
    words = " ".join(text for text, _, _ in line.words[:4])
    return f"FaceTalk {words}".encode()[:56].decode(errors="ignore").strip()


def _with_inner(strip: Any) -> list[Any]:
    return [strip, *(each for inner in strip.strips for each in _with_inner(inner))]
