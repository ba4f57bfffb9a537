"""Manage the actions and NLA strips that hold lines' F-curves."""

from collections.abc import Iterator
from typing import cast

import bpy

from .. import compat
from ..compat import Animatable, Channelbag
from .line_store import Line
from .typed import has_property

_MADE_BY_FACETALK = "facetalk"
BASE, BASE_TRACK = "base", "FaceTalk Pose"  # The strip that holds the pose: see keys/nla_blend.py.
_LINE = "facetalk_line"  # On a strip's action: its line's id, or BASE.
_SPAN = "facetalk_span"  # And the frames of its keys when the strip was last fitted to them.
_STRIP_SETTINGS = "blend_type extrapolation blend_in blend_out mute use_sync_length".split()


def find_channelbag(thing: Animatable, line_id: str | None) -> Channelbag | None:
    """Return what holds the F-curves of that line's strip; or with None, of the active action."""
    player = thing.animation_data if line_id is None else _find_strip(thing, line_id)
    return compat.channelbag_of(player)


def ensure_channelbag(thing: Animatable, line: Line | None) -> Channelbag:
    """Return a channelbag to write to, as found or else new. A shared action is copied first."""
    player: compat.ActionPlayer = thing.animation_data or thing.animation_data_create()
    if line:
        player = _find_strip(thing, line.id) or _new_line_strip(thing, line)
    elif player.action is None:
        player.action = _new_action(f"{thing.name} Action")
    if compat.is_action_shared(player):
        compat.make_action_single_user(player)
    return compat.ensure_slot(player, thing)


def transfer_strip(thing: Animatable, old: Line, new: Line) -> None:
    """Give the old line's strip to the new line, with all that the user has set on it."""
    for track, strip in nla_strips(thing):
        if line_id_of(strip) == old.id:
            ensure_channelbag(thing, old)
            action_of(strip)[_LINE] = new.id
            if track.name == _title(old):
                track.name = strip.name = strip.action.name = _title(new)


def disown_copies(thing: Animatable) -> None:
    """Unmark the copies that the user has made of a line's strip, so that they are left alone."""
    ours = sorted((s for _, s in nla_strips(thing) if line_id_of(s)), key=lambda s: abs(_offset(s)))
    ids = [line_id_of(strip) for strip in ours]
    for strip in (strip for n, strip in enumerate(ours) if ids[n] in ids[:n]):
        compat.make_action_single_user(strip)
        disown(strip)


def disown(strip: bpy.types.NlaStrip) -> None:
    """Unmark a strip, so that from now on it counts as the user's."""
    del action_of(strip)[_LINE]


def paths_in_user_strips(
    thing: Animatable, *, generated: bool = False, blend: str = ""
) -> set[str]:
    """Return the data paths that the user's unmuted NLA strips animate.

    With `generated`, only curves that hold keys of ours count; with `blend`, only such strips.
    """
    playing = (s for track, s in nla_strips(thing) if not (track.mute or s.mute or line_id_of(s)))
    playing = (strip for strip in playing if blend in ("", strip.blend_type))
    bags = (compat.channelbag_of(each) for strip in playing for each in _flatten_meta(strip))
    return {
        curve.data_path
        for each in filter(None, bags)
        for curve in each.fcurves
        if not generated or any(key.type == "GENERATED" for key in curve.keyframe_points)
    }


def tidy_strips(thing: Animatable, ids: set[str]) -> None:
    """Fit the strips of these lines to their keys, and remove empty strips and actions."""
    animation = thing.animation_data
    for track, strip in list(nla_strips(thing)):
        bag, name = compat.channelbag_of(strip), line_id_of(strip)
        if name in ("", BASE):
            continue
        if not (bag and bag.fcurves):
            remove_strip(thing, track, strip)
        elif name not in ids:  # What is left of a removed line is the user's own keys.
            disown(strip)
            strip.mute = True
        elif list(strip.action.get(_SPAN, ())) != (span := [*strip.action.curve_frame_range[:]]):
            set_strip_range(strip, *span)
            action_of(strip)[_SPAN] = span
    if (action := animation.action) and is_ours(action) and not compat.active_fcurves(thing):
        animation.action = None
        _remove_if_unused(action)


