"""Key a dialogue. Each character gets one line that lasts through all of it, and listens between.

So nobody comes to rest between turns, and edits follow the words of whoever is speaking.
"""

import uuid
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import bpy

from ...errors import defer_warnings
from ...motion.performance import Performance
from ...rigs.controls import PARTS
from ...settings import ACTING_ONLY, Settings
from ..data import line_store
from ..data.line_store import Line
from . import apply_line, fill_idle, overlaps
from .match_cast import CastCharacters
from .request import LineRequest, RedoScope


def apply(
    scene: bpy.types.Scene,
    cast: CastCharacters,
    request: LineRequest,
    performance: Performance,
    redone: bpy.types.Object | None = None,
) -> dict[str, Line]:
    """The request's scope is for the `redone` character. The others change only if they must."""
    were = {
        name: old
        for name, rig in cast.items()
        if (old := _line_starting_at(rig, request.start_frame))
    }
    shared = next((old.dialogue for old in were.values() if old.dialogue), uuid.uuid4().hex[:12])
    requests = {
        name: _request_for_role(request, name, cast, shared, were.get(name), redone)
        for name in cast
        if cast[name] == redone or not (redone and _can_stay(were.get(name), request))
    }
    people = _distribute_sound(performance, request.audio)
    claims = {
        cast[name]: apply_line.check_line(scene, cast[name], own, people[name])
        for name, own in requests.items()
    }
    with defer_warnings(), fill_idle.make_room(scene, claims):
        for rig, old in overlaps.dialogue_lines(shared):  # Someone may have left the cast.
            if rig not in cast.values() and apply_line.is_only_on(rig, old):
                apply_line.remove(scene, rig, old)
        made = {n: apply_line.apply(scene, cast[n], own, people[n]) for n, own in requests.items()}
    return were | made


def _line_starting_at(rig: bpy.types.Object, frame: int) -> Line | None:
    spoken = (line for line in line_store.lines(rig) if not line.is_idle)
    return next((line for line in spoken if line.start_frame == frame), None)


def _can_stay(old: Line | None, request: LineRequest) -> bool:
    """Another take or style for one person leaves the others' timing as it is."""
    if old is None or old.settings is None or old.text != request.text:
        return False
    settings = request.settings or Settings()
    acting = {name: getattr(settings, name) for name in ACTING_ONLY}
    return replace(old.settings, **acting) == settings


def _request_for_role(
    request: LineRequest,
    name: str,
    cast: CastCharacters,
    shared: str,
    old: Line | None,
    redone: bpy.types.Object | None,
) -> LineRequest:
    scope, markers = request.scope, request.markers and name == next(iter(cast))
    if redone and old:
        markers = bool(old.markers)
    if redone and cast[name] != redone:
        seed = old.settings.seed if old and old.settings else 0
        scope = (
            RedoScope(old.id, takes=dict.fromkeys(PARTS, seed) | old.takes) if old else RedoScope()
        )
    return replace(request, scope=scope, markers=markers, cast=cast, role=name, dialogue=shared)


def _distribute_sound(performance: Performance, audio: Any) -> Mapping[str, Performance]:
    """A recording stays whole, on the first person's strip. A voice has a strip of its own."""
    if audio is None:
        return performance.people
    whole = performance.utterance.audio
    silent = replace(whole, samples=0 * whole.samples)
    return {
        name: replace(own, utterance=replace(own.utterance, audio=silent if number else whole))
        for number, (name, own) in enumerate(performance.people.items())
    }