def raise_to_top(thing: Animatable) -> None:
    """Rebuild our tracks above any that the user has added since. Blender cannot move a track."""
    tracks = thing.animation_data.nla_tracks
    users = [n for n, t in enumerate(tracks) if not t.mute and not all(map(line_id_of, t.strips))]
    below = tracks[: max(users, default=0)]
    below = [track for track in below if len(track.strips) == 1 and line_id_of(track.strips[0])]
    movable = [t for t in below if not (t.strips[0].fcurves or t.strips[0].modifiers)]
    if movable:
        tracks.new().name = BASE_TRACK
    for track in movable:
        old, new = track.strips[0], tracks.new()
        strip = new.strips.new(old.name, 0, action_of(old))
        compat.ensure_slot(strip, thing)
        set_strip_range(strip, old.action_frame_start, old.action_frame_end, _offset(old))
        for name in _STRIP_SETTINGS:
            setattr(strip, name, getattr(old, name))
        names, new.mute = (track.name, old.name), track.mute
        tracks.remove(track)
        new.name, strip.name = names


def new_strip(track: bpy.types.NlaTrack, name: str, line_id: str) -> bpy.types.NlaStrip:
    """Add a combining strip with an empty action, marked with the line's id."""
    action = _new_action(name)
    action[_LINE] = line_id
    track.name = name
    strip = track.strips.new(name, 0, action)
    strip.name, strip.blend_type, strip.extrapolation = name, "COMBINE", "NOTHING"
    strip.use_sync_length = True
    return strip


def remove_strip(thing: Animatable, track: bpy.types.NlaTrack, strip: bpy.types.NlaStrip) -> None:
    """Remove a strip, and its track and action if nothing else needs them."""
    action = action_of(strip)
    track.strips.remove(strip)
    if not track.strips and not track.name.startswith(BASE_TRACK):
        thing.animation_data.nla_tracks.remove(track)
    _remove_if_unused(action)


def set_strip_range(
    strip: bpy.types.NlaStrip, start: float, end: float, offset: float | None = None
) -> None:
    """Make a strip play these frames of its action, in place unless the user has slid it."""
    offset = _offset(strip) if offset is None else offset
    end, blends = max(end, start + 1), (strip.blend_in, strip.blend_out)
    for _ in range(2):  # Neither end may pass the other on its way.
        strip.action_frame_start, strip.action_frame_end = start, end
    strip.frame_start_raw, strip.frame_end_raw = start + offset, end + offset
    strip.blend_in, strip.blend_out = blends


def nla_strips(thing: Animatable) -> Iterator[tuple[bpy.types.NlaTrack, bpy.types.NlaStrip]]:
    tracks = thing.animation_data.nla_tracks if thing.animation_data else ()
    return ((track, strip) for track in tracks for strip in track.strips)


def is_ours(action: bpy.types.Action | None) -> bool:
    """Return whether FaceTalk made this action."""
    return action is not None and has_property(action, _MADE_BY_FACETALK)


def action_of(player: compat.ActionPlayer) -> bpy.types.Action:
    return cast(bpy.types.Action, player.action)


def line_id_of(strip: bpy.types.NlaStrip) -> str:
    """Return the id of the strip's line; BASE for the pose's strip; or "" for the user's."""
    return strip.action.get(_LINE, "") if strip.action else ""


def _find_strip(thing: Animatable, line_id: str) -> bpy.types.NlaStrip | None:
    return next((strip for _, strip in nla_strips(thing) if line_id_of(strip) == line_id), None)


def _new_line_strip(thing: Animatable, line: Line) -> bpy.types.NlaStrip:
    tracks = thing.animation_data.nla_tracks
    if not any(line_id_of(strip) for _, strip in nla_strips(thing)):
        tracks.new().name = BASE_TRACK  # Later, no track could be put at the very bottom.
    return new_strip(tracks.new(), _title(line), line.id)


def _offset(strip: bpy.types.NlaStrip) -> float:
    """Return how many frames the strip has been slid from its keys."""
    return strip.frame_start - strip.action_frame_start


def _new_action(name: str) -> bpy.types.Action:
    action = bpy.data.actions.new(name)
    action[_MADE_BY_FACETALK] = True
    return action


def _remove_if_unused(action: bpy.types.Action) -> None:
    if not action.users:
        bpy.data.actions.remove(action)


def _title(line: Line) -> str:
    """Return a name for the line's strip, short enough for Blender."""
    words = " ".join(text for text, _, _ in line.words[:4])
    return f"FaceTalk {words}".encode()[:56].decode(errors="ignore").strip()


def _flatten_meta(strip: bpy.types.NlaStrip) -> list[bpy.types.NlaStrip]:
    return [strip, *(each for inner in strip.strips for each in _flatten_meta(inner))]
